"""Sponsored access: a member lets a client's logins deal, within limits that it sets (TR 1.25)."""

from decimal import Decimal
from typing import Annotated

from django.db.models import BigIntegerField, Case, Count, F, Q, Sum, When
from pydantic import Field

from clearing.commands import Books, Command
from clearing.commands.logins import Username
from clearing.commands.lookups import check_asset, check_whole_member, find, not_found, own_levels
from clearing.commands.path.terms import CodeOf, Figure, NewCode
from clearing.models import Login, Member, Mode, Order
from clearing.queries import changes
from clearing.queries.orders import open_at
from clearing.rules.legs import Deal, value_in_roubles
from clearing.rules.money import ZERO, round_to
from clearing.rules.price_band import price_band
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from exchange.commands.market_data import Prices
from exchange.models import Sponsorship
from exchange.queries.settings import sponsors_of
from exchange.rules.sponsors import CLAUSE, DayTotals, Instruction, SponsorLimits, check_instruction
from otc.commands.entry import about_to_check_cover

Most = Annotated[Figure, Field(ge=0)] | None
MostTimes = Annotated[int, Field(ge=0, le=10**15)] | None
Codes = Annotated[tuple[CodeOf, ...], Field(max_length=1000)]


class _OnSponsorship(Command):
    power = Power.SET_RIGHTS
    is_market_wide = True

    member: CodeOf
    code: NewCode

    def _clear(self, books: Books) -> bool:
        """No login changes the limits that bind it."""
        check_whole_member(books)
        old = Sponsorship.objects.filter(member=find(books, Member, self.member), code=self.code)
        if old.filter(logins__contains=[books.caller.login]).exists():
            raise Refusal(
                Code.SAME_PERSON, CLAUSE, _("These limits are on your own login."), _("Ask a colleague to do it.")
            )
        books.outbox.tell_members(changes.mention("member", self.member), self.member)
        return bool(old.delete()[0])


class SetSponsoredAccess(_OnSponsorship):
    """Replaces the limits of that code. They bind each of the `logins` in every mode, and sums count over them all.

    What is left out is not limited. Values are in RUB, `position` is in units of one asset, and `price_variance` is
    in per cent.
    """

    logins: Annotated[tuple[Username, ...], Field(min_length=1, max_length=100)]
    modes: tuple[Mode, ...] = ()
    assets: Codes = ()
    trade_accounts: Codes = ()
    price_variance: Most = None
    order_lots: MostTimes = None
    order_value: Most = None
    market_lots: MostTimes = None
    market_value: Most = None
    day_orders: MostTimes = None
    day_value: Most = None
    position: Most = None
    net_value: Most = None
    actions_a_second: MostTimes = None

    def apply(self, books: Books) -> None:
        self._clear(books)
        for login in self.logins:
            if find(books, Login, login).member_id != self.member:
                raise not_found(login)
        for asset in self.assets:
            check_asset(books, asset)
        for code in self.trade_accounts:
            own_levels(books, code)
        terms = self.model_dump(exclude={"member"})
        lists = {name: sorted(set(terms[name])) for name in ("logins", "modes", "assets", "trade_accounts")}
        Sponsorship.objects.create(member_id=self.member, **terms | lists)


class RemoveSponsoredAccess(_OnSponsorship):
    def apply(self, books: Books) -> None:
        if not self._clear(books):
            raise not_found(self.code)


def check_sponsors(books: Books, order: Order, terms: Deal) -> None:
    if not (sponsors := sponsors_of(books.present, order.login)):
        return
    instrument, current = books.published.instruments[order.instrument_id], None
    order.worth = round_to(value_in_roubles(books.published, terms), 2)
    if any(each.price_variance is not None for each in sponsors):
        current = (
            books.kept(Prices).current(instrument.code) or price_band(books.valuation, instrument, order.dates).fair
        )
    price = None if order.has(Order.Attribute.MARKET) else order.price
    sent = Instruction(order.mode, instrument.base, order.trade_account_id, order.lots, order.worth, price, current)
    for limits in sponsors:
        check_instruction(limits, sent, _day_with(books, limits, order) if limits.counts_the_day else None)


def _day_with(books: Books, limits: SponsorLimits, new: Order) -> DayTotals:
    """The register's sums, with the orders that this batch has changed as they now are."""
    changed = {
        each.number: each for each in books.unsaved_orders if each.login in limits.logins and each.worth is not None
    }
    stored = Order.objects.filter(login__in=limits.logins, trade_date=books.today, worth__isnull=False)
    lots = F("filled") + Case(
        When(
            open_at(books.now) & Q(side=new.side) & ~Q(number=new.replaces or 0),
            then=F("lots") - F("filled") - F("dropped"),
        ),
        default=0,
        output_field=BigIntegerField(),
    )
    sums = stored.exclude(number__in=changed).order_by().values_list("instrument", "side")
    rows = list(sums.annotate(Count("number"), Sum("worth"), live=Sum(lots), part=Sum(F("worth") * lots / F("lots"))))
    for each in (*changed.values(), new):
        is_counted = (
            each.status == Order.Status.OPEN and each.side == new.side and (each is new or each.number != new.replaces)
        )
        live, worth = each.filled + each.left * is_counted, each.worth or ZERO
        if each.trade_date == books.today:
            rows.append((each.instrument_id, each.side, 1, worth, live, worth * live / each.lots))
    totals, asset = DayTotals(0, ZERO, ZERO, ZERO), books.published.instruments[new.instrument_id].base
    for code, side, count, worth, live, part in rows:
        instrument = books.published.instruments[code]
        sign = Decimal(0 if instrument.far else 1 if side == new.side else -1)  # two legs leave no position
        units = sign * live * instrument.lot * (instrument.base == asset)
        totals = DayTotals(
            totals.orders + count, totals.value + worth, totals.position + units, totals.net_value + sign * part
        )
    return totals


about_to_check_cover.register(check_sponsors)
