"""What stands behind general collateral certificates, and the part of `verify` that checks their pools."""

from collections.abc import Iterable, Iterator

from django.db.models import F, Q, Sum

from clearing.models import CertificateIssue, PoolHolding
from clearing.queries.comparing import differences, sums
from clearing.rules.money import accumulate
from clearing.rules.portfolio import Book, Portfolio, Slot


def looked_through(portfolios: Iterable[Portfolio]) -> dict[str, Portfolio]:
    """By account, each with its pooled assets in place of the certificates that they back, which have no risk."""
    found = {each.owner: each.copy() for each in portfolios}
    held = PoolHolding.objects.values_list("account", "asset", "held")
    for account, asset, amount in (
        *held,
        *CertificateIssue.objects.values_list("account", "certificate", -F("issued")),
    ):
        if account in found:
            accumulate(found[account].balances, Slot(Book.COLLATERAL, asset), amount)
    return found


def audit_pools() -> Iterator[str]:
    held = PoolHolding.objects.order_by().values_list("asset").annotate(Sum("held"))
    issued = CertificateIssue.objects.order_by().values_list("certificate").annotate(Sum("issued"))
    for book, rows, sign in ((Book.POOLED, held, 1), (Book.CERTIFICATES, issued, -1)):
        listed = {(asset,): sign * total for asset, total in rows}
        for (asset,), kept, right in differences(sums(("asset",), Q(book=book)), listed):
            yield f"The book {book} has {kept} {asset}, but its register has {right}."
