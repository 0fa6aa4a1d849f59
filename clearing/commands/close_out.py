"""Close-out netting: each of a defaulter's level-1 accounts becomes one sum in roubles (house rules 9).

Once an account is flat, its legs cancel in every asset but roubles. The house takes them over in its liquidity, and
pays the other members on each date.
"""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Q, QuerySet

from clearing.commands import Books, bank_details
from clearing.commands.balancing import flatten
from clearing.commands.certificates import empty_pools
from clearing.commands.depository import cancel_deliveries
from clearing.commands.netting import Family, families_of
from clearing.commands.outgoing import give_back
from clearing.commands.path.ledger import Line, with_house
from clearing.commands.portings import lapse_portings
from clearing.commands.positions import return_profiles
from clearing.commands.reminders import call_off
from clearing.commands.sessions import check_between_sessions
from clearing.commands.t0 import gather
from clearing.commands.tearing_up import tear_up
from clearing.models import (
    Cause,
    CloseOutSum,
    Contract,
    Debt,
    Default,
    Instruction,
    Porting,
    SettlementAccount,
    StandIn,
    StandingReturn,
    Trade,
)
from clearing.queries.successors import Successors
from clearing.reactions import Reaction
from clearing.rules.accounts import Account
from clearing.rules.default_waterfall import collateral_value
from clearing.rules.money import RUB, ZERO, round_to
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

CLAUSE = "House rules 9"
_ROUBLES = Slot(Book.COLLATERAL, RUB)

# Before the member's accounts are closed out. The house's auctions for them end.
closing_out: Reaction[[Books, str]] = Reaction()


def close_out(books: Books, default: Default) -> list[CloseOutSum]:
    """An account that has only collateral is left as it is, unless it is the member's own and there is a deficit."""
    member = default.member_id
    _check_ready(member)
    closing_out(books, member)
    lapse_portings(books, member)
    _end_instructions(books, member)
    families = [each for each in families_of(books, member) if not each.row.is_closed]
    holders = set(_open_contracts(member).values_list("account", flat=True))
    is_open = {each.top.code: _has_open_business(each, holders) for each in families}
    tear_up(books, {account.code for each in families for account in each.accounts})
    sums = [_close(books, default, each) for each in families if is_open[each.top.code]]
    if any(each.deficit for each in sums):
        own = (each for each in families if each.row.purpose == SettlementAccount.Purpose.OWN)
        sums += [_close(books, default, each) for each in own if not is_open[each.top.code]]
    return CloseOutSum.objects.bulk_create(sums)


def _check_ready(member: str) -> None:
    check_between_sessions()
    if porting := Porting.objects.filter(member=member, status=Porting.Status.CONSENTED).first():
        message, remedy = _("Porting {number} has its consent, and waits for you."), _("Make it or decline it first.")
        raise Refusal(Code.IN_USE, "CR 20", message, remedy, number=porting.number)
    own = set(SettlementAccount.objects.filter(member=member).values_list("code", flat=True))
    successors = Successors()
    for number, account in Trade.objects.filter(status=Trade.Status.UNPRICED).values_list("number", "account"):
        if successors.holder(account) in own:
            message, remedy = _("Trade {trade} still awaits its rate."), _("Enter the rate first.")
            raise Refusal(Code.NOT_OPEN, "CR 13.6", message, remedy, trade=number)


def _end_instructions(books: Books, member: str) -> None:
    """What was reserved to leave, stood on T0 or was pooled is collateral again. Each account stands alone."""
    cancel_deliveries(books, Q(account__member=member))
    gather(books, codes := list(SettlementAccount.objects.filter(member=member).values_list("code", flat=True)))
    empty_pools(books, codes)
    return_profiles(books, member)
    for row in Instruction.objects.filter(account__member=member, status__in=Instruction.RESERVED).order_by("number"):
        give_back(books, row, Instruction.Status.CANCELLED)
    for standing in StandingReturn.objects.filter(~Q(status=StandingReturn.Status.STOPPED), account__member=member):
        bank_details.stop(books, standing)


def _open_contracts(member: str) -> QuerySet[Contract]:
    return Contract.objects.filter(account__member=member, status=Contract.Status.OPEN)


def _has_open_business(family: Family, contract_holders: set[str]) -> bool:
    return any(
        account.code in contract_holders or any(slot.book is not Book.COLLATERAL for slot in account.portfolio.balances)
        for account in family.accounts
    )


def _close(books: Books, default: Default, family: Family) -> CloseOutSum:
    top, codes = family.top, [each.code for each in family.accounts]
    collateral = collateral_value(books.valuation, top.portfolio)
    flatten(books, top)
    deliverable = list(_open_contracts(top.member).filter(account__in=codes))
    StandIn.objects.bulk_create(StandIn(contract=each, default=default, value=each.value) for each in deliverable)
    Contract.objects.filter(pk__in=[each.pk for each in deliverable]).update(status=Contract.Status.TERMINATED)
    amount = sum((held for slot, held in top.portfolio.balances.items() if slot.asset == RUB), ZERO)
    records = (line for each in family.accounts if each is not top for line in _net_record(books, each, default.number))
    books.post([*_take_over(books, top, amount, default.number), *records])
    Debt.objects.filter(account=top.code, ended_at=None).update(ended_at=books.now)
    top.short_days = 0
    SettlementAccount.objects.filter(code=top.code).update(short_days=0)
    call_off(top)
    return CloseOutSum(default=default, account_id=top.code, collateral=collateral, amount=amount)


def _take_over(books: Books, account: Account, close_out_sum: Decimal, number: int) -> Iterator[Line]:
    """Of a flat account. Collateral that has no price stays on it."""
    held, about = account.portfolio.collateral(RUB), (Cause.CLOSE_OUT, number)
    for slot, amount in sorted(account.portfolio.balances.items()):
        if slot != _ROUBLES and books.published.is_priced(slot.asset):
            yield from with_house(account, slot, -amount, *about)
    yield Line(account, _ROUBLES, max(close_out_sum, ZERO) - held, *about)
    yield Line(None, Slot(Book.DEFAULT_LOSS, RUB), min(close_out_sum, ZERO), *about)
    yield Line(None, Slot(Book.LIQUIDITY, RUB), held - close_out_sum, *about)


def _net_record(books: Books, account: Account, number: int) -> Iterator[Line]:
    """A client's obligations become roubles at the forward prices. What was allocated to it stays as it is."""
    worth = ZERO
    for slot, amount in sorted(account.portfolio.balances.items()):
        if slot.pool:
            worth += amount if slot.asset == RUB else amount * books.valuation.forward(slot.asset, slot.pool.date)
            yield Line(account, slot, -amount, Cause.CLOSE_OUT, number)
    yield Line(account, _ROUBLES, round_to(worth, 2), Cause.CLOSE_OUT, number)
