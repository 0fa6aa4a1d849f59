"""What each layer of the waterfall holds now (house rules 9). It is not scoped: a member is shown only its own part."""

from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from clearing.models import Default, Fund, SettlementAccount
from clearing.queries.accounts import load_accounts
from clearing.queries.market import Present
from clearing.rules.default_waterfall import Bearer, Layer, Stakes, Waterfall, collateral_value, run_waterfall
from clearing.rules.money import RUB, ZERO
from clearing.rules.single_limit import single_limit

Kind = Fund.Kind

# The fund that each layer draws on. The other layers draw on accounts.
FUND_OF = {
    Layer.STRESS_COLLATERAL: Kind.STRESS_COLLATERAL,
    Layer.CONTRIBUTION: Kind.DEFAULT_FUND,
    Layer.DEDICATED_CAPITAL: Kind.DEDICATED_CAPITAL,
    Layer.OTHERS_CONTRIBUTIONS: Kind.DEFAULT_FUND,
    Layer.ADDITIONAL_CAPITAL: Kind.ADDITIONAL_CAPITAL,
}
# What is paid in beforehand, and stands against anyone's default.
MUTUAL_LAYERS = (Layer.DEDICATED_CAPITAL, Layer.OTHERS_CONTRIBUTIONS, Layer.ADDITIONAL_CAPITAL)


class OwnAccount(NamedTuple):
    free: Decimal  # the roubles that it could give up with its limit no lower than zero
    claim: Decimal  # its collateral at the central rates, less its debt


class Resources(NamedTuple):
    """One reading, from which any member's default can be worked out with no more queries."""

    funds: dict[tuple[str | None, str], Decimal]  # by member and kind
    accounts: dict[Bearer, OwnAccount]  # members' own, of level 1
    in_default: frozenset[str]

    def stakes(self, defaulters: Collection[str] = ()) -> Stakes:
        """Who holds what in each layer, if these fail. A member in default bears no part of another's loss.

        The first layer is empty: it is known only once the accounts have been closed out.
        """
        gone = self.in_default | set(defaulters)
        stakes: dict[Layer, dict[Bearer, Decimal]] = {layer: {} for layer in Layer}
        for layer, wanted in FUND_OF.items():
            for (member, kind), held in self.funds.items():
                if kind == wanted and (member not in gone if layer in MUTUAL_LAYERS else member in defaulters):
                    stakes[layer][Bearer(member)] = held
        for bearer, account in self.accounts.items():
            if bearer.member in defaulters and account.free:
                stakes[Layer.OTHER_ACCOUNTS][bearer] = account.free
            elif bearer.member not in gone and account.claim:
                stakes[Layer.HAIRCUT][bearer] = account.claim
        return stakes

    def totals(self, defaulters: Collection[str] = ()) -> dict[Layer, Decimal]:
        """With no one named, every contribution is among the others', and the defaulter's layers are empty."""
        return {layer: sum(each.values(), ZERO) for layer, each in self.stakes(defaulters).items()}


def resources(present: Present) -> Resources:
    funds = Fund.objects.filter(held__gt=0).values_list("member", "kind", "held")
    own = SettlementAccount.objects.filter(level=1, purpose=SettlementAccount.Purpose.OWN, is_closed=False)
    accounts = {}
    for code, account in sorted(load_accounts(present, list(own.values_list("code", flat=True))).items()):
        portfolio = account.portfolio
        free = min(portfolio.collateral(RUB), single_limit(present.valuation, portfolio).limit)
        claim = collateral_value(present.valuation, portfolio) - portfolio.debt
        accounts[Bearer(account.member, code)] = OwnAccount(max(free, ZERO), max(claim, ZERO))
    members = present.reference.members.values()
    in_default = frozenset(each.code for each in members if each.is_defaulted)
    return Resources({(member, kind): held for member, kind, held in funds}, accounts, in_default)


def waterfall_of(present: Present, default: Default) -> Waterfall:
    """What applying the waterfall to a default that has been closed out would do now."""
    sums = {Bearer(default.member_id, each.account_id): each for each in default.sums.all() if each.loss}
    stakes = dict(resources(present).stakes([default.member_id]))
    stakes[Layer.COLLATERAL] = {account: each.collateral for account, each in sums.items()}
    return run_waterfall({account: each.loss for account, each in sums.items()}, stakes)
