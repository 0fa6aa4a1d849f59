"""One offer before it is sent: its verdict, the limits that it would leave, and the largest size that would pass."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache, cached_property, partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from clearing.commands.lookups import own_levels
from clearing.rules.accounts import Account
from clearing.rules.instruments import Side
from clearing.rules.legs import Deal, deal
from clearing.rules.limit_checks import closing_margin
from clearing.rules.money import ONE
from clearing.rules.open_orders import footprint
from clearing.rules.refusals import Code, Refusal
from clearing.rules.repo import MOST_LOTS, RepoTerms
from clearing.rules.searching import last_that_holds, where_not_negative
from otc.commands.entry import Admitted, Intent
from otc.commands.providers import check_taking, checked_price
from otc.commands.streaming import swaps_go_by_auction
from otc.queries.providers import visible_depths
from otc.rules.providers import satisfies
from portal.what_if.sandbox import Sandbox
from portal.what_if.steps import band_of, count_trade, refusal_of, valued

# Any other refusal is the same for every size.
_OF_SIZE = (Code.DEAL_CAP, Code.NOT_COVERED, Code.LIMIT, Code.CREDIT_LIMIT)
# A rounded kopeck can fail one size and pass the next, so this many are tried beyond the first that fails.
_LOOKS_BEYOND = 16


class Effect(NamedTuple):
    """An account's planned limit now, while the offer is open, and once it has traded."""

    account: str
    before: Decimal
    planned_limit: Decimal
    once_traded: Decimal


class Largest(NamedTuple):
    lots: int  # 0 if no size passes
    beyond: Refusal | None  # what one more lot gets


class Tried(NamedTuple):
    """Until it has a size, it has no `deal` and no `effects`, and is refused only if every size would be."""

    side: Side
    refusal: Refusal | None
    price: Decimal | None = None
    deal: Deal | None = None
    effects: Sequence[Effect] = ()
    largest: Largest = Largest(0, None)
    quoted: int | None = None  # the lots that providers would give it now
    is_partial: bool = False
    repo: RepoTerms | None = None

    @property
    def tightest(self) -> Effect | None:
        return min(self.effects, key=lambda each: each.once_traded, default=None)


def try_offer(
    books: Sandbox, intent: Intent, *, is_sized: bool = True, sweeps: bool = False, seeks: bool = True
) -> Tried:
    """With no price it is at the central one or, if it `sweeps` the providers' quotations, at the market.

    Unless it `seeks` the largest size, that is left at 0. A REPO's is in lots, at the discount that its terms give.
    """
    try:
        account = own_levels(books, intent.trade_account)[0].account
        trial = Trial(books, intent, sweeps=sweeps)
        largest = trial.largest() if seeks else Largest(0, None)
        tried = Tried(intent.side, None, trial.price(), None, (), largest, trial.quoted, books.is_partial(account.code))
        if not is_sized:
            return tried._replace(refusal=None if largest.lots else largest.beyond)
        terms, effects = trial.effects()
        return tried._replace(refusal=trial.refusal(), deal=terms, effects=effects, repo=valued(books, intent).repo)
    except Refusal as unvalued:
        return Tried(intent.side, unvalued)


class Trial:
    def __init__(self, books: Sandbox, intent: Intent, *, sweeps: bool = False) -> None:
        self._books, self._intent, self._sweeps = books, intent, sweeps
        # The providers' prices that it may take, each with the lots up to and including its own.
        self._depth = _depth_for(books, intent) if sweeps else []
        if intent.price is None and not sweeps:
            self._intent = replace(intent, price=self.price())

    @property
    def quoted(self) -> int | None:
        return max((lots for _price, lots in self._depth), default=0) if self._sweeps else None

    def price(self) -> Decimal:
        """At which it is checked."""
        if self._intent.price is not None:
            return self._intent.price
        return (self._prices(self._intent.lots) or [band_of(self._books, self._intent.instrument).fair])[-1]

    def refusal(self, lots: int | None = None) -> Refusal | None:
        """Of it as it is, or of that many lots."""
        intent = self._intent if lots is None else replace(self._by_lots, lots=Decimal(lots))
        return refusal_of(partial(self._check, intent))

    def effects(self) -> tuple[Deal, list[Effect]]:
        """Whether or not it would pass: on each level that is controlled, and on a separate fee account."""
        books, intent = self._books, replace(self._intent, price=self.price())
        lowest = own_levels(books, intent.trade_account)[0].account
        reached = () if books.members[lowest.member].is_provider else books.reached_from(lowest.code)
        accounts = [each for each in reached if each.code in books.seen and each.is_limit_controlled]
        limits = [self._planned(accounts)]
        for stays_open in (True, False):
            with books.for_a_moment():
                terms = count_trade(books, intent, stays_open=stays_open, fills=self._fills())
                limits.append(self._planned(accounts))
        return terms, [Effect(each.code, *figures) for each, *figures in zip(accounts, *limits, strict=True)]

    def largest(self) -> Largest:
        """A size may fail where a larger one passes, since a small order's least fee keeps it from being closing.

        So the sizes are cut wherever the price changes, or the order becomes or stops being closing on some level.
        Within one stretch a larger size only needs more, and the highest stretch that begins well has the answer.
        """
        refusal = cache(self.refusal)
        if (first := refusal(1)) and first.code not in _OF_SIZE:
            return Largest(0, first)
        admitted = replace(self._by_lots, lots=ONE).admit(self._books)
        by_price = {1, MOST_LOTS + 1, *(lots + 1 for _price, lots in self._depth[:-1] if lots < MOST_LOTS)}
        cuts = set(by_price)
        for low, beyond in pairwise(sorted(by_price)):
            for account in (level.account for level in admitted.levels):
                if closing := self._closing_sizes(admitted, account, low, beyond - 1):
                    cuts |= {closing.start, closing.stop}
        for low, beyond in reversed(list(pairwise(sorted(cuts)))):
            if refusal(low) is None:
                lots = last_that_holds(lambda each: refusal(each) is None, low, beyond - 1)
                for _turn in range(_LOOKS_BEYOND):
                    further = [each for each in range(lots + 1, lots + 1 + _LOOKS_BEYOND) if refusal(each) is None]
                    if not further:
                        break
                    lots = last_that_holds(lambda each: refusal(each) is None, further[-1], MOST_LOTS)
                return Largest(lots, refusal(lots + 1))
        return Largest(0, first)

    @cached_property
    def _by_lots(self) -> Intent:
        """The same offer with no value, so that its lots can vary."""
        intent, discount = self._intent, self._intent.discount
        if intent.value is None and not intent.agreed:
            return intent
        if (repo := valued(self._books, intent).repo) and intent.lots:
            discount = repo.discount
        return replace(intent, value=None, discount=discount, agreed=None)

    def _check(self, intent: Intent) -> None:
        if not self._sweeps:
            intent.check(self._books)
        elif (admitted := intent.admit(self._books)).instrument.is_plain_spot:
            check_taking(self._books, intent, admitted, self._prices(intent.lots))
        else:
            raise swaps_go_by_auction()

    def _prices(self, lots: int | Decimal) -> list[Decimal]:
        return [price for at, (price, _lots) in enumerate(self._depth) if not at or self._depth[at - 1][1] < lots]

    def _fills(self) -> list[tuple[Decimal, int]] | None:
        """What is not quoted lapses."""
        if not self._sweeps:
            return None
        reached = [0, *(min(lots, int(self._intent.lots)) for _price, lots in self._depth)]
        sizes = (until - since for since, until in pairwise(reached))
        return [(price, lots) for (price, _all), lots in zip(self._depth, sizes, strict=True) if lots]

    def _closing_sizes(self, admitted: Admitted, account: Account, low: int, high: int) -> range:
        books, others = self._books, account.orders.sums
        price = checked_price(books, self._intent, admitted, self._prices(low))
        terms = books.published, admitted.instrument, admitted.dates, self._intent.side
        of_repo = admitted.repo.unit_price if admitted.repo else None, self._intent.is_deposit

        def margin(lots: int) -> Decimal:
            order = footprint(books.valuation, deal(*terms, lots, price, admitted.account.payer, *of_repo))
            return closing_margin(books.valuation, account.portfolio, others, order.on(account.code, account.level))

        return where_not_negative(margin, low, high)

    def _planned(self, accounts: Sequence[Account]) -> list[Decimal]:
        return [each.limits(self._books.valuation)[1] for each in accounts]


def _depth_for(books: Sandbox, intent: Intent) -> list[tuple[Decimal, int]]:
    """As the caller sees it. A provider's credit is not the caller's to know."""
    side = "asks" if intent.side is Side.BUY else "bids"
    depths = (each for each in visible_depths(books.present, books.caller) if each["id"] == intent.instrument)
    quoted = [(Decimal(level["price"]), level["lots"]) for depth in depths for level in depth[side]]
    taken = [each for each in quoted if satisfies(intent.side, intent.price, each[0])]
    return list(zip((price for price, _lots in taken), accumulate(lots for _price, lots in taken), strict=True))
