"""CCX04 and CCX4P, Total Net Obligations: what a netting fixed, or would fix (CR 16.3.2, 16.3.3)."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from django.db.models import Q
from django.utils.text import capfirst
from django.utils.translation import gettext

from clearing.commands import Books
from clearing.models import Cause, NetObligation, Session, Shortfall
from clearing.models.sessions import PARTS
from clearing.queries.t0 import expected_from_t0
from clearing.queries.timetable import settlement_after
from clearing.rules.calendars import MOSCOW
from clearing.rules.figures import format_moment
from clearing.rules.money import ZERO, as_text
from clearing.rules.payment_references import payment_reference
from clearing.rules.wording import gettext_noop as _
from reports.definitions import fields, parts, shortfalls
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.parts import account_group, amount, amount_if_any, figure_columns
from reports.queries.cut import Cut
from reports.queries.obligations import Parts, concerns_recipient, nets
from reports.rules.documents import (
    Column,
    Entry,
    Fact,
    Field,
    Layout,
    Level,
    Message,
    Row,
    Table,
    Tone,
)

Totals = dict[str, list[NetObligation]]
Drawn = dict[tuple[str, str], Decimal]  # from T0, by account and asset
Nets = dict[str, dict[str, Parts]]

_LABELS = {each.name: capfirst(each.verbose_name) for each in NetObligation._meta.fields if each.name in PARTS}

LAYOUT = Layout(
    (fields.REPORT_DATE, *fields.CLEARING_FIRM, *fields.FIRM),
    (Level("SETTLE", (fields.ACCOUNT, fields.UNIFIED)), Level("CURRENCY", (fields.ASSET, fields.NET))),
    Level("RECORDS", (Field("DataType", "part", _("Part"), labels=_LABELS), fields.DEBIT, fields.CREDIT)),
)


def capture(books: Books, cut: Cut) -> dict[str, object]:
    due = books.now if cut.session.settles else settlement_after(books.published, cut.session)
    expected = [
        (code, asset, as_text(amount))
        for code, rows in ({} if cut.session.settles else _totals(cut)).items()
        for asset, amount in expected_from_t0(
            books.valuation, books.lineage(code)[0], {each.asset: each.amount for each in rows}
        ).items()
    ]
    far_legs = shortfalls.far_legs(cut, Q(session=cut.session))
    return {"settles_at": due.astimezone(MOSCOW).isoformat(), "far_legs": far_legs, "t0": expected}


def _totals(cut: Cut) -> Totals:
    totals: Totals = {}
    for total in cut.totals():
        totals.setdefault(total.account_id, []).append(total)
    return totals


def _from_t0(cut: Cut) -> Drawn:
    """What this step took, or what the settlement was then expected to take."""
    if not cut.session.settles:
        return {(code, asset): Decimal(amount) for code, asset, amount in cut.captured["t0"]}
    taken = cut.ledgers(cut.tops)[0].filter(journal=cut.marks.journal, cause=Cause.T0)
    return {(each.account_id, each.asset): each.amount for each in taken}


def define(cut: Cut) -> Body:
    found, short, totals, drawn = nets(cut), cut.shortfalls(), _totals(cut), _from_t0(cut)

    def entries() -> Iterator[Entry]:
        for code in cut.tops:
            for asset, net in found.get(code, {}).items():
                level = parts.of_account(cut, code) | {"asset": asset, "net": sum(net.values(), ZERO)}
                yield from [level | {"part": name} | parts.sides(each) for name, each in net.items() if each] or [level]

    facts = [Fact(gettext("Pool of the day"), cut.report.pool), Fact(gettext("Settlement"), _settles_at(cut))]
    tables = [_summary(cut, totals, drawn, short), shortfalls.rollovers(cut), _by_account(cut, found, short)]
    return Body(entries, tables, list(_messages(cut, totals, drawn, short)), facts)


def _settles_at(cut: Cut) -> str:
    return format_moment(datetime.fromisoformat(cut.captured["settles_at"]))


def _to_pay_in(total: NetObligation, drawn: Drawn) -> Decimal:
    """By how much the collateral at netting, with what comes from T0, fell short of the obligation (CR 19.1)."""
    return max(-(total.held + drawn.get((total.account_id, total.asset), ZERO) + total.amount), ZERO)


def _messages(cut: Cut, totals: Totals, drawn: Drawn, lacked: dict[str, list[Shortfall]]) -> Iterator[Message]:
    when = _settles_at(cut)
    short = {
        code: [(row.asset, owed) for row in rows if (owed := _to_pay_in(row, drawn))] for code, rows in totals.items()
    }
    if cut.session.kind == Session.Kind.PRELIMINARY:
        text = gettext("Trades that are due today may still change these figures. The final netting fixes them.")
        yield Message(Tone.PLAIN, gettext("Preliminary"), text)
    if cut.is_for_trading_member:
        text = gettext("These are the records of your accounts. Your clearing member settles with the clearing house.")
        yield Message(Tone.PLAIN, gettext("For your information"), text)
    elif not totals:
        text = gettext("You have nothing to pay or receive in this pool.")
        yield Message(Tone.PLAIN, gettext("Nothing is due"), text)
    elif lacked:
        yield from shortfalls.shortfall_messages(cut, lacked)
    elif cut.session.settles:
        text = gettext("Every amount below was paid from your collateral, or received into it, on {when}.")
        yield Message(Tone.GOOD, gettext("Settled in full"), text.format(when=when))
    elif not any(short.values()):
        text = gettext("Your collateral covers what you pay. The amounts below settle against it on {when}.")
        yield Message(Tone.GOOD, gettext("Nothing to pay in"), text.format(when=when))
    else:
        title = gettext("Pay {missing} into {account} by {when}")
        text = gettext(
            "Give the reference {reference}. What is missing then is rolled over, at the clearing house’s rates."
        )
        for code, missing in short.items():
            if missing:
                call = title.format(missing=parts.in_words(cut, missing), account=code, when=when)
                yield Message(Tone.WARNING, call, text.format(reference=payment_reference(code)))


def _summary(cut: Cut, totals: Totals, drawn: Drawn, short: Collection[str]) -> Table:
    def row(total: NetObligation) -> Row:
        figures = max(-total.amount, ZERO), max(total.amount, ZERO)
        return (
            total.asset,
            *(amount_if_any(cut, total.asset, each) for each in figures),
            amount(cut, total.asset, total.held),
            *[amount_if_any(cut, total.asset, drawn.get((total.account_id, total.asset), ZERO))] * bool(drawn),
            amount_if_any(cut, total.asset, _to_pay_in(total, drawn)),
        )

    last = gettext("Missing") if cut.session.settles else gettext("To pay in")
    return Table(
        gettext("What to pay and receive"),
        gettext("One total for each level-1 account and asset. Only these are owed to or by the clearing house."),
        [
            Column(gettext("Asset")),
            *figure_columns(gettext("You pay"), gettext("You receive"), stressed=True),
            *figure_columns(gettext("Collateral at netting"), *[gettext("From T0")] * bool(drawn), last),
        ],
        [account_group(cut, code, list(map(row, rows)), is_short=code in short) for code, rows in totals.items()],
    )


def _by_account(cut: Cut, found: Nets, short: Collection[str]) -> Table:
    used = {name for assets in found.values() for each in assets.values() for name in PARTS if each[name]}
    shown = [name for name in PARTS if name in used or name in ("claims", "obligations", "fees")]

    def row(asset: str, net: Parts) -> Row:
        figures = (amount_if_any(cut, asset, net[name], signed=True) for name in shown)
        return (asset, *figures, amount(cut, asset, sum(net.values(), ZERO), signed=True))

    return Table(
        gettext("By account"),
        gettext(
            "Plus is your claim, minus your obligation. An account includes those under it; levels 2 and 3 are your "
            "records of clients. Claims and obligations include the far legs of earlier rollovers."
        ),
        [
            Column(gettext("Asset")),
            *figure_columns(*(str(_LABELS[name]) for name in shown)),
            *figure_columns(gettext("Net"), stressed=True),
        ],
        [
            account_group(cut, code, [row(*each) for each in assets.items()], is_short=cut.top_of(code) in short)
            for code, assets in found.items()
        ],
    )


_FINAL = Definition(
    "CCX04",
    _("Total Net Obligations"),
    LAYOUT,
    Words(
        _("What each total is made of"),
        _("A debit is what you pay. The clearing report of this pool lists every trade behind these figures."),
        _("This pool holds nothing of yours."),
    ),
    define,
    Occasion.NETTING,
    is_due=concerns_recipient,
    capture=capture,
)
DEFINITIONS = [
    _FINAL,
    replace(_FINAL, code="CCX4P", title=_("Preliminary Net Obligations"), occasion=Occasion.PRELIMINARY),
]
