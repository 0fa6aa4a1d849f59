"""What the definitions share: the document and its heading, summaries, and what a snapshot keeps."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from clearing.models import Market
from clearing.rules.calendars import MOSCOW
from clearing.rules.figures import format_date, format_figure, format_moment
from clearing.rules.money import ONE, ZERO, as_text
from clearing.rules.wording import gettext_noop
from reports.definitions.definition import Definition
from reports.queries.cut import Cut
from reports.rules.documents import (
    Column,
    Content,
    Document,
    Entry,
    Fact,
    Field,
    Figure,
    Group,
    Heading,
    Layout,
    Row,
    Table,
    Type,
    Value,
)

Captured = list[dict[str, Any]]

_COUNT = Field("", "", gettext_noop("Records"), Type.FIGURE, places=0)
_READERS: dict[Type, Callable[[str], Value]] = {
    Type.FIGURE: Decimal,
    Type.DATE: date.fromisoformat,
    Type.TIME: time.fromisoformat,
}


def document(definition: Definition, cut: Cut) -> Document:
    words, content = definition.words, definition.define(cut)
    return Document(
        _heading(definition, cut),
        definition.layout,
        _root(cut) | dict(content.root),
        content.entries,
        _(words.body),
        _(words.note),
        _(words.nothing),
        [*_facts(cut), *content.facts],
        content.messages,
        content.summary,
        content.picture,
    )


def _heading(definition: Definition, cut: Cut) -> Heading:
    report = cut.report
    return Heading(
        title=_(definition.title),
        code=report.kind,
        number=report.number,
        date=report.date,
        at=report.at,
        journal=report.journal,
        house=cut.snapshot["house"],
        member=report.member_id,
        member_name=cut.snapshot["members"][report.member_id],
        is_simulated=Market.objects.get().is_simulated,
        is_for_trading_member=cut.is_for_trading_member,
        date_from=report.date_from if report.date_from < report.date else None,
        version=report.version,
        correction=report.correction,
    )


def _root(cut: Cut) -> dict[str, Value]:
    report, names = cut.report, cut.snapshot["members"]
    root: dict[str, Value] = {"report_date": report.date, "date_from": report.date_from, "firm": report.member_id}
    root["firm_name"] = names[report.member_id]
    if len(cut.clearing_members) == 1:
        [clearing_member] = cut.clearing_members
        root |= {"clearing_firm": clearing_member, "clearing_firm_name": names[clearing_member]}
    return root


def _facts(cut: Cut) -> Iterator[Fact]:
    report = cut.report
    if report.date_from < report.date:
        yield Fact(_("Period"), f"{format_date(report.date_from)} – {format_date(report.date)}")
    else:
        yield Fact(_("Business date"), report.date)
    if report.session:
        yield Fact(_("Session"), f"{report.session.number} · {report.session.title}")
    if cut.is_for_trading_member:
        yield Fact(_("Cleared by"), ", ".join(sorted(cut.clearing_members)))


def span(cut: Cut) -> list[Fact]:
    """From cut to cut. After an outage that is later than the business date."""
    since = _("First statement")
    if previous := cut.report.previous:
        since = _("{when} · report {number}").format(when=format_moment(previous.at), number=previous.number)
    return [Fact(_("From"), since), Fact(_("To"), format_moment(cut.report.at))]


def when(moment: datetime | None, date_key: str = "date", time_key: str = "time") -> dict[str, Value]:
    if moment is None:
        return {}
    local = moment.astimezone(MOSCOW)
    return {date_key: local.date(), time_key: local.time().replace(microsecond=0)}


def sides(amount: Decimal) -> dict[str, Value]:
    """Plus is a credit to the member."""
    return {"credit": amount} if amount > 0 else {"debit": -amount}


def of_account(cut: Cut, code: str) -> dict[str, Value]:
    account = cut.accounts[code]
    return {"account": code, "account_name": account.name, "level": account.level, "is_unified": account.is_unified}


def figure_columns(*titles: str, stressed: bool = False) -> list[Column]:
    return [Column(title, Content.FIGURE, stressed) for title in titles]


def amount(cut: Cut, asset: str, value: Decimal, *, signed: bool = False) -> Figure:
    return Figure(value, cut.decimals[asset], signed)


def amount_if_any(cut: Cut, asset: str, value: Decimal, *, signed: bool = False) -> Figure | None:
    return amount(cut, asset, value, signed=signed) if value else None


def in_words(cut: Cut, amounts: Iterable[tuple[str, Decimal]]) -> str:
    return "; ".join(f"{format_figure(value, cut.decimals[asset])}\u00a0{asset}" for asset, value in amounts)


def account_group(cut: Cut, code: str, rows: Sequence[Row], *, is_short: bool = False) -> Group:
    account = cut.accounts[code]
    is_under = account.parent_id in cut.accounts
    details = [
        account.name,
        _("Level {level}").format(level=account.level),
        _("under {parent}").format(parent=account.parent_id) if is_under else account.get_purpose_display(),
        _("trading member {code}").format(code=account.trading_member_id) if account.trading_member_id else "",
        _("client {code}").format(code=account.client_code) if account.client_id else "",
    ]
    depth = account.level - cut.accounts[cut.top_of(code)].level
    return Group(rows, code, " · ".join(filter(None, details)), _("Short") if is_short else "", depth)


def tally(
    entries: Iterable[Entry], by: Sequence[Field], sums: Sequence[Field] = (), note: str = "", *, counted: bool = True
) -> Table:
    """A summary of a long body: how many records there are of each sort, and what they come to."""
    sums = [_COUNT, *sums] if counted else sums
    totals: dict[tuple[Value, ...], list[Decimal]] = {}
    for entry in entries:
        row = totals.setdefault(tuple(entry.get(field.key) for field in by), [ZERO] * len(sums))
        for place, field in enumerate(sums):
            value = ONE if field is _COUNT else entry.get(field.key)
            row[place] += value if isinstance(value, Decimal) else ZERO
    rows: list[Row] = [
        (
            *(shown(field, {field.key: each}) for field, each in zip(by, key, strict=True)),
            *(Figure(each, field.places, field.is_signed) for field, each in zip(sums, totals[key], strict=True)),
        )
        for key in sorted(totals, key=str)
    ]
    columns = [*(Column(_(field.title)) for field in by), *figure_columns(*(_(field.title) for field in sums))]
    wholes = zip(sums, map(sum, zip(*totals.values(), strict=True)), strict=False)
    total = [
        Figure(Decimal(each), field.places, field.is_signed) if field.is_summed else None for field, each in wholes
    ]
    last = (_("Total"), *[None] * (len(by) - 1), *total) if len(rows) > 1 and any(total) else None
    return Table(_("Summary"), note, columns, [Group(rows, total=last)] if rows else [])


def shown(field: Field, entry: Entry) -> str:
    value = entry.get(field.key)
    if isinstance(value, Decimal):
        return format_figure(value, field.places)
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, date):
        return format_date(value)
    text = "" if value is None else str(value)
    return _(str(field.labels[text])) if text in field.labels else text


def freeze(entries: Iterable[Entry]) -> Captured:
    """Entries as JSON, for a snapshot."""

    def frozen(value: Value) -> object:
        return as_text(value) if isinstance(value, Decimal) else str(value) if isinstance(value, date | time) else value

    return [{key: frozen(value) for key, value in entry.items() if value is not None} for entry in entries]


def thaw(layout: Layout, captured: Captured) -> list[Entry]:
    fields = (field for level in (*layout.levels, layout.record) for field in level.fields)
    readers = {field.key: _READERS[field.type] for field in fields if field.type in _READERS}
    return [{key: readers[key](each) if key in readers else each for key, each in row.items()} for row in captured]


def has_changed(cut: Cut) -> bool:
    """Whether what was captured differs from the last report's."""
    return cut.report.previous is None or cut.report.previous.snapshot["captured"] != cut.captured


def has_any(entries: Callable[[Cut], Iterator[Entry]]) -> Callable[[Cut], bool]:
    return lambda cut: next(entries(cut), None) is not None
