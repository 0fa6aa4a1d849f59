"""Bonds, evening after evening."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from clearing.rules.calendars import DAY, Calendar
from risk.rules.assessment import Hold
from risk.rules.bond_evaluation import BondEvening, BondState, Entry, bonds_fault, evaluate_issuer
from risk.rules.curve_volatility import CurveHistory, DaysCurve
from risk.rules.holds import FAULTS, fault
from risk.rules.issuer_spreads import Issuer
from risk.rules.price_evaluation import Prices
from risk.rules.subjects import Subject

# A bond's prices on a day, and its turnover.
Trading = Mapping[date, tuple[Prices, Decimal | None]]
_NONE = (Prices(), None)


@dataclass
class Debt:
    """An issuer's bonds in one currency, as they stand after the last evening worked out."""

    bonds: Sequence[Subject]
    trading: Mapping[str, Trading]
    since: date  # the first evening still to be worked out
    issuer: Issuer | None = None
    states: dict[str, BondState] = field(default_factory=dict)
    evenings: dict[str, BondEvening] = field(default_factory=dict)
    holds: dict[str, Hold] = field(default_factory=dict)

    def advance(self, day: date, curve: DaysCurve | None, curves: CurveHistory) -> None:
        """A bond that cannot be evaluated takes no part in the day, and keeps its state."""
        entries, holds = {}, {}
        for bond in self.bonds:
            prices, turnover = self.trading[bond.code].get(day, _NONE)
            last = self.states.get(bond.code)
            if hold := unfit(bond, day):
                holds[bond.code] = hold
            elif curve is None:
                holds[bond.code] = Hold(code="no_curve", values={"currency": bond.currency})
            elif last or prices.traded:
                try:
                    sigma = curves.sigma(curve, bond.static)
                    entries[bond.code] = Entry(bond.static, bond.coupons, day, curve, sigma, prices, turnover, last)
                except FAULTS as error:
                    holds[bond.code] = bonds_fault(error, prices)
        try:
            self.issuer, self.evenings, found = evaluate_issuer(entries, self.issuer)
        except FAULTS as error:
            self.evenings, found = {}, dict.fromkeys(entries, fault(error))
        self.holds = holds | found
        self.states.update((code, each.state) for code, each in self.evenings.items())


def unfit(bond: Subject, day: date) -> Hold | None:
    """Why its schedule cannot price it on that day."""
    coupons = bond.coupons
    is_whole = bool(coupons and coupons[-1].repaid)
    if (matures := coupons[-1].end if is_whole else bond.matures) and matures <= day:
        return Hold(code="matured", values={"date": matures.isoformat()})
    return None if is_whole and coupons[0].start <= day else Hold(code="no_coupons")


def advance_debts(
    debts: Sequence[Debt], curves: CurveHistory, calendar: Calendar, until: date
) -> Iterator[tuple[date, Debt]]:
    """Takes debts of one currency through each Settlement Day, and any other on which they traded; yields each step."""
    day = min((each.since for each in debts), default=date.max)
    while day <= until:
        curve, is_open = curves.on(day), calendar.is_open(day)
        for debt in debts:
            if debt.since <= day and (is_open or any(day in each for each in debt.trading.values())):
                debt.advance(day, curve, curves)
                yield day, debt
        day += DAY
