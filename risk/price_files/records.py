"""What a file of market data holds, as the command that stores it carries it."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self

from django.utils.translation import gettext
from pydantic import Field, StringConstraints, model_validator

from clearing.commands.path.terms import CodeOf, Day, Figure, Name, NewCode, Terms
from clearing.rules.money import RUB, ZERO
from risk.price_files.prices import HIGHEST_PRICE

Positive = Annotated[Figure, Field(gt=0)]
Amount = Annotated[Figure, Field(ge=0)]
Rate = Annotated[Figure, Field(ge=-1000, le=1000)]  # per cent a year
Term = Annotated[int, Field(ge=1, le=36500)]  # calendar days
Currency = Annotated[str, StringConstraints(pattern=r"^[A-Z]{3}$")]
Ratio = Annotated[Figure, Field(ge=Decimal("1e-9"), le=10**9)]


class Record(Terms):
    @property
    def subject(self) -> str:
        """The code by which it is picked from a file."""
        raise NotImplementedError

    @property
    def key(self) -> tuple[Hashable, ...]:
        """Of two records with one key, only one can be right."""
        return self.subject, *(getattr(self, name, None) for name in ("date", "days", "is_external"))


class OfAsset(Record):
    asset: CodeOf

    @property
    def subject(self) -> str:
        return self.asset


class DatedPrice(OfAsset):
    date: Day
    # RUB for one unit; a bond's is its net price, in per cent of the face value. Its band must fit a figure too.
    price: Annotated[Positive, Field(le=HIGHEST_PRICE)]
    turnover: Amount | None = None  # RUB


class BidAndAsk(OfAsset):
    date: Day
    bid: Positive | None = None
    ask: Positive | None = None
    is_external: bool = False

    @model_validator(mode="after")
    def _is_not_crossed(self) -> Self:
        if self.bid and self.ask and self.bid > self.ask:
            raise ValueError(gettext("the bid is above the ask"))
        return self


class CouponTerms(Terms):
    start: Day
    end: Day
    interest: Amount
    repaid: Amount = ZERO
    is_estimate: bool = False

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.start >= self.end:
            raise ValueError(gettext("a coupon's period must begin before it ends"))
        return self


class SecurityTerms(OfAsset):
    """What it leaves out stays as it is."""

    asset: NewCode
    kind: Literal["share", "bond", "certificate"] | None = None
    name: Name = ""  # for one that is being listed
    isin: Annotated[str, StringConstraints(pattern=r"^[A-Z]{2}[A-Z0-9]{10}$")] | None = None
    issuer: Name | None = None
    issuer_code: Name | None = None  # stands in for an issuer that has not been named
    board: CodeOf | None = None
    lot: Annotated[int, Field(ge=1, le=10**9)] | None = None
    tick: Positive | None = None
    face_value: Positive | None = None
    face_currency: Currency | None = None
    matures: Day | None = None
    # The later coupons of a bond that has no schedule are estimated from these.
    next_coupon: CouponTerms | None = None
    coupon_rate: Annotated[Figure, Field(ge=0, le=1000)] | None = None


class Schedule(OfAsset):
    periods: Annotated[tuple[CouponTerms, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if any(first.end > second.start for first, second in pairwise(self.periods)):
            raise ValueError(gettext("coupons' periods must follow each other and not overlap"))
        if not self.periods[-1].repaid:
            raise ValueError(gettext("the last coupon must come with a repayment of the face value"))
        return self


class SplitTerms(OfAsset):
    date: Day  # the first at the new price
    ratio: Ratio  # new shares for one old

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.ratio == 1:
            raise ValueError(gettext("one new share for one old is no split"))
        return self


class DividendTerms(OfAsset):
    record_date: Day
    amount: Positive
    currency: Currency = RUB

    @property
    def date(self) -> date:
        return self.record_date


class CurveTerms(Record):
    currency: Currency = RUB
    date: Day
    figures: Annotated[tuple[Figure, ...], Field(min_length=13, max_length=13)]  # B1, B2, B3, T1, G1 to G9
    is_fitted: bool = False

    @property
    def subject(self) -> str:
        return self.currency

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if self.figures[3] <= 0 or max(map(abs, self.figures)) > 100_000:
            raise ValueError(gettext("these cannot be a curve's parameters"))
        return self


class IndexRate(Record):
    family: NewCode
    days: Term
    date: Day
    rate: Rate

    @property
    def subject(self) -> str:
        return self.family


class AssetRate(OfAsset):
    days: Term
    date: Day
    rate: Rate
    close: Rate | None = None


class MarketData(Terms):
    securities: tuple[SecurityTerms, ...] = ()
    prices: tuple[DatedPrice, ...] = ()
    best_prices: tuple[BidAndAsk, ...] = ()
    schedules: tuple[Schedule, ...] = ()
    splits: tuple[SplitTerms, ...] = ()
    dividends: tuple[DividendTerms, ...] = ()
    curves: tuple[CurveTerms, ...] = ()
    indices: tuple[IndexRate, ...] = ()
    traded_rates: tuple[AssetRate, ...] = ()

    @staticmethod
    def holding(records: Iterable[Record]) -> "MarketData":
        sections: dict[str, list[Record]] = {}
        for each in records:
            sections.setdefault(_SECTIONS[type(each)], []).append(each)
        return MarketData.model_validate(sections)

    @property
    def sections(self) -> dict[str, tuple[Record, ...]]:
        return {name: getattr(self, name) for name in _SECTIONS.values() if getattr(self, name)}

    def records(self) -> Iterator[Record]:
        return (each for section in self.sections.values() for each in section)

    def keeping(self, is_kept: Callable[[Record], bool]) -> Self:
        return self.model_copy(update={name: tuple(filter(is_kept, rows)) for name, rows in self.sections.items()})


_SECTIONS: dict[type[Record], str] = {
    SecurityTerms: "securities",
    DatedPrice: "prices",
    BidAndAsk: "best_prices",
    Schedule: "schedules",
    SplitTerms: "splits",
    DividendTerms: "dividends",
    CurveTerms: "curves",
    IndexRate: "indices",
    AssetRate: "traded_rates",
}
