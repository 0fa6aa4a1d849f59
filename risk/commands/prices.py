"""Importing prices, and publishing central rates from them with the operator's standing rates."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field

from clearing.commands import Books, Command, Result
from clearing.commands.lookups import bad_terms, check_asset
from clearing.commands.parameters import AssetParameters, CarryTerm, publish
from clearing.commands.path.terms import CodeOf, Day, Figure, Name, Terms
from clearing.models import ParameterSet
from clearing.rules.money import ONE
from clearing.rules.parameters import check_publishable
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.models import MarketPrice, StandingRates
from risk.queries.price_plans import Outcome, Priced, plan_import
from risk.rules.central_rates import band_around


class SetStandingRates(Command):
    """They apply from the next import; what is published stands until then."""

    power = Power.SET_RISK
    is_market_wide = True

    asset: CodeOf
    rates: tuple[Figure, Figure, Figure]
    limits: tuple[Figure, Figure]
    band_width: Figure
    carry: tuple[CarryTerm, ...] = ()

    def apply(self, books: Books) -> None:
        check_asset(books, self.asset)
        if not 0 < self.band_width < 100:
            remedy = _("Give more than 0 and less than 100 per cent.")
            raise bad_terms("House rules 4", _("This cannot be a band's width."), remedy)
        standing = StandingRates(
            asset_id=self.asset,
            band_width=self.band_width,
            carry=[term.model_dump(mode="json") for term in self.carry],
            **dict(zip(("s1", "s2", "s3", "lk1", "lk2"), (*self.rates, *self.limits), strict=True)),
        )
        check_publishable(_parameters(standing, ONE, books.today).as_row(books).parameters)
        standing.save()


class DatedPrice(Terms):
    date: Day
    asset: CodeOf
    price: Annotated[Figure, Field(gt=0)]  # RUB for one unit


class ImportPrices(Command):
    """Stores the listed assets' prices, and publishes each one's newest. It carries the file's parsed contents."""

    power = Power.SET_RISK
    is_market_wide = True

    prices: Annotated[tuple[DatedPrice, ...], Field(min_length=1)]
    file_name: Name = ""
    publish: bool = True

    @classmethod
    def of(cls, prices: Iterable[Priced], file_name: str, *, publish: bool = True) -> Self:
        dated = tuple(DatedPrice(date=each.date, asset=each.asset, price=each.price) for each in prices)
        return cls(prices=dated, file_name="".join(filter(str.isprintable, file_name))[-100:], publish=publish)

    def apply(self, books: Books) -> Result:
        if len({(each.asset, each.date) for each in self.prices}) < len(self.prices):
            raise bad_terms("House rules 4", _("An asset has two prices for one date."), _("Give each once."))
        plans = plan_import(books.valuation, self.prices, publish=self.publish)
        listed = {plan.asset for plan in plans if plan.outcome != Outcome.NOT_LISTED}
        if not listed:
            message, remedy = _("The house lists none of these assets."), _("Add the assets, then import again.")
            raise bad_terms("CR 9.1", message, remedy)
        stored = MarketPrice.objects.bulk_create(
            [
                MarketPrice(asset_id=each.asset, date=each.date, price=each.price, journal=books.journal)
                for each in self.prices
                if each.asset in listed
            ],
            update_conflicts=True,
            unique_fields=["asset", "date"],
            update_fields=["price", "journal"],
        )
        standing = StandingRates.objects.in_bulk()
        due = [_parameters(standing[p.asset], p.price, p.date) for p in plans if p.outcome == Outcome.PUBLISHED]
        effects = (
            publish(books, [each.as_row(books, ParameterSet.Origin.IMPORTED) for each in due])
            if due
            else {"warned": [], "cancelled": 0}
        )
        return {"stored": len(stored), "assets": {plan.asset: plan.outcome.value for plan in plans}, **effects}


def _parameters(standing: StandingRates, price: Decimal, price_date: date) -> AssetParameters:
    return AssetParameters(
        asset=standing.asset_id,
        price=price,
        price_date=price_date,
        rates=(standing.s1, standing.s2, standing.s3),
        limits=(standing.lk1, standing.lk2),
        band=band_around(price, standing.band_width),
        carry=standing.carry,
    )
