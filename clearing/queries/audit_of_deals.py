"""The part of `verify` that sets trades, contracts, rollovers, debts and calls against the ledger."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Case, F, Q, Sum, When

from clearing.models import (
    Balance,
    Cause,
    Charge,
    Contract,
    Debt,
    Income,
    MarginCall,
    Marking,
    Rollover,
    SettlementAccount,
    Trade,
)
from clearing.models.ledger import LEG_CAUSES
from clearing.queries.comparing import Amounts, differences, name_of, sums
from clearing.queries.successors import Successors
from clearing.rules.instruments import Kind, Side
from clearing.rules.money import RUB, accumulate
from clearing.rules.portfolio import Book

_LEG = ("account", "asset", "value_date")
_OWED = Q(book=Book.OBLIGATIONS)


class _Expected:
    """What should stand on an account, and so on each of its ancestors."""

    def __init__(self) -> None:
        self._parents = dict(SettlementAccount.objects.values_list("code", "parent"))
        self.amounts: Amounts = {}

    def add(self, account: str | None, key: tuple[Any, ...], amount: Decimal, level_1: str | None = None) -> None:
        while account:
            parent = self._parents[account]
            accumulate(self.amounts, (account if parent else level_1 or account, *key), amount)
            account = parent

    def against(self, what: str, posted: Amounts) -> Iterator[str]:
        for key, kept, right in differences(posted, self.amounts):
            yield f"The {what} of {name_of(key)} come to {right}, but {kept} was posted."


def _legs() -> Iterator[str]:
    """A derivative's leg is what is left of its contract, at its marked value.

    A ported contract's legs were posted on several accounts. They are all counted on its trade's.
    """
    expected = _Expected()
    live = Trade.objects.exclude(status=Trade.Status.CANCELLED).exclude(instrument__kind=Kind.FUTURE).order_by()
    terms = ("account", "side", "instrument__kind", "instrument__base", "instrument__quote", "near_date", "far_date")
    for row in live.values_list(*terms, "is_deposit").annotate(Sum("quantity"), Sum("value"), Sum("far_value")):
        account, side, kind, base, quote, near, far, is_deposit, quantity, value, far_value = row
        sign = 1 if side == Side.BUY else -1
        legs = [
            (near, -sign if far else sign, value),
            *([(far, sign, far_value)] if kind in (Kind.SWAP, Kind.REPO) else []),
        ]
        for day, bought, paid in legs:
            expected.add(account, (base, day), bought * quantity * (not is_deposit))
            expected.add(account, (quote, day), -bought * paid)
    ported = dict(Contract.objects.filter(trade__account__in=Successors().of).values_list("pk", "trade__account"))
    counted_on = Case(When(pk__in=ported, then=F("trade__account")), default=F("account"))
    series = Contract.objects.order_by().values_list(counted_on, "side", "instrument__base", "settles_on")
    for account, side, base, day, quantity, value in series.annotate(
        quantity=Sum(F("remaining") * F("instrument__lot")), worth=Sum(F("remaining") * F("value"))
    ):
        sign = 1 if side == Side.BUY else -1
        expected.add(account, (base, day), sign * quantity)
        expected.add(account, (RUB, day), -sign * value)
    of_legs, of_ported = _OWED & Q(cause__in=LEG_CAUSES) & ~Q(cause=Cause.EXECUTION), Q(source__in=ported)
    for (number, *leg), amount in sums(("source", *_LEG[1:]), of_legs & of_ported & Q(account__level=1)).items():
        expected.add(ported[number], tuple(leg), -amount)
    yield from expected.against("trades", sums(_LEG, of_legs & ~of_ported))


def _fees() -> Iterator[str]:
    """A cancelled trade's went back, unless a charge had given it back before."""
    expected = _Expected()
    refunded = Charge.objects.exclude(trade=None).values("trade")
    live = Trade.objects.filter(~Q(status=Trade.Status.CANCELLED) | Q(number__in=refunded)).order_by()
    for account, fee_account, fee in live.values_list("account", "fee_account").annotate(Sum("fee")):
        expected.add(account, (), -fee, fee_account)
    yield from expected.against("trades' fees", sums(("account",), _OWED & Q(cause=Cause.FEE)))


def _margins() -> Iterator[str]:
    """A contract's margins add up to its whole change of value, and are what was posted."""
    expected = _Expected()
    for account, margin in Marking.objects.order_by().values_list("account").annotate(Sum("margin")):
        expected.add(account, (), margin)
    yield from expected.against("variation margins", sums(("account",), _OWED & Q(cause=Cause.MARGIN)))
    contracts = Contract.objects.annotate(
        paid=Sum("markings__margin", default=0), ended=Sum(F("markings__ended") * F("markings__value"), default=0)
    )
    for each in contracts.iterator():
        change = each.sign * (each.ended + each.remaining * each.value - each.lots * each.first_value)
        right = 0 if each.status == Contract.Status.CANCELLED else change
        if not each.paid == each.margin == right:
            yield f"Contract {each.pk} has changed in value by {right}, but its margins come to {each.paid}."


def _rollovers() -> Iterator[str]:
    expected = _Expected()
    for each in Rollover.objects.iterator():
        for day, quantity, value in (
            (None, each.quantity, each.value),
            (each.far_date, -each.quantity, each.far_value),
        ):
            expected.add(each.account_id, (each.asset, day), quantity)
            expected.add(each.account_id, (RUB, day), value)
    yield from expected.against("rollovers", sums(_LEG, Q(cause=Cause.ROLLOVER, account__isnull=False)))


def _incomes() -> Iterator[str]:
    expected = _Expected()
    for account, currency, amount in (
        Income.objects.order_by().values_list("account", "currency").annotate(Sum("amount"))
    ):
        expected.add(account, (currency,), amount)
    yield from expected.against("incomes during REPOs", sums(("account", "asset"), _OWED & Q(cause=Cause.INCOME)))


def _debts() -> Iterator[str]:
    expected = _Expected()
    for account, amount in Debt.objects.filter(ended_at=None).values_list("account", "amount"):
        expected.add(account, (), -amount)
    held = Balance.objects.filter(book=Book.DEBT).values_list("account", "amount")
    yield from expected.against("debts", {(account,): amount for account, amount in held})


def _calls() -> Iterator[str]:
    unmet = set(MarginCall.objects.filter(met_at=None).values_list("account", "due_at"))
    marked = set(SettlementAccount.objects.exclude(call_due_at=None).values_list("code", "call_due_at"))
    for account, _due_at in sorted(unmet ^ marked):
        yield f"{account} and the register of margin calls disagree on whether it is called."


DEALS = (_legs, _fees, _margins, _rollovers, _incomes, _debts, _calls)
