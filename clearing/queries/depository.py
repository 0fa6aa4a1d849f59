"""Where securities stand, and the part of `verify` that checks their registers."""

from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet, Sum

from clearing.models import (
    Asset,
    Balance,
    Cause,
    DepositoryInstruction,
    DepositoryStatement,
    Entitlement,
    Posting,
    Profile,
    T0Position,
)
from clearing.queries.comparing import Amounts, differences, name_of, sums
from clearing.queries.market import Present
from clearing.queries.scope import visible
from clearing.rules.calendars import DAY, MOSCOW, roll
from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.pools import NOTIONAL
from clearing.rules.portfolio import Book
from clearing.rules.roles import Caller


def leaving() -> QuerySet[DepositoryInstruction]:
    """Those that hold securities back."""
    return DepositoryInstruction.objects.filter(
        status__in=DepositoryInstruction.OPEN, direction=DepositoryInstruction.Direction.OUT
    )


def at_the_depository(day: date) -> dict[str, Decimal]:
    """What the ledger says that the house held there at the end of that day."""
    securities = Asset.objects.filter(kind__in=Asset.SECURITIES).values("code")
    until = datetime.combine(day + DAY, time.min, MOSCOW)
    mirrored = sums(("asset",), Q(book=Book.BANK, asset__in=securities, at__lt=until))
    return {asset: -amount for (asset,), amount in mirrored.items()}


def unreconciled_day(present: Present) -> date | None:
    """The last Settlement Day, if any security is held and no statement since has agreed with the ledger."""
    day = roll(present.today - DAY, [present.published.calendar(RUB)], -DAY)
    if not present.published.securities or DepositoryStatement.objects.filter(date__gte=day, breaks=[]).exists():
        return None
    held = Balance.objects.filter(account__level=1, book=Book.COLLATERAL, asset__in=present.published.securities)
    return day if held.exists() or T0Position.objects.filter(asset__kind__in=Asset.SECURITIES).exists() else None


class Holding(NamedTuple):
    """`due` is net over all dates, and `planned` is the collateral once that has settled."""

    account: str
    asset: str
    t0: Decimal
    collateral: Decimal
    due: Decimal
    planned: Decimal


def holdings(caller: Caller) -> list[Holding]:
    """Each level-1 account's securities, and whatever else it has on its T0 position."""
    t0 = {row[:2]: row[2] for row in visible(T0Position, caller).values_list("account", "asset", "held")}
    wanted = Asset.objects.filter(Q(kind__in=Asset.SECURITIES) | Q(code__in={asset for _account, asset in t0}))
    balances = visible(Balance, caller).filter(account__level=1, asset__in=wanted.values("code")).exclude(lane=NOTIONAL)
    amounts = {row[:3]: row[3] for row in balances.values_list("account", "asset", "book").annotate(Sum("amount"))}
    securities = set(wanted.filter(kind__in=Asset.SECURITIES).values_list("code", flat=True))
    found = []
    for key in sorted({*t0, *((account, asset) for account, asset, _book in amounts if asset in securities)}):
        collateral, due = (amounts.get((*key, book), ZERO) for book in (Book.COLLATERAL, Book.OBLIGATIONS))
        found.append(Holding(*key, t0.get(key, ZERO), collateral, due, collateral + due))
    return found


def audit_securities() -> Iterator[str]:
    for book, rows, field in ((Book.T0, T0Position.objects.all(), "held"), (Book.IN_DELIVERY, leaving(), "quantity")):
        listed = {(asset,): total for asset, total in rows.order_by().values_list("asset").annotate(Sum(field))}
        for (asset,), kept, right in differences(sums(("asset",), Q(book=book)), listed):
            yield f"The book {book} has {kept} {asset}, but its register has {right}."
    lent: Amounts = {}
    for each in Profile.objects.filter(returned_at=None):
        accumulate(lent, (each.account_id, each.asset_id), -each.amount)
        accumulate(lent, (each.to_account_id, each.asset_id), each.amount)
    for key, kept, right in differences(sums(("account", "asset"), Q(cause=Cause.PROFILE)), lent):
        yield f"The asset profiles of {name_of(key)} come to {right}, but {kept} was posted."
    paid = Entitlement.objects.filter(account__level=1).values_list("action", "account", "action__currency", "amount")
    owed = Posting.objects.filter(
        cause=Cause.CORPORATE, book=Book.OBLIGATIONS, asset__in=paid.values("action__currency")
    )
    posted = {row[:3]: row[3] for row in owed.values_list("source", "account", "asset").annotate(Sum("amount"))}
    for key, kept, right in differences(posted, {row[:3]: row[3] for row in paid}):
        yield f"The entitlement in corporate action {name_of(key)} is {right}, but {kept} was posted."
