"""What a member's list of trades and the house's register disagree on."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from enum import StrEnum, auto
from typing import NamedTuple

from reports.rules.pairing import Pairing, together
from reports.rules.trade_terms import CANCELLED, Change, Held, Listed, Period, Term, Terms, Value, is_same

_SET_BY_RATE = {Term.PRICE, Term.VALUE, Term.FEE}


class Kind(StrEnum):
    """In the order in which they are listed."""

    DIFFERS = auto()
    ONLY_YOURS = auto()
    ONLY_OURS = auto()
    TWICE = auto()
    CANCELLED = auto()
    AMENDED = auto()
    AWAITS_RATE = auto()


class Difference(NamedTuple):
    term: Term
    yours: Value
    ours: Value
    amended: Change | None = None  # yours is what this amendment replaced
    awaits_rate: bool = False  # ours is provisional


class Break(NamedTuple):
    kind: Kind
    yours: Listed | None
    ours: Sequence[Held] = ()
    differences: Sequence[Difference] = ()
    repeats: int | None = None  # the row that has the trade already

    @property
    def terms(self) -> Terms:
        """What tells the trade: the house's terms, if it has them."""
        return together(self.ours) if self.ours else self.yours.terms if self.yours else {}


class Reconciliation(NamedTuple):
    period: Period
    matched: int  # rows
    outside: int  # rows that were left out, since they belong to other dates
    breaks: Sequence[Break]

    @property
    def counts(self) -> dict[Kind, int]:
        found = Counter(each.kind for each in self.breaks)
        return {kind: found[kind] for kind in Kind}


def listed_dates(yours: Sequence[Listed], named: Sequence[Held]) -> list[date | None]:
    """Each row's trade date: its own or, failing that, that of the trade which it names by number."""
    days: dict[Value, date] = {trade.number: trade.trade_date for trade in named}
    return [
        own if isinstance(own := row.terms.get(Term.TRADE_DATE), date) else days.get(row.terms.get(Term.NUMBER))
        for row in yours
    ]


def reconcile(yours: Sequence[Listed], ours: Sequence[Held], period: Period) -> Reconciliation:
    """`ours` has the period's trades, and those of any date that the list names by number."""
    rows = [row for row, day in zip(yours, listed_dates(yours, ours), strict=True) if not day or period.holds(day)]
    named = {row.terms.get(Term.NUMBER) for row in rows}
    pairing = Pairing(rows, [trade for trade in ours if period.holds(trade.trade_date) or trade.number in named])
    unequal = [found for row, trades in pairing.pairs.items() if (found := _compare(row, trades))]
    breaks = [
        *unequal,
        *(Break(Kind.ONLY_YOURS, row) for row in pairing.rows_left),
        # A cancelled trade is rightly absent.
        *(Break(Kind.ONLY_OURS, None, [trade]) for trade in pairing.trades_left if not trade.is_cancelled),
        *(_repeat(row, first, pairing.pairs.get(first, ())) for row, first in pairing.repeats.items()),
    ]
    rank = {kind: place for place, kind in enumerate(Kind)}
    breaks.sort(key=lambda each: (rank[each.kind], each.yours.row if each.yours else 0))
    return Reconciliation(period, len(pairing.pairs) - len(unequal), len(yours) - len(rows), breaks)


def _compare(row: Listed, trades: Sequence[Held]) -> Break | None:
    if trades[0].is_cancelled:
        return None if row.terms.get(Term.STATUS) == CANCELLED else Break(Kind.CANCELLED, row, trades)
    differences = _differences(row, trades)
    if not differences:
        return None
    if not all(each.amended or each.awaits_rate for each in differences):
        return Break(Kind.DIFFERS, row, trades, differences)
    kind = Kind.AMENDED if any(each.amended for each in differences) else Kind.AWAITS_RATE
    return Break(kind, row, trades, differences)


def _repeat(row: Listed, first: Listed, trades: Sequence[Held]) -> Break:
    return Break(Kind.TWICE, row, trades, _differences(row, trades) if trades else (), first.row)


def _differences(row: Listed, trades: Sequence[Held]) -> list[Difference]:
    """The prices of a REPO's legs say nothing of its rate, which its two values fix."""
    ours = together(trades, row.terms.get(Term.PRICE))
    return [
        Difference(term, yours, ours[term], _replacing(trades, term, yours), _is_provisional(trades, term))
        for term, yours in row.terms.items()
        if not is_same(term, yours, ours[term]) and not (term is Term.PRICE and row.is_of_legs and trades[0].is_repo)
    ]


def _replacing(trades: Sequence[Held], term: Term, yours: Value) -> Change | None:
    changes = (change for trade in trades for change in trade.changes if term in change.before)
    return next((change for change in changes if is_same(term, yours, change.before[term])), None)


def _is_provisional(trades: Sequence[Held], term: Term) -> bool:
    return term in _SET_BY_RATE and trades[0].awaits_rate
