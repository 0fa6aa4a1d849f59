"""What a settlement that is still to come would take from an account's T0 position (OPS)."""

from collections.abc import Mapping
from decimal import Decimal

from clearing.models import T0Position
from clearing.rules.accounts import Account
from clearing.rules.market import Valuation
from clearing.rules.rollovers import draws_on_t0
from clearing.rules.settlement import left_after


def expected_from_t0(valuation: Valuation, account: Account, totals: Mapping[str, Decimal]) -> dict[str, Decimal]:
    rows = list(T0Position.objects.filter(account=account.code).values_list("account__from_t0", "asset", "held"))
    if not rows:
        return {}
    t0, left = {asset: held for _choice, asset, held in rows}, left_after(account.portfolio, totals)
    return draws_on_t0(valuation.published, valuation.today, rows[0][0], t0, totals, left)
