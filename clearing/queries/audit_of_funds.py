"""`verify`: each fund is the sum of its movements, each movement stands in the ledger, and no call asks too much."""

from collections.abc import Iterator

from django.db.models import F, Q, Sum

from clearing.models import Cause, Fund, FundMovement, SettlementAccount
from clearing.models.fund_calls import FundCall
from clearing.queries.comparing import Amounts, differences, sums
from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.portfolio import Book


def audit_funds() -> Iterator[str]:
    yield from _balances()
    yield from _postings()
    yield from _other_sides()
    yield from _calls()


def _balances() -> Iterator[str]:
    for fund in Fund.objects.annotate(moved=Sum("movements__amount", default=ZERO)).exclude(held=F("moved")):
        yield f"Fund {fund.key} holds {fund.held}, but its movements sum to {fund.moved}."


def _postings() -> Iterator[str]:
    rows = FundMovement.objects.values_list("number", "fund__kind", "cause", "amount")
    expected = {(number, None, book, cause, RUB): amount for number, book, cause, amount in rows}
    posted = sums(("source", "account", "book", "cause", "asset"), Q(book__in=Fund.Kind.values))
    for (number, _account, book, *_rest), kept, right in differences(posted, expected):
        yield f"Movement {number} comes to {right} in the {book} book, but {kept} was posted."


def _other_sides() -> Iterator[str]:
    """A member's money comes from its own accounts, and the house's from its bank."""
    causes = Cause.FUND, Cause.CAPITAL
    own = SettlementAccount.objects.filter(level=1, purpose=SettlementAccount.Purpose.OWN)
    owners = dict(own.values_list("code", "member"))
    expected = {
        (each.number, each.fund.member_id, Book.COLLATERAL if each.fund.member_id else Book.BANK): -each.amount
        for each in FundMovement.objects.filter(cause__in=causes).select_related("fund")
    }
    posted: Amounts = {}
    found = sums(("source", "account", "book"), Q(cause__in=causes) & ~Q(book__in=Fund.Kind.values))
    for (number, account, book), amount in found.items():
        accumulate(posted, (number, account and owners.get(account, f"{account}, no own account,"), book), amount)
    for (number, holder, book), kept, right in differences(posted, expected):
        yield f"Movement {number} comes to {right} in the {book} of {holder or 'the house'}, but {kept} was posted."


def _calls() -> Iterator[str]:
    unmet = FundCall.objects.filter(ended_at=None).order_by("fund").values_list("fund", "fund__required", "fund__held")
    for key, required, held, called in unmet.annotate(called=Sum(F("amount") - F("paid") - F("waived"))):
        if called > (short := max(required - held, ZERO)):
            yield f"Fund {key} is short of {short}, but its calls ask for {called}."
