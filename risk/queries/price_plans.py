"""What importing prices would do to each asset. The preview shows this plan, and the command carries it out."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol

from django.db import models
from django.db.models import Max
from django.utils.translation import gettext_lazy as _

from clearing.queries.market import standing_parameters
from clearing.rules.calendars import DAY, roll
from clearing.rules.market import Valuation
from clearing.rules.money import RUB
from risk.models import MarketPrice, StandingRates
from risk.rules.central_rates import change_in_per_cent


class Priced(Protocol):
    @property
    def date(self) -> date: ...
    @property
    def asset(self) -> str: ...
    @property
    def price(self) -> Decimal: ...


class Outcome(models.TextChoices):
    PUBLISHED = "published", _("Published as the central rate")
    STORED = "stored", _("Stored only, as asked")
    OLDER = "older", _("Stored only: a newer price has been imported")
    FUTURE = "future", _("Stored only: it is dated after the next Settlement Day")
    NO_STANDING_RATES = "no_standing_rates", _("Stored only: the asset has no standing rates")
    NOT_LISTED = "not_listed", _("Left out: the house does not list this asset")


class AssetPlan(NamedTuple):
    asset: str
    prices: int  # how many there are
    date: date  # of the newest
    price: Decimal
    current: Decimal | None  # the central rate that stands
    outcome: Outcome

    @property
    def change(self) -> Decimal | None:
        return change_in_per_cent(self.current, self.price) if self.current else None


def plan_import(valuation: Valuation, prices: Sequence[Priced], *, publish: bool = True) -> list[AssetPlan]:
    published = valuation.published
    # The Bank of Russia sets a rate a day ahead. Any later date is a mistake, and must hold no other price back.
    latest = roll(valuation.today + DAY, [published.calendar(RUB)])
    counts = Counter(each.asset for each in prices)
    newest = {each.asset: each for each in sorted(prices, key=lambda each: each.date)}
    stored = dict(MarketPrice.objects.filter(date__lte=latest).order_by().values_list("asset").annotate(Max("date")))
    # A price that was only stored holds nothing back.
    for asset, day in standing_parameters().filter(asset__in=stored).values_list("asset", "price_date"):
        stored[asset] = min(stored[asset], day)
    standing = set(StandingRates.objects.values_list("asset", flat=True))
    plans = []
    for asset, each in sorted(newest.items()):
        if asset == RUB or asset not in published.decimals:
            outcome = Outcome.NOT_LISTED
        elif not publish:
            outcome = Outcome.STORED
        elif each.date > latest:
            outcome = Outcome.FUTURE
        elif each.date < stored.get(asset, date.min):
            outcome = Outcome.OLDER
        else:
            outcome = Outcome.PUBLISHED if asset in standing else Outcome.NO_STANDING_RATES
        current = published.parameters[asset].price if asset in published.parameters else None
        plans.append(AssetPlan(asset, counts[asset], each.date, each.price, current, outcome))
    return plans
