"""Everything that the operator has published, as one value that the other rules read."""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import cast

from clearing.rules.calendars import Calendar, ValueDates, repo_dates, roll, value_dates
from clearing.rules.coupons import Coupon, face_value, paid_between
from clearing.rules.instruments import Benchmark, Section, Specification
from clearing.rules.money import RUB, ZERO
from clearing.rules.multipliers import Multipliers, in_force
from clearing.rules.parameters import ROUBLE, Carry, RiskParameters
from clearing.rules.pools import GENERAL, LATE_SECURITIES, NOTIONAL, SECURITIES
from clearing.rules.spreads import SpreadGroup
from clearing.rules.tariffs import Tariffs
from clearing.rules.timetable import AccountTimes, CurrencyTimes, Timetable

WEEKDAYS = Calendar()
ROUBLE_ROLLOVER_RATE = Decimal(30)


@dataclass(frozen=True)
class Publications:
    decimals: Mapping[str, int]  # of every asset
    securities: frozenset[str] = frozenset()
    metals: frozenset[str] = frozenset()
    certificates: frozenset[str] = frozenset()
    calendars: Mapping[str, Calendar] = field(default_factory=dict)
    instruments: Mapping[str, Specification] = field(default_factory=dict)
    parameters: Mapping[str, RiskParameters] = field(default_factory=dict)
    spread_groups: Mapping[str, SpreadGroup] = field(default_factory=dict)
    timetable: Timetable = field(default_factory=Timetable)
    tariffs: Tariffs = field(default_factory=Tariffs)
    currency_times: Mapping[str, CurrencyTimes] = field(default_factory=dict)
    account_times: Mapping[tuple[str, date | None], AccountTimes] = field(default_factory=dict)  # no date: standing
    rollover_rates: Mapping[str, Decimal] = field(default_factory=dict)
    last_fixed: Mapping[tuple[str, Benchmark], date] = field(default_factory=dict)  # each asset's newest rates
    multipliers: Multipliers = field(default_factory=dict)
    coupons: Mapping[str, Sequence[Coupon]] = field(default_factory=dict)  # of each bond that has an instrument
    face_currencies: Mapping[str, str] = field(default_factory=dict)  # of those bonds, if it is not RUB
    short_limits: Mapping[tuple[str, str], Decimal] = field(default_factory=dict)  # by account and security
    sections: Mapping[str, Section] = field(default_factory=dict)  # of the level-1 accounts that are kept for one
    suspension: str = ""  # why trading is suspended, if it is

    def calendar(self, asset: str) -> Calendar:
        """Securities settle on the rouble's days (house rules 1)."""
        return self.calendars.get(RUB if asset in self.securities else asset, WEEKDAYS)

    def is_settlement_day(self, day: date) -> bool:
        return self.calendar(RUB).is_open(day)

    def priced_for(self, bond: str) -> date:
        """Its price is without what it pays up to this day.

        A daily run, whose mark is its rounded bounds, prices it for the next Trading Day (RM 8.13).
        """
        risk = self.risk(bond)
        return risk.price_date if risk.places is None else self.good_day(risk.price_date + timedelta(1))

    def face_currency(self, bond: str) -> str:
        return self.face_currencies.get(bond, RUB)

    def face_rate(self, bond: str) -> Decimal:
        """RUB for one unit of that currency: its central rate, or nothing while it has none."""
        return self.risk(currency).price if self.is_priced(currency := self.face_currency(bond)) else ZERO

    def good_day(self, day: date, *assets: str) -> date:
        """The first, from this one on, that is good for RUB and for these assets."""
        return roll(day, [self.calendar(asset) for asset in (RUB, *assets)])

    def rollover_rate(self, asset: str) -> Decimal:
        """The operator's; or else the one published with a security's parameters (RM 20.2)."""
        usual = self.parameters[asset].rollover_rate if asset in self.parameters else None
        return self.rollover_rates.get(asset, ROUBLE_ROLLOVER_RATE if asset == RUB else usual or ZERO)

    def lane_of(self, instrument: Specification) -> str:
        """A trade's legs settle together, in the sessions of whichever of its assets is netted first."""
        if instrument.is_cash_settled:
            return NOTIONAL
        if instrument.base in self.securities:
            return SECURITIES
        early = [asset for asset in (instrument.base, instrument.quote) if asset in self.currency_times]
        return min(early, key=self.currency_times.__getitem__) if early else GENERAL

    def lane_at(self, instrument: Specification, day: date, now: datetime) -> str:
        """Of a leg for that day, in a trade that is made now."""
        lane = self.lane_of(instrument)
        return LATE_SECURITIES if lane == SECURITIES and now >= self.timetable.first_pool_closes(day) else lane

    def lane_against_roubles(self, asset: str) -> str:
        return SECURITIES if asset in self.securities else asset if asset in self.currency_times else GENERAL

    def section_of(self, instrument: Specification) -> Section:
        return Section.SECURITIES if instrument.base in self.securities else Section.FX

    @cached_property
    def trades_securities(self) -> bool:
        return any(each.base in self.securities for each in self.instruments.values())

    def times_of(self, account: str, day: date) -> AccountTimes:
        """A request for the day stands in place of a standing instruction."""
        once, standing = (self.account_times.get((account, each), AccountTimes()) for each in (day, None))
        return AccountTimes(*(asked or usual for asked, usual in zip(once, standing, strict=True)))

    def hours_of(self, instrument: Specification | None) -> Timetable:
        if instrument and (instrument.offers_from or instrument.offers_until):
            return self.timetable.narrowed(instrument.offers_from, instrument.offers_until)
        return self.timetable

    def is_priced(self, asset: str) -> bool:
        return asset == RUB or asset in self.parameters

    def risk(self, asset: str) -> RiskParameters:
        return ROUBLE if asset == RUB else self.parameters[asset]

    @cached_property
    def currencies_and_metals(self) -> list[str]:
        """What is paid through banks. The rouble is first."""
        return sorted(self.decimals.keys() - self.securities, key=lambda code: (code != RUB, code))

    @cached_property
    def spread_rates(self) -> dict[str, Decimal]:
        """The rate of the group that an asset is directly in."""
        return {part: group.rate for group in self.spread_groups.values() for part in group.parts}


class Valuation:
    """The publications as they apply on one business date. Remembers what it has worked out."""

    def __init__(self, published: Publications, today: date) -> None:
        self.published = published
        self.today = today
        self._carries: dict[tuple[str, date], Carry] = {}
        self._dates: dict[str, ValueDates | None] = {}
        self._of_accounts: dict[str, Valuation] = {}
        self._stretched: dict[tuple[tuple[str, Decimal], ...], Valuation] = {}

    def multipliers(self, account: str) -> dict[str, Decimal]:
        """Those in force on the account, by asset."""
        return in_force(self.published.multipliers.get(account, ()), self.today)

    def of(self, account: str) -> "Valuation":
        """With the account's ranges stretched by its multipliers. The result has none left to apply."""
        if account not in self.published.multipliers:
            return self
        if account not in self._of_accounts:
            factors = self.multipliers(account)
            self._of_accounts[account] = self._stretch(factors) if factors else self
        return self._of_accounts[account]

    def _stretch(self, factors: dict[str, Decimal]) -> "Valuation":
        """Accounts with the same multipliers share one, and so all that it has worked out."""
        if (key := tuple(factors.items())) not in self._stretched:
            usual = self.published.parameters
            own = {asset: usual[asset].stretched(factor) for asset, factor in factors.items() if asset in usual}
            # A copy of thousands of securities for each of a broker's accounts would fill the memory.
            parameters = ChainMap(own, cast("dict[str, RiskParameters]", usual))
            published = replace(self.published, parameters=parameters, multipliers={})
            self._stretched[key] = Valuation(published, self.today)
        return self._stretched[key]

    def carry(self, asset: str, day: date) -> Carry:
        if (carry := self._carries.get((asset, day))) is None:
            carry = self.published.risk(asset).carry((day - self.today).days)
            if coupons := self.published.coupons.get(asset):
                # What a bond pays before it is delivered stays with its seller (RM 11.1).
                paid = paid_between(coupons, max(self.today, self.published.priced_for(asset)), day)
                carry = Carry(*(each - paid * self.published.face_rate(asset) for each in carry))
            self._carries[asset, day] = carry
        return carry

    def forward(self, asset: str, day: date) -> Decimal:
        """P + mid(d), which is also the Settlement Price (CR 14.2)."""
        return self.published.risk(asset).price + self.carry(asset, day).mid

    def value_dates(self, instrument: Specification) -> ValueDates | None:
        """None if it cannot be traded today: T+0 on a day that is not good, an expired future, or a redeemed bond."""
        if instrument.expires:
            return ValueDates(instrument.expires) if self.today < instrument.expires else None
        if instrument.code not in self._dates:
            calendar = self.published.calendar
            assets = [calendar(instrument.base), calendar(instrument.quote)]
            terms = self.today, instrument.near, instrument.far, calendar(RUB)
            dates = repo_dates(*terms) if instrument.is_repo else value_dates(*terms, assets)
            coupons = self.published.coupons.get(instrument.base)
            is_redeemed = dates and coupons is not None and not face_value(coupons, dates.far or dates.near)
            self._dates[instrument.code] = None if is_redeemed else dates
        return self._dates[instrument.code]
