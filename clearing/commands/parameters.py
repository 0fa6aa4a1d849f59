"""Publishing risk parameters and spread groups (house rules 4, 5 and 7)."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Annotated

from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.certificates import revalue_pools
from clearing.commands.lookups import bad_terms, check_asset, check_new, find
from clearing.commands.notices import News, notify
from clearing.commands.orders import cancel, resum
from clearing.commands.path.terms import CodeOf, Day, Figure, NewCode, Terms
from clearing.models import Asset, Grouping, Member, Notice, Order, ParameterSet, SettlementAccount, SpreadGroup
from clearing.reactions import Reaction
from clearing.rules import spreads
from clearing.rules.money import RUB, as_text
from clearing.rules.parameters import check_publishable
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _

NEGATIVE_LIMIT = News(
    Notice.Kind.NEGATIVE_LIMIT,
    _(
        "New risk parameters put the planned limit of {account} {missing} {asset} below zero. "
        "Open offers, if any, were cancelled, newest first, to restore it."
    ),
    _("The planned limit of {account} is below zero"),
)

# Before anything is stored. An app that keeps some assets' parameters itself raises a `Refusal` here.
about_to_publish: Reaction[[Books, Sequence[ParameterSet]]] = Reaction()


class CarryTerm(Terms):
    days: Annotated[int, Field(ge=0, le=36500)]
    rate: Figure
    up: Figure
    down: Figure


class RateBandTerm(Terms):
    days: Annotated[int, Field(ge=1, le=36500)]
    low: Figure
    high: Figure


class AssetParameters(Terms):
    asset: CodeOf
    price: Figure
    rates: tuple[Figure, Figure, Figure]
    limits: tuple[Figure, Figure]
    band: tuple[Figure, Figure]
    carry: tuple[CarryTerm, ...] = ()
    price_date: Day | None = None  # today, unless the price is older
    places: Annotated[int, Field(ge=0, le=12)] | None = None
    repo_discount: Figure | None = None
    repo_band: tuple[RateBandTerm, ...] = ()
    rollover_rate: Figure | None = None

    def as_row(self, books: Books, origin: ParameterSet.Origin = ParameterSet.Origin.TYPED) -> ParameterSet:
        figures = (*self.rates, *self.limits, *self.band)
        return ParameterSet(
            asset_id=self.asset,
            journal=books.journal,
            published_at=books.now,
            price=self.price,
            price_date=self.price_date or books.today,
            carry=[term.model_dump(mode="json") for term in self.carry],
            origin=origin,
            places=self.places,
            repo_discount=self.repo_discount,
            repo_band=[term.model_dump(mode="json") for term in self.repo_band],
            rollover_rate=self.rollover_rate,
            **dict(zip(("s1", "s2", "s3", "lk1", "lk2", "band_low", "band_high"), figures, strict=True)),
        )


class PublishRisk(AssetParameters, Command):
    """A computed asset takes an override instead, which needs a second person."""

    power = Power.SET_RISK
    is_market_wide = True

    def apply(self, books: Books) -> Result:
        return publish(books, [self.as_row(books)])


class PublishRiskTogether(Command):
    """Several assets at one moment, so that no account is judged on a half-changed market."""

    power = Power.SET_RISK
    is_market_wide = True

    assets: Annotated[tuple[AssetParameters, ...], Field(min_length=1, max_length=1000)]

    def apply(self, books: Books) -> Result:
        return publish(books, [each.as_row(books) for each in self.assets])


class SetRollover(Command):
    """The rate, in per cent a year, at which an account that lacks this asset is rolled over (house rules 8)."""

    power = Power.SET_RISK
    is_market_wide = True

    asset: CodeOf
    rate: Figure

    def apply(self, books: Books) -> None:
        check_asset(books, self.asset)
        if abs(self.rate) > 1000:
            raise bad_terms(
                "House rules 8",
                _("{rate} cannot be a rollover rate."),
                _("Give −1,000 to 1,000 per cent."),
                rate=self.rate,
            )
        Asset.objects.filter(code=self.asset).update(rollover_rate=self.rate)


class AddSpreadGroup(Command):
    power = Power.SET_RISK
    is_market_wide = True

    code: NewCode
    rate: Figure
    parts: Annotated[tuple[CodeOf, ...], Field(min_length=1)]

    def apply(self, books: Books) -> Result:
        check_new(SpreadGroup, self.code)
        SpreadGroup.objects.create(code=self.code, rate=self.rate, parts=list(self.parts))
        return _regroup(books)


class ChangeSpreadGroup(AddSpreadGroup):
    def apply(self, books: Books) -> Result:
        group = find(books, SpreadGroup, self.code)
        group.rate, group.parts = self.rate, list(self.parts)
        group.save()
        return _regroup(books)


class RemoveSpreadGroup(Command):
    power = Power.SET_RISK
    is_market_wide = True

    code: CodeOf

    def apply(self, books: Books) -> Result:
        group = find(books, SpreadGroup, self.code)
        if outer := SpreadGroup.objects.filter(parts__contains=[self.code]).first():
            message, remedy = _("{group} is a part of {outer}."), _("Take it out of {outer} first.")
            raise Refusal(Code.IN_USE, "House rules 5", message, remedy, group=self.code, outer=outer.code)
        group.delete()
        return _regroup(books)


def publish(books: Books, rows: Sequence[ParameterSet]) -> Result:
    """Several assets change at one moment, so that no order is cancelled on a half-changed market."""
    if len({row.asset_id for row in rows}) < len(rows):
        raise bad_terms("House rules 4", _("An asset is given twice."), _("Give each asset once."))
    for row in rows:
        check_asset(books, row.asset_id)
        check_publishable(row.parameters)
        if row.asset_id in books.published.certificates and row.price != 1:
            raise bad_terms("RM 6.2", _("{asset} is a certificate."), _("Its price is 1 RUB."), asset=row.asset_id)
    about_to_publish(books, rows)
    ParameterSet.objects.bulk_create(rows)
    orders = resum(books)
    revalue_pools(books)
    return restore_limits(books, orders)


def _regroup(books: Books) -> Result:
    orders = resum(books)
    groups = books.published.spread_groups
    spreads.check_groups(groups, books.published.decimals.keys() - {RUB})
    contents = [[each.code, as_text(each.rate), each.parts] for each in groups.values()]
    Grouping.objects.create(journal=books.journal, at=books.now, contents=contents)
    return restore_limits(books, orders)


def restore_limits(
    books: Books, orders: list[Order], among: Collection[str] | None = None, news: News = NEGATIVE_LIMIT
) -> Result:
    """A level-1 account whose planned limit is negative is warned, and loses its newest orders until it is not."""
    # A provider trades on its credit limit, so its Single Limit is often negative and means nothing.
    members = SettlementAccount.objects.exclude(member__category=Member.Category.PROVIDER).filter(
        level=1, is_closed=False
    )
    codes = list((members if among is None else members.filter(code__in=among)).values_list("code", flat=True))
    books.load(Needs(accounts=set(codes)))
    oldest_first = defaultdict(list)
    for order in reversed(orders):
        oldest_first[books.lineage(order.account_id)[-1].code].append(order)
    warned, cancelled = [], 0
    for account in (books.lineage(code)[0] for code in codes):
        if account.call_due_at:
            books.revalue([account])
        planned = single_limit(books.valuation, account.portfolio, account.orders.sums).limit
        if planned < 0:
            notify(books, news, account, RUB, -planned)
            warned.append(account.code)
        while planned < 0 and oldest_first[account.code]:
            newest = oldest_first[account.code].pop()
            cancelled += newest.status == Order.Status.OPEN  # it may have gone with its forwarded pair
            cancel(books, [newest], Order.Reason.LIMIT)
            planned = single_limit(books.valuation, account.portfolio, account.orders.sums).limit
    return {"warned": warned, "cancelled": cancelled}
