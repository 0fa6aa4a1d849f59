"""The market as it stands: what is published, who is a member, and the time."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any, TypeVar
from uuid import UUID

from django.db import connection, transaction
from django.db.models import DateTimeField, Func, Max, Min, OuterRef, Q, QuerySet, Subquery

from clearing.models import (
    Asset,
    CalendarDay,
    CouponPeriod,
    Fixing,
    Instrument,
    Login,
    Market,
    Member,
    ParameterSet,
    Security,
    SettlementAccount,
    ShortLimit,
    SpreadGroup,
    TimeInstruction,
)
from clearing.queries.multipliers import load_multipliers
from clearing.queries.parsed_parameters import parameters_of
from clearing.queries.tariffs import load_tariffs
from clearing.rules import spreads
from clearing.rules.calendars import Calendar, business_date
from clearing.rules.coupons import Coupon
from clearing.rules.instruments import Benchmark, Section
from clearing.rules.market import Publications, Valuation
from clearing.rules.money import RUB
from clearing.rules.roles import STRANGER, SYSTEM, THE_SYSTEM, Caller
from clearing.rules.timetable import AccountTimes, CurrencyTimes

STALE_AFTER_DAYS = 4

Kept = TypeVar("Kept")


@dataclass(frozen=True)
class Reference:
    """All that only a market-wide command can change. It holds for as long as the market's revision does."""

    market: Market
    published: Publications
    members: dict[str, Member]
    _callers: dict[str, Caller] = field(default_factory=lambda: {SYSTEM: THE_SYSTEM})
    _valuations: dict[date, Valuation] = field(default_factory=dict)
    _kept: dict[object, Any] = field(default_factory=dict)

    def valuation(self, today: date) -> Valuation:
        if today not in self._valuations:
            self._valuations[today] = Valuation(self.published, today)
        return self._valuations[today]

    def kept(self, load: Callable[[], Kept]) -> Kept:
        """Another app's reference data, read when it is first asked for."""
        if load not in self._kept:
            self._kept[load] = load()
        found: Kept = self._kept[load]
        return found

    def callers(self, logins: Iterable[str]) -> dict[str, Caller]:
        wanted = set(logins)
        if unknown := wanted - self._callers.keys():
            self._callers.update({login.pk: login.caller for login in Login.objects.filter(pk__in=unknown)})
        return {login: self._callers.get(login, STRANGER) for login in wanted}


@dataclass(frozen=True)
class Present:
    reference: Reference
    now: datetime

    @property
    def market(self) -> Market:
        return self.reference.market

    @property
    def published(self) -> Publications:
        return self.reference.published

    @property
    def today(self) -> date:
        return business_date(self.now)

    @property
    def valuation(self) -> Valuation:
        return self.reference.valuation(self.today)

    @property
    def takes_offers(self) -> bool:
        return self.published.is_settlement_day(self.today) and self.published.timetable.takes_offers(self.now)


_latest: dict[UUID, Reference] = {}


def reference_at(revision: UUID) -> Reference:
    global _latest
    if (reference := _latest.get(revision)) is None:
        reference = _load_reference()
        # A reader holds no lock, so the market may have changed under it.
        if Market.objects.filter(revision=revision).exists():
            _latest = {revision: reference}
    return reference


def present() -> Present:
    """The database's clock is the only one, so that every process agrees."""
    real_time = Func(function="clock_timestamp", output_field=DateTimeField())
    revision, now = Market.objects.annotate(now=real_time).values_list("revision", "now").get()
    reference = reference_at(revision)
    return Present(reference, reference.market.time_at(now))


@contextmanager
def one_view() -> Iterator[None]:
    """Every query inside sees the books at the same moment."""
    if connection.in_atomic_block:
        yield
        return
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


def standing_parameters() -> QuerySet[ParameterSet]:
    """Each asset's newest publication."""
    newest = ParameterSet.objects.filter(asset=OuterRef("pk")).order_by("-journal").values("pk")[:1]
    ids = Asset.objects.annotate(newest=Subquery(newest)).values("newest")
    return ParameterSet.objects.filter(pk__in=ids).order_by("asset")


def stale_parameters(today: date) -> list[tuple[str, date]]:
    """Published parameters stand until replaced, so the operator is warned of old prices (house rules 4)."""
    stale = standing_parameters().filter(price_date__lt=today - timedelta(STALE_AFTER_DAYS))
    securities_last = Q(asset__kind__in=Asset.SECURITIES)
    return list(stale.alias(last=securities_last).order_by("last", "asset").values_list("asset", "price_date"))


def coupons_of(bonds: Collection[str]) -> dict[str, list[Coupon]]:
    found: dict[str, list[Coupon]] = {code: [] for code in bonds}
    for code, *terms in CouponPeriod.objects.filter(asset__in=bonds).values_list("asset", *Coupon._fields):
        found[code].append(Coupon(*terms))
    return found


def _load_reference() -> Reference:
    market = Market.objects.get()
    exceptions: dict[str, dict[date, bool]] = {}
    for asset, day, is_open in CalendarDay.objects.order_by("is_override").values_list("asset", "date", "is_open"):
        exceptions.setdefault(asset, {})[day] = is_open
    columns = ("code", "kind", "decimals", "netting_at", "settlement_at", "rollover_rate")
    assets = list(Asset.objects.values_list(*columns, named=True))
    instructions = TimeInstruction.objects.exclude(date__lt=market.closed_date)
    fixed = Fixing.objects.order_by().values_list("asset", "benchmark").annotate(Max("date"))
    instruments = {each.code: each.specification for each in Instrument.objects.all()}
    bonds = {each.code for each in assets if each.kind == Asset.Kind.BOND} & {
        each.base for each in instruments.values()
    }
    short_limits = (
        ShortLimit.objects.order_by().values_list("trade_account__account", "asset").annotate(Min("quantity"))
    )
    foreign = Security.objects.filter(asset__in=bonds).exclude(face_currency=RUB)
    sections = SettlementAccount.objects.exclude(section="").values_list("code", "section")
    published = Publications(
        decimals={each.code: each.decimals for each in assets},
        securities=frozenset(each.code for each in assets if each.kind in Asset.SECURITIES),
        metals=frozenset(each.code for each in assets if each.kind == Asset.Kind.METAL),
        certificates=frozenset(each.code for each in assets if each.kind == Asset.Kind.CERTIFICATE),
        calendars={asset: Calendar(days) for asset, days in exceptions.items()},
        instruments=instruments,
        parameters=parameters_of(standing_parameters()),
        spread_groups={
            each.code: spreads.SpreadGroup(each.code, each.rate, tuple(each.parts))
            for each in SpreadGroup.objects.all()
        },
        timetable=market.timetable,
        tariffs=load_tariffs(),
        currency_times={
            each.code: CurrencyTimes(each.netting_at, each.settlement_at)
            for each in assets
            if each.netting_at and each.settlement_at
        },
        account_times={
            (each.account_id, each.date): AccountTimes(each.opens, each.closes, each.settles) for each in instructions
        },
        rollover_rates={each.code: each.rollover_rate for each in assets if each.rollover_rate is not None},
        last_fixed={(asset, Benchmark(benchmark)): day for asset, benchmark, day in fixed},
        multipliers=load_multipliers(),
        coupons=coupons_of(bonds),
        face_currencies=dict(foreign.values_list("asset", "face_currency")),
        short_limits={(account, asset): most for account, asset, most in short_limits},
        sections={code: Section(section) for code, section in sections},
        suspension=market.suspension,
    )
    return Reference(market, published, Member.objects.in_bulk())
