"""What an import would do to each asset. The preview shows this plan, and the command carries it out."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import models
from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset, ParameterSet
from clearing.queries.market import standing_parameters
from clearing.rules.calendars import DAY, roll
from clearing.rules.market import Valuation
from clearing.rules.money import RUB
from risk.models import MarketPrice, StandingRates
from risk.price_files.records import (
    DatedPrice,
    DividendTerms,
    MarketData,
    OfAsset,
    Record,
    Schedule,
    SecurityTerms,
)
from risk.queries.static_parameters import standing_versions, static_parameters
from risk.rules.central_rates import change_in_per_cent
from risk.rules.static_parameters import StaticParameters, resolve

# Above this, a bond's price has been written in roubles, unless a turnover shows that it is the exchange's.
HIGHEST_PER_CENT = 500

SECTIONS = {
    "securities": _("Securities"),
    "prices": _("Prices"),
    "best_prices": _("Best bids and asks"),
    "schedules": _("Coupon schedules"),
    "splits": _("Splits"),
    "dividends": _("Dividends"),
    "curves": _("Zero curves"),
    "indices": _("REPO indices"),
    "traded_rates": _("REPO and swap rates"),
}


class Outcome(models.TextChoices):
    PUBLISHED = "published", _("Published as the central rate")
    FOR_RUN = "for_run", _("Stored for the daily run")
    STORED = "stored", _("Stored only, as asked")
    PER_CENT = "per_cent", _("Stored only: a bond's price is in per cent of its face value")
    OLDER = "older", _("Stored only: a newer price has been imported")
    WIDENED = "widened", _("Stored only: this price stands, and its band has been widened")
    FUTURE = "future", _("Stored only: it is dated after the next Settlement Day")
    NO_STANDING_RATES = "no_standing_rates", _("Stored only: the asset has no standing rates")
    NOT_LISTED = "not_listed", _("Left out: the house does not list this asset")
    OTHER_KIND = "other_kind", _("Left out: the house lists another kind of asset under this code")
    NOT_PER_CENT = "not_per_cent", _("Left out: a bond's price must be in per cent of its face value")


class AssetPlan(NamedTuple):
    asset: str
    prices: int  # how many there are
    date: date  # of the newest
    price: Decimal
    is_per_cent: bool
    current: Decimal | None  # the central rate that stands
    outcome: Outcome

    @property
    def change(self) -> Decimal | None:
        return change_in_per_cent(self.current, self.price) if self.current and not self.is_per_cent else None


class ImportPlan(NamedTuple):
    taken: MarketData
    new: dict[str, str]  # the securities that it lists, with their kinds
    priced: list[AssetPlan]
    left_out: dict[str, Outcome]

    def left_out_as(self) -> dict[Outcome, list[str]]:
        grouped: dict[Outcome, list[str]] = {}
        for asset, outcome in self.left_out.items():
            grouped.setdefault(outcome, []).append(asset)
        return grouped


def plan_import(valuation: Valuation, data: MarketData, *, publish: bool = True, list_new: bool = True) -> ImportPlan:
    kinds: dict[str, str] = dict(Asset.objects.exclude(code=RUB).values_list("code", "kind"))
    # Codes that differ only in case would be mistaken for each other.
    used = Counter(code.upper() for code in {RUB, *kinds, *valuation.published.spread_groups, *_codes(data)})
    free = (each for each in data.securities if each.asset not in kinds and list_new)
    reserved = {RUB, *valuation.published.spread_groups}
    new = {each.asset: _kind(each) for each in free if used[each.asset.upper()] == 1 and each.asset not in reserved}
    kinds |= new
    left_out = {
        each.subject: outcome for each in data.records() if (outcome := _why_left_out(each, kinds.get(each.subject)))
    }
    taken = data.keeping(lambda each: not isinstance(each, OfAsset) or each.asset not in left_out)
    new = {asset: kind for asset, kind in new.items() if asset not in left_out}
    return ImportPlan(taken, new, _plan_prices(valuation, taken.prices, kinds, publish), dict(sorted(left_out.items())))


def _codes(data: MarketData) -> set[str]:
    return {each.asset for each in data.securities}


def _kind(security: SecurityTerms) -> str:
    return security.kind or (Asset.Kind.BOND if security.matures else Asset.Kind.SHARE).value


def _why_left_out(record: Record, kind: str | None) -> Outcome | None:
    if not isinstance(record, OfAsset):
        return None
    if kind is None:
        return Outcome.NOT_LISTED
    match record:
        case SecurityTerms() if kind not in Asset.SECURITIES or record.kind not in (None, kind):
            return Outcome.OTHER_KIND
        case Schedule() if kind != Asset.Kind.BOND:
            return Outcome.OTHER_KIND
        case DividendTerms() if kind != Asset.Kind.SHARE:
            return Outcome.OTHER_KIND
        case DatedPrice() if kind == Asset.Kind.BOND and record.price > HIGHEST_PER_CENT and not record.turnover:
            return Outcome.NOT_PER_CENT
    return None


def _plan_prices(
    valuation: Valuation, prices: Sequence[DatedPrice], kinds: Mapping[str, str], publish: bool
) -> list[AssetPlan]:
    if not prices:
        return []
    published = valuation.published
    # The Bank of Russia sets a rate a day ahead. Any later date is a mistake, and must hold no other price back.
    latest = roll(valuation.today + DAY, [published.calendar(RUB)])
    counts = Counter(each.asset for each in prices)
    newest = {each.asset: each for each in sorted(prices, key=lambda each: each.date)}
    standing = _newest_published(latest)
    widened = set(
        standing_parameters().filter(origin=ParameterSet.Origin.WIDENED).values_list("asset", "price_date", "price")
    )
    static = static_parameters()
    # One that is being listed has its kind's.
    of_kinds = _static_of_kinds()
    plans = []
    for asset, each in sorted(newest.items()):
        is_bond = kinds[asset] == Asset.Kind.BOND
        if (static.get(asset) or of_kinds[kinds[asset]]).is_computed:
            outcome = Outcome.FOR_RUN
        elif not publish:
            outcome = Outcome.STORED
        elif is_bond:
            outcome = Outcome.PER_CENT
        elif each.date > latest:
            outcome = Outcome.FUTURE
        elif asset not in standing:
            outcome = Outcome.NO_STANDING_RATES
        elif (asset, each.date, each.price) in widened:
            outcome = Outcome.WIDENED
        else:
            outcome = Outcome.OLDER if each.date < standing[asset] else Outcome.PUBLISHED
        current = published.parameters[asset].price if asset in published.parameters else None
        plans.append(AssetPlan(asset, counts[asset], each.date, each.price, is_bond, current, outcome))
    return plans


def _newest_published(latest: date) -> dict[str, date]:
    """For each asset with standing rates, the date before which a price is only history."""
    stored = MarketPrice.objects.filter(asset=OuterRef("pk"), date__lte=latest).order_by("-date").values("date")[:1]
    days = {
        asset: day or date.min
        for asset, day in StandingRates.objects.annotate(day=Subquery(stored)).values_list("asset", "day")
    }
    # A price that was only stored holds nothing back.
    for asset, day in standing_parameters().filter(asset__in=days).values_list("asset", "price_date"):
        days[asset] = min(days[asset], day)
    return days


def _static_of_kinds() -> dict[str, StaticParameters]:
    set_for = {each.kind: each.values for each in standing_versions().filter(asset=None)}
    return {kind: resolve(kind, set_for.get(kind, {})) for kind in Asset.Kind.values}
