"""Importing market data, and publishing central rates from its prices with the operator's standing rates."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Self

from django.utils.translation import gettext
from pydantic import model_validator

from clearing.commands import Books, Command, Result
from clearing.commands.corporate_actions import follow_schedules
from clearing.commands.lookups import bad_terms, check_asset
from clearing.commands.orders import resum
from clearing.commands.parameters import AssetParameters, CarryTerm, publish, restore_limits
from clearing.commands.path.terms import CodeOf, Figure, Name
from clearing.models import ParameterSet
from clearing.queries.market import coupons_of
from clearing.rules.market import Valuation
from clearing.rules.money import ONE
from clearing.rules.parameters import check_publishable
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.commands.storing import store_market_data
from risk.models import StandingRates
from risk.price_files.market_files import read_market_file
from risk.price_files.records import MarketData
from risk.queries.price_plans import ImportPlan, Outcome, plan_import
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


class ImportPrices(MarketData, Command):
    """Stores prices and other market data, and publishes the newest price of each asset that is not computed.

    It carries a file's parsed contents. What is about an asset that the house does not list is left out.
    """

    power = Power.SET_RISK
    is_market_wide = True

    file_name: Name = ""
    publish: bool = True
    list_new: bool = True  # the securities whose reference data it holds

    @classmethod
    def of(cls, data: MarketData, file_name: str, *, publish: bool = True, list_new: bool = True) -> Self:
        name = "".join(filter(str.isprintable, file_name))[-100:]
        return cls.model_validate({"file_name": name, "publish": publish, "list_new": list_new, **data.sections})

    @classmethod
    def of_file(
        cls, content: bytes, file_name: str, asset: str | None = None, *, publish: bool = True, list_new: bool = True
    ) -> Self:
        """Raises `PriceFileError` for a bad file."""
        return cls.of(read_market_file(content, asset).data, file_name, publish=publish, list_new=list_new)

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if not self.sections:
            raise ValueError(gettext("give at least one price or other record"))
        return self

    def plan(self, valuation: Valuation) -> ImportPlan:
        return plan_import(valuation, self, publish=self.publish, list_new=self.list_new)

    def apply(self, books: Books) -> Result:
        self._check_distinct()
        plan = self.plan(books.valuation)
        if not plan.taken.sections:
            raise _nothing_taken(plan)
        changed = store_market_data(books, plan.taken, plan.new)
        if coupons_of(books.published.coupons) != books.published.coupons:  # open orders' accrued interest with them
            before, orders = books.published.coupons, resum(books)
            follow_schedules(books, before)
            restore_limits(books, orders)
        elif plan.new:
            books.republish()
        standing = StandingRates.objects.in_bulk()
        due = [_parameters(standing[p.asset], p.price, p.date) for p in plan.priced if p.outcome == Outcome.PUBLISHED]
        effects = (
            publish(books, [each.as_row(books, ParameterSet.Origin.IMPORTED) for each in due])
            if due
            else {"warned": [], "cancelled": 0}
        )
        outcomes = {each.asset: each.outcome for each in plan.priced} | plan.left_out
        return {
            "stored": len(plan.taken.prices),
            "listed": len(plan.new),
            "changed": changed,
            "assets": {asset: outcome.value for asset, outcome in sorted(outcomes.items())},
            **effects,
        }

    def _check_distinct(self) -> None:
        for name, records in self.sections.items():
            [(key, times)] = Counter(each.key for each in records).most_common(1)
            if times > 1 and name == "prices":
                raise bad_terms("House rules 4", _("An asset has two prices for one date."), _("Give each once."))
            if times > 1:
                message = _("Two records say the same kind of thing about {code}.")
                raise bad_terms("House rules 4", message, _("Give each once."), code=str(key[0]))


def _nothing_taken(plan: ImportPlan) -> Refusal:
    reasons = plan.left_out_as()
    if assets := reasons.get(Outcome.NOT_PER_CENT):
        message, remedy = _("The price of the bond {asset} is too high."), _("Give it in per cent of the face value.")
        return bad_terms("RM 8.1", message, remedy, asset=assets[0])
    if assets := reasons.get(Outcome.OTHER_KIND):
        message, remedy = _("The house lists {asset} as another kind of asset."), _("Check its code.")
        return bad_terms("CR 9.1", message, remedy, asset=assets[0])
    return bad_terms("CR 9.1", _("The house lists none of these assets."), _("Add the assets, then import again."))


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
