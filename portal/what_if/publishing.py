"""What publishing other risk parameters would do to a sandbox (house rules 7)."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from clearing.commands import Needs
from clearing.commands.lookups import bad_terms, check_asset
from clearing.commands.orders import release
from clearing.commands.path.terms import MOST_DIGITS
from clearing.models import Member, Order, SettlementAccount
from clearing.queries.footprints import footprint_of
from clearing.queries.orders import open_at
from clearing.queries.scope import visible
from clearing.rules.market import Publications
from clearing.rules.parameters import check_publishable
from clearing.rules.shocks import moved_by, shocked
from clearing.rules.wording import gettext_noop as _
from portal.what_if.pools import reissue
from portal.what_if.sandbox import Sandbox
from portal.what_if.terms import Shock

HIGHEST_RATE = Decimal(100)


def publish(books: Sandbox, shocks: Sequence[Shock]) -> list[Order]:
    """Values every open offer afresh. Returns those that the caller sees and the house would cancel."""
    before = books.valuation
    books.suppose(_published_after(books, shocks))
    # All of the member's, since an offer on any of its accounts may reserve its fee on another.
    members = {books.lineage(code)[0].member for code in books.seen}
    orders = [*Order.objects.filter(open_at(books.now), member__in=members).order_by("number"), *books.offers]
    books.load(Needs(accounts={order.account_id for order in orders}))
    books.clear_order_sums([each.code for each in books.loaded])
    for order in orders:
        books.count_order(order, footprint_of(books.valuation, order))
    reissue(books, before, books.valuation)
    cancelled = _restore_limits(books, orders)
    seen = set(visible(Order, books.caller).filter(open_at(books.now), member__in=members).values_list("pk", flat=True))
    return [order for order in cancelled if order.number in seen or order.number is None]


def _published_after(books: Sandbox, shocks: Sequence[Shock]) -> Publications:
    published = books.published
    for shock in shocks:
        if shock.asset and shock.asset not in published.parameters:
            check_asset(books, shock.asset)
            message, remedy = _("{asset} has no risk parameters to shock."), _("Choose another asset.")
            raise bad_terms("House rules 4", message, remedy, asset=shock.asset)
        moved = dict(published.parameters)
        for was in [published.risk(shock.asset)] if shock.asset else published.parameters.values():
            price = moved_by(was.price, shock.price_change) if shock.price is None else shock.price
            if was.asset in published.certificates and not shock.asset:  # their number moves, and not their price
                price = was.price
            parameters = shocked(was, price, shock.carry_change, shock.risk_change)
            if was.asset in published.securities and not shock.asset:  # some always stand at the cap already
                parameters = replace(parameters, rates=[min(rate, HIGHEST_RATE) for rate in parameters.rates])
            check_publishable(parameters)
            if not -MOST_DIGITS <= price.adjusted() < MOST_DIGITS:  # shocks compound, past what can be published
                message, remedy = _("The shocks give {asset} a price of too many digits."), _("Give smaller shocks.")
                raise bad_terms("House rules 4", message, remedy, asset=was.asset)
            moved[was.asset] = parameters
        published = replace(published, parameters=moved)
    return published


def _restore_limits(books: Sandbox, orders: Sequence[Order]) -> list[Order]:
    """An account that the caller does not see loses none here: which it lost would tell its limit."""
    families: dict[str, list[Order]] = {}
    for order in orders:
        families.setdefault(books.lineage(order.account_id)[-1].code, []).append(order)
    tops = visible(SettlementAccount, books.caller).filter(code__in=families)
    tops = tops.exclude(member__category=Member.Category.PROVIDER)  # it trades on its credit limit
    cancelled = []
    for top in (books.lineage(code)[0] for code in tops.values_list("code", flat=True)):
        while families[top.code] and top.limits(books.valuation)[1] < 0:
            cancelled.append(families[top.code].pop())
            release(books, cancelled[-1])
    return cancelled
