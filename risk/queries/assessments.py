"""The methodology applied to the stored market data: every computed asset's parameters for the next Trading Day."""

from collections.abc import Callable, Collection, Sequence
from datetime import date
from functools import partial

from pydantic import TypeAdapter

from clearing.queries.market import one_view, present
from clearing.rules.calendars import DAY, SATURDAY, roll
from risk.models import BestPrices, CurveDay, MarketPrice
from risk.queries.bond_histories import advance, by_issuer, debt_of
from risk.queries.carry_curves import CarryCurves
from risk.queries.dormant_issuers import dormant
from risk.queries.evenings import evening_of
from risk.queries.flags import holds
from risk.queries.kept_states import Mark, Part, Previous, fixed, joined
from risk.queries.static_parameters import static_parameters
from risk.queries.subjects import History, observed, subjects
from risk.rules.assessment import Assessment, Hold
from risk.rules.bond_evaluation import BondState
from risk.rules.bond_history import Debt, unfit
from risk.rules.holds import FAULTS, Held, fault
from risk.rules.issuer_spreads import Issuer
from risk.rules.next_day import Evening, Valued, propose, value_bond, value_certificate, value_share
from risk.rules.share_history import ShareState, advance_share
from risk.rules.subjects import BOND, CERTIFICATE, Subject
from risk.rules.workings import as_strings

_SHARE = Part("share", TypeAdapter(ShareState))
_BOND: Part[tuple[BondState | None, Issuer | None]] = Part("bond", TypeAdapter(tuple[BondState | None, Issuer | None]))

_State = dict[str, str]


def assess(day: date, assets: Collection[str] | None = None) -> list[Assessment]:
    """Of those of these assets that are computed, or of all, by code. It writes nothing, and reads no later data."""
    with one_view():
        evening = evening_of(day, present().published)
        computed = subjects({code: each for code, each in static_parameters().items() if each.is_computed}, day)
        wanted = [each for each in computed.values() if assets is None or each.code in assets]
        found = _Run(_with_what_they_need(wanted, computed.values(), evening), evening).assess()
    return [found[each.code] for each in wanted]


def _with_what_they_need(wanted: Sequence[Subject], computed: Collection[Subject], evening: Evening) -> list[Subject]:
    """A bond needs its issuer's others, and a security the currency that it pays in. Currencies come first."""
    groups = {each.group for each in wanted} | {(each.currency,) for each in wanted}
    groups |= {(due.currency,) for each in wanted for due in evening.dividends.get(each.code, ())}
    return sorted((each for each in computed if each.group in groups), key=lambda each: each.is_security)


class _Run:
    def __init__(self, given: Sequence[Subject], evening: Evening) -> None:
        self._subjects, self._evening = given, evening
        self._previous = previous = Previous(evening.day, evening.calendar)
        self._carry = CarryCurves(given, previous)
        self._flagged = holds(evening.day, [each.code for each in given])
        self._price_marks = previous.marks(MarketPrice.objects.all(), "asset")
        self._best_marks = previous.marks(BestPrices.objects.all(), "asset")
        self._curve_marks = previous.marks(CurveDay.objects.all(), "currency")
        self._seen: dict[str, History] = observed([each.code for each in given], previous.evening + DAY, evening.day)

    def assess(self) -> dict[str, Assessment]:
        found = self._assess_shares() | self._assess_bonds()
        for each in self._subjects:
            if each.kind == CERTIFICATE:
                found[each.code] = self._conclude(each, lambda: value_certificate(self._evening), {})
            elif each.code not in found:
                found[each.code] = Assessment(asset=each.code, hold=self._flagged[each.code])
        return found

    def _mark(self, subject: Subject) -> Mark:
        """Of all that its history follows from."""
        previous, code = self._previous, subject.code
        splits = Mark(
            [each for each in subject.splits.items() if each[0] <= previous.evening], [*subject.splits.items()]
        )
        coupons = [f"{start} {end} {interest} {repaid}" for start, end, interest, repaid in subject.coupons]
        marks = [previous.settings(subject.static), self._price_marks[code], self._best_marks[code], splits]
        marks.append(fixed(code, subject.kind, subject.currency, coupons))
        if subject.kind == BOND:
            marks.append(self._curve_marks[subject.currency])
        if subject.static.book_days:
            marks.append(self._carry.index_mark(subject))
        return joined(marks)

    def _load_the_past(self, assets: Collection[str]) -> None:
        for code, earlier in observed(assets, date.min, self._previous.evening).items():
            self._seen[code] |= earlier

    def _assess_shares(self) -> dict[str, Assessment]:
        """Currencies and metals too."""
        shares = [each for each in self._subjects if each.kind not in (BOND, CERTIFICATE)]
        marks = {each.code: self._mark(each) for each in shares}
        kept = {each.code: self._kept_share(each, marks[each.code]) for each in shares}
        self._load_the_past([code for code, state in kept.items() if state is None])
        found = {}
        for each in shares:
            code, evening = each.code, self._evening
            try:
                seen = self._seen.pop(code).items()
                prices = {day: self._carry.indicators.counted(each, day, given) for day, given in seen}
                state = advance_share(each, kept[code] or ShareState(), prices, evening.days_off)
            except FAULTS as error:
                found[code] = Assessment(asset=code, hold=fault(error))
                continue
            value = partial(value_share, each, state, evening)
            found[code] = self._conclude(each, value, _SHARE.written(state, marks[code]), self._flagged.get(code))
            if not each.is_security and (proposed := found[code].proposed):
                evening.central_rates[code] = proposed.price
        return found

    def _kept_share(self, share: Subject, mark: Mark) -> ShareState | None:
        """A new split restates its prices; and trading on a day off, the days off that earlier evenings saw ahead."""
        calendar, days = self._evening.calendar, self._seen[share.code]
        if any(day > self._previous.evening for day in share.splits):
            return None
        if any(not calendar.is_open(day) or day.weekday() >= SATURDAY for day in days):
            return None
        return _SHARE.read(self._previous, share.code, mark)

    def _assess_bonds(self) -> dict[str, Assessment]:
        """A flagged bond takes no part in its issuer's figures, past or present, until its flag is cleared."""
        previous, evening = self._previous, self._evening
        groups = by_issuer(each for each in self._subjects if each.code not in self._flagged)
        self._flagged |= dormant(groups, evening)
        groups = [bonds for bonds in groups if bonds[0].code not in self._flagged]
        marks = [joined(map(self._mark, bonds)) for bonds in groups]
        kept = [self._kept_debt(bonds, mark) for bonds, mark in zip(groups, marks, strict=True)]
        self._load_the_past([bond.code for bonds, had in zip(groups, kept, strict=True) if not had for bond in bonds])
        debts = []
        for bonds, had in zip(groups, kept, strict=True):
            since = previous.evening + DAY if had else roll(evening.day, [evening.calendar], -DAY)
            debts.append(debt := debt_of(bonds, self._seen, self._carry.indicators, since))
            for code, (state, debt.issuer) in had.items():
                debt.states |= {code: state} if state else {}
        self._seen.clear()
        for _ in advance(debts, evening.calendar, evening.day):
            pass
        return {
            bond.code: self._conclude(
                bond,
                partial(self._value_bond, bond, debt),
                _BOND.written((debt.states.get(bond.code), debt.issuer), mark),
                unfit(bond, evening.next_day) or debt.holds.get(bond.code),
            )
            for debt, mark in zip(debts, marks, strict=True)
            for bond in debt.bonds
        }

    def _kept_debt(self, bonds: Sequence[Subject], mark: Mark) -> dict[str, tuple[BondState | None, Issuer | None]]:
        """Of all of an issuer's bonds, or of none."""
        kept = {bond.code: state for bond in bonds if (state := _BOND.read(self._previous, bond.code, mark))}
        return kept if len(kept) == len(bonds) else {}

    def _value_bond(self, bond: Subject, debt: Debt) -> Valued:
        if bond.code not in debt.evenings:
            raise Held("unusable_prices" if self._price_marks[bond.code].now else "no_price")
        return value_bond(bond, debt.evenings[bond.code], self._evening)

    def _conclude(
        self, subject: Subject, value: Callable[[], Valued], state: _State, hold: Hold | None = None
    ) -> Assessment:
        """One that is held back keeps its state all the same, so that the next evening need not start afresh."""
        proposed, workings = None, {}
        try:
            carried = self._carry.of(subject)
            state = state | carried.state
            if not hold:
                figures, found = propose(subject, value(), carried.curve, self._evening)
                proposed, workings = figures, as_strings({"kind": subject.kind} | found | carried.workings)
        except Held as held:
            hold = held.hold
        except FAULTS as error:
            hold = fault(error)
        return Assessment(asset=subject.code, proposed=proposed, hold=hold, workings={**workings}, state={**state})
