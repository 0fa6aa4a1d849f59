"""A member chooses the language of its PDFs and workbooks. What importers read never changes."""

from io import BytesIO

from django.utils import translation
from openpyxl import load_workbook

from clearing.models import Member
from reports.archive import making
from reports.definitions import definitions
from reports.models import Report
from reports.rules.documents import Format
from tests.api.program import Program, error_of
from tests.day.eventful import advance, fill_every_register, publish
from tests.defaults.failing import declare, see_through
from tests.exchange.trading import stage
from tests.exchange.trading import trade as trade_on_a_book
from tests.languages.reading import english_in, prose, typed_by_people
from tests.otc.dealing import make_suppliers, open_auction
from tests.repo import lending
from tests.reports.archive import bytes_of, corrected, issue, ordered, skip_printing
from tests.reports.reading import file_of, pages_of
from tests.walks.statements import REQUEST


def print_of(report):
    return " ".join(line for page in pages_of(bytes_of(report)) for line in page)


def test_an_administrator_chooses_on_a_page_and_the_next_reports_follow(house):
    before = issue(ordered(house, accounts=["A1"]))
    administrator = house.browser("alfa.administrator")
    url, choice = "/statements/language/", {"member": "ALFA", "language": "ru"}
    assert house.browser("alfa.dealer").post(url, choice).status_code == 403
    wrong = administrator.post(url, {"member": "BETA", "language": "de"})
    assert set(wrong.context["form"].errors) == {"member", "language"}
    page = administrator.post(url, choice, follow=True)
    assert "Русский</b>" in page.text
    assert list(Member.objects.filter(language="ru")) == [Member.objects.get(code="ALFA")]
    assert house.ask("choose_report_language", by="beta.administrator", member="ALFA", language="en").refusal

    after = issue(ordered(house, accounts=["A1"]))
    assert "Opening 0.00 · Closing 10,000,000.00" in print_of(before)
    assert "10 000 000,00" in print_of(after)
    assert "02.03.2026" in print_of(after)
    assert english_in([print_of(after)], typed_by_people()) == {}
    assert load_workbook(BytesIO(bytes_of(after, "xlsx"))).sheetnames == ["Сводка", "Записи"]
    assert bytes_of(after, "csv") == bytes_of(before, "csv")

    # A correction is in its original's language, and says so to an importer in English.
    assert corrected(house, before).language == "en"
    correction = corrected(house, after)
    assert "Исправление" in print_of(correction)
    assert b'REMARKS="Correction: version 2 replaces version 1. A wrong name"' in bytes_of(correction, "xml")


def test_a_program_chooses_too_and_one_report_can_be_in_the_other_language(house):
    house.browser("alfa.back_office").post("/statements/request/", REQUEST | {"language": "ru"})
    program = Program("alfa.administrator")
    program.do("reports/", REQUEST)
    assert error_of(program.post("reports/language/", {"language": "de"})) == (400, "malformed")
    program.do("reports/language/", {"language": "ru"})
    program.do("reports/", REQUEST)
    program.do("reports/", REQUEST | {"language": "en"})
    assert [each["language"] for each in program.rows("reports/")] == ["ru", "en", "ru", "en"]
    assert program.read("members/ALFA/")["language"] == "ru"


def test_a_reports_page_is_in_its_readers_language_unless_the_report_is_long(house, monkeypatch):
    skip_printing(monkeypatch)
    reader, russian = house.browser("alfa.viewer"), {"Accept-Language": "ru"}
    short = reader.get(f"/statements/{issue(ordered(house)).number}/", headers=russian).text
    assert "10\u00a0000\u00a0000,00" in short
    assert "10,000,000.00" not in short
    monkeypatch.setattr(making, "MOST_ROWS_READ_AGAIN", 0)
    long = reader.get(f"/statements/{issue(ordered(house)).number}/", headers=russian).text
    assert "10,000,000.00" in long
    assert english_in(prose(long), typed_by_people()) == {}  # for the preview is marked as English


def order_one_of_each(house):
    rates = [{"kind": "spot", "house_rate": "0.1", "exchange_rate": "0.1"}]
    house.do("add_tariff_plan", code="PLAN", rates=rates, house_monthly=400, bonus_rate=10, order_fee=61)
    house.do("assign_tariff_plan", member="ALFA", plan="PLAN")
    stage(house)
    house.do("deposit", account="B1", asset="OFZ", amount=5)
    trade_on_a_book("A1T", "B1T", 5, 100, "OFZ_T1")
    trade_on_a_book("A1T", "B1T", 1, 80, "USDRUB_TOM")
    house.do("add_asset", code="GC", kind="certificate")
    lending.publish(house, "GC", 1)
    house.do("add_instrument", code="GC_ON", base="GC", lot=1, far="T+1", **lending.REPO)
    house.do("set_pool_assets", certificate="GC", assets=["RUB"])
    house.do("add_to_pool", account="B1", certificate="GC", asset="RUB", amount=1000)
    house.do("place_deposit", trade_account="A1T", instrument="GC_ON", amount=1000, rate=10)
    house.do("order", trade_account="B1T", instrument="GC_ON", side="buy", value=1000)
    make_suppliers(house, "beta.dealer")
    open_auction(house)
    house.trade("A1T", "B1T", 20, "0.99", instrument="USD_TOM1M")
    house.ask("offer", by="alfa.dealer", trade_account="A1T", instrument="USDRUB_TOM", side="buy", lots=1, price=1)
    advance(house, "2026-03-02 19:30")
    house.trade("A1T", "B1T", 1, "80", instrument="USDRUB_TOD")
    trade = fill_every_register(house)
    house.do("set_calendar", asset="USD", closed=["2026-04-03"])
    advance(house, "2026-03-03 23:55")
    for code, each in definitions().items():
        if each.on_request:
            days = {"date_from": "2026-03-02", "date_to": "2026-03-03"}
            house.do("request_report", member="ALFA", kind=code, **{"trade": trade} if each.of_trade else days)
    house.clock("2026-04-01 06:00")
    publish(house, 80)
    house.run("mark_to_market")
    house.do("levy_charge", account="G1", kind="tax", amount=100_000_000, reason="Mine")
    see_through(house, declare(house, "GAMA"))


def test_every_kind_prints_in_russian_and_gives_an_importer_the_same_bytes(house):
    order_one_of_each(house)
    data, fullest = typed_by_people(), {}
    for report in Report.objects.filter(member="ALFA"):
        files = [file_of(report, format).read() for format in (Format.CSV, Format.XML)]
        with translation.override("ru"):
            assert [file_of(report, format).read() for format in (Format.CSV, Format.XML)] == files, report
        fullest[report.kind] = max(fullest.get(report.kind, (0, 0)), (len(files[0]), report.number))
    assert set(fullest) == set(definitions())
    found = []
    for _length, number in fullest.values():
        with translation.override("ru"):
            content = file_of(report := Report.objects.get(number=number), Format.PDF).read()
        found += [f"{report.kind}: {line}" for page in pages_of(content) for line in english_in(page, data)]
    assert not found, "\n".join(found)
