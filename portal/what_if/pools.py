"""Certificates follow the value of their pool, so other parameters change how many an account has (RM 6.2)."""

from decimal import Decimal

from clearing.commands.path.ledger import Line
from clearing.models import Cause, PoolHolding
from clearing.rules.certificates import covers_of, redeemable_on
from clearing.rules.market import Valuation
from clearing.rules.pools import SECURITIES
from clearing.rules.portfolio import Book, Slot
from portal.what_if.sandbox import Sandbox


def reissue(books: Sandbox, before: Valuation, after: Valuation) -> None:
    if not after.published.certificates:
        return
    pools: dict[str, dict[str, dict[str, Decimal]]] = {}
    for row in PoolHolding.objects.filter(account__in=[each.code for each in books.loaded]):
        pools.setdefault(row.account_id, {}).setdefault(row.certificate_id, {})[row.asset_id] = row.held
    for code, holdings in pools.items():
        account = books.lineage(code)[0]
        was, now = (covers_of(each.of(code).published, account.portfolio, holdings) for each in (before, after))
        for certificate in holdings:
            change, slot = now[certificate] - was[certificate], Slot(Book.COLLATERAL, certificate)
            if change < 0 and (day := redeemable_on(after.today, account.portfolio, certificate, -change)):
                slot = Slot(Book.OBLIGATIONS, certificate, books.market.open_pool(day, SECURITIES))
            books.post([Line(account, slot, change, Cause.POOL)])
