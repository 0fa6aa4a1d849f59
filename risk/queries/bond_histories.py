"""Bonds' evaluations and rates on past days, each from what was known then."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from clearing.rules.calendars import DAY, Calendar, roll
from clearing.rules.coupons import gross_price
from risk.queries.carry_curves import Indicators
from risk.queries.evenings import curve_histories
from risk.queries.static_parameters import static_parameters
from risk.queries.subjects import History, observed, subjects
from risk.rules.bond_history import Debt, advance_debts, unfit
from risk.rules.market_rates import three_levels
from risk.rules.next_day import days_added_to, days_off_of
from risk.rules.static_parameters import StaticParameters
from risk.rules.subjects import BOND, Subject
from risk.rules.trading_days import closed_ahead

Rated = tuple[Decimal, tuple[Decimal, Decimal, Decimal]]


def by_issuer(given: Iterable[Subject]) -> list[list[Subject]]:
    groups = defaultdict(list)
    for each in given:
        if each.kind == BOND:
            groups[each.group].append(each)
    return list(groups.values())


def debt_of(bonds: Sequence[Subject], seen: Mapping[str, History], indicators: Indicators, latest: date) -> Debt:
    """To be worked out from its first price, and from `latest` if that is earlier."""
    trading = {
        bond.code: {day: (indicators.counted(bond, day, each), each.turnover) for day, each in seen[bond.code].items()}
        for bond in bonds
    }
    return Debt(bonds, trading, min([latest, *(min(days) for days in trading.values() if days)]))


def advance(debts: Sequence[Debt], calendar: Calendar, until: date) -> Iterator[tuple[date, Debt]]:
    for currency, curves in curve_histories({each.bonds[0].currency for each in debts}, until).items():
        yield from advance_debts(
            [each for each in debts if each.bonds[0].currency == currency], curves, calendar, until
        )


def bond_histories(
    assets: Collection[str], until: date, parameters: Mapping[str, StaticParameters], calendar: Calendar
) -> dict[str, dict[date, Rated]]:
    """Each evening's gross price, in the currency of the face value, and three rates; none where it was held back.

    Their issuers' other bonds take part with the parameters that stand.
    """
    standing = {code: each for code, each in static_parameters().items() if each.is_computed or code in assets}
    groups = by_issuer(subjects(standing | dict(parameters), until).values())
    groups = [bonds for bonds in groups if any(bond.code in assets for bond in bonds)]
    everyone = [bond for bonds in groups for bond in bonds]
    seen, indicators = observed([bond.code for bond in everyone], date.min, until), Indicators(everyone, until)
    found: dict[str, dict[date, Rated]] = {bond.code: {} for bond in everyone if bond.code in assets}
    added, days_off = days_added_to(calendar), days_off_of(calendar)
    for day, debt in advance([debt_of(bonds, seen, indicators, until) for bonds in groups], calendar, until):
        next_day = roll(day + DAY, [calendar])
        for bond in debt.bonds:
            if bond.code in found and bond.code in debt.evenings.keys() - debt.holds and not unfit(bond, next_day):
                state, static = debt.states[bond.code], bond.static
                rates = three_levels(state.tentative.rate, closed_ahead(day, static.rh1, added, days_off), static)
                found[bond.code][day] = (gross_price(bond.coupons, next_day, state.net), rates)
    return found
