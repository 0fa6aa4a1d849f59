"""Any document on A4: no row is lost, every page is numbered, and users' text stays text."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from reports.renderers import pdf
from reports.renderers.press import StaticFiles
from reports.rules.documents import Column, Content, Document, Figure, Group, Heading, Table
from tests.house import moscow
from tests.reports.reading import pages_of

COLUMNS = [Column("Trade"), Column("Amount", Content.FIGURE), Column("Reference", Content.TEXT)]


def document(*tables, name="Alfa Bank", is_simulated=False):
    at = moscow("2026-03-02 20:00")
    heading = Heading("Trades", "CCX00", 7, date(2026, 3, 2), at, 99, "House", "ALFA", name, is_simulated)
    return Document(heading, [], [], tables)


def table(count, prefix="T", reference="ref"):
    rows = [(f"{prefix}{number}", Figure(Decimal(-1000 * number), 2), reference) for number in range(1, count + 1)]
    return Table("All trades", "A note", COLUMNS, [Group(rows, "A1", total=("Total", Figure(Decimal(1), 2), None))])


def rows_of(pages, prefix):
    return [line for page in pages for line in page if line.startswith(prefix) and line[len(prefix)].isdigit()]


def expected_rows(count, prefix):
    return [f"{prefix}{number} -{1000 * number:,}.00 ref" for number in range(1, count + 1)]


def test_a_table_that_runs_over_a_page_repeats_its_titles_and_says_whose_rows_they_are():
    first, second = pages_of(pdf.render(document(table(60))))
    assert rows_of([first, second], "T") == expected_rows(60, "T")
    assert "Trade Amount Reference" in second
    assert ["A1 (continued)" in " ".join(page) for page in (first, second)] == [False, True]


def test_a_long_report_is_printed_in_parts_and_loses_no_row(monkeypatch):
    monkeypatch.setattr(pdf, "PAGES_AT_ONCE", 4)
    content = pdf.render(document(table(3, "S"), table(250), table(3, "U")))
    pages = pages_of(content)
    for prefix, count in (("S", 3), ("T", 250), ("U", 3)):
        assert rows_of(pages, prefix) == expected_rows(count, prefix)
    # The opening, 251 lines at 41 to a page, and the last table.
    assert len(pages) == 1 + 7 + 1
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of 9" in " ".join(page)
    assert PdfReader(BytesIO(content)).metadata.title == "Trades 7, ALFA, 2026-03-02"


@pytest.mark.parametrize("count", [1, 201], ids=["table", "listing"])
def test_users_text_stays_text(count):
    markup = "<b>Я</b>&amp;{{x}}"
    content = pdf.render(document(table(count, reference=markup + "\u202e"), name=f"</style>{markup}"))
    text = " ".join(line for page in pages_of(content) for line in page)
    assert f"</style>{markup}" in text
    assert f"T1 -1,000.00 {markup}" in text
    assert "\u202e" not in text
    assert "Simulated" not in text


def test_a_simulated_market_says_so_on_every_page():
    pages = pages_of(pdf.render(document(table(60), is_simulated=True)))
    assert ["Simulated" in " ".join(page) for page in pages] == [True, True]


def test_a_report_loads_nothing_but_static_files(tmp_path):
    (tmp_path / "logo.svg").write_text("<svg/>")
    for url in ((tmp_path / "logo.svg").as_uri(), "static:missing.svg"):
        with pytest.raises(ValueError, match="only our static files"):
            StaticFiles().fetch(url)
