"""A quarter's disclosure as a document. It is addressed to no member, so it is not in the archive of reports."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from django.utils.translation import gettext

from clearing.models import Market
from clearing.rules.figures import format_date
from clearing.rules.wording import gettext_noop as _
from reports.definitions.disclosure_items import SECTIONS, Item, Unit
from reports.models import Disclosure
from reports.rules.anonymity import FEWEST_FOR_CONCENTRATION, FEWEST_IN_A_SUM
from reports.rules.documents import (
    Column,
    Content,
    Document,
    Entry,
    Field,
    Figure,
    Format,
    Group,
    Heading,
    Layout,
    Level,
    Message,
    Row,
    Table,
    Tone,
    Type,
    Value,
)

CODE = "NVTQD"
FORMATS = (Format.PDF, Format.XLSX, Format.CSV)

_REMARKS = {"withheld": _("Withheld"), "no_data": _("No data")}
LAYOUT = Layout(
    (
        Field("Quarter", "quarter", _("Quarter")),
        Field("DateFrom", "date_from", _("From"), Type.DATE),
        Field("DateTo", "date_to", _("To"), Type.DATE),
        Field("Provisional", "is_provisional", _("Made before the quarter ended"), Type.FLAG),
    ),
    (Level("SECTION", (Field("Section", "section", _("Section"), Type.TEXT),)),),
    Level(
        "RECORDS",
        (
            Field("Description", "title", _("Measure"), Type.TEXT),
            Field("Code", "code", _("Code"), is_printed=False),
            Field("Count", "count", _("How many"), Type.FIGURE, places=0),
            Field("Value", "value", _("Amount"), Type.FIGURE),
            Field("Unit", "unit", _("Unit"), labels={Unit.COUNT: " "}),
            Field("Remark", "remark", _("Remark"), labels=_REMARKS),
        ),
    ),
)


def document_of(disclosure: Disclosure, market: Market) -> Document:
    """Of one that has been worked out."""
    assert disclosure.journal
    assert disclosure.date_to
    quarter = disclosure.period
    heading = Heading(
        title=gettext("Quarterly disclosure"),
        code=CODE,
        number=disclosure.number,
        date=disclosure.date_to,
        date_from=quarter.first,
        at=disclosure.at,
        journal=disclosure.journal,
        house=market.house_name,
        member="",
        member_name=gettext("Quarter {number} of {year}").format(number=quarter.number, year=quarter.year),
        is_simulated=market.is_simulated,
    )
    is_provisional = disclosure.status == Disclosure.Status.PROVISIONAL
    root: dict[str, Value] = {"quarter": disclosure.quarter, "date_from": quarter.first, "date_to": disclosure.date_to}
    note = gettext(
        "A sum is withheld if fewer than {few} members are in it, and a share of the largest if there are fewer than "
        "{many}. A mean is of the days that had any."
    )
    return Document(
        heading,
        LAYOUT,
        root | {"is_provisional": is_provisional},
        partial(entries, disclosure),
        gettext("All figures"),
        note.format(few=FEWEST_IN_A_SUM, many=FEWEST_FOR_CONCENTRATION),
        "",
        messages=[_provisional(disclosure)] if is_provisional else [],
        summary=[_main_figures(disclosure)],
    )


def entries(disclosure: Disclosure) -> Iterator[Entry]:
    for section, items in SECTIONS.items():
        for item in items:
            entry = {"section": gettext(section), "code": item.code, "title": gettext(item.title)}
            value, remark = _value(disclosure, item)
            yield {
                **entry,
                "count" if item.unit is Unit.COUNT else "value": value,
                "unit": item.unit.value,
                "remark": remark,
            }


def _value(disclosure: Disclosure, item: Item) -> tuple[Decimal | None, str | None]:
    if item.code not in disclosure.figures:
        return None, "no_data"
    if (text := disclosure.figures[item.code]) is None:
        return None, "withheld"
    return Decimal(text).quantize(Decimal(1 if item.unit is Unit.COUNT else "0.01")), None


def _main_figures(disclosure: Disclosure) -> Table:
    def row(item: Item) -> Row:
        value, remark = _value(disclosure, item)
        is_money = item.unit is Unit.RUB
        shown = gettext(_REMARKS[remark or ""]) if value is None else Figure(value, 2 if is_money else 0)
        return gettext(item.title), shown, item.unit.value if is_money and not remark else None

    columns = [Column(gettext("Measure"), Content.TEXT), Column(gettext("Amount or number"), Content.FIGURE, True)]
    rows = [row(item) for items in SECTIONS.values() for item in items if item.is_main]
    return Table(gettext("Main figures"), "", [*columns, Column(gettext("Unit"))], [Group(rows)])


def _provisional(disclosure: Disclosure) -> Message:
    text = gettext("The quarter runs until {day}. These figures are not for publication.")
    return Message(
        Tone.WARNING, gettext("The quarter had not ended"), text.format(day=format_date(disclosure.period.last))
    )
