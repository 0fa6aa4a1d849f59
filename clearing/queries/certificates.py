"""The part of `verify` that checks the pools of general collateral."""

from collections.abc import Iterator

from django.db.models import Q, Sum

from clearing.models import CertificateIssue, PoolHolding
from clearing.queries.comparing import differences, sums
from clearing.rules.portfolio import Book


def audit_pools() -> Iterator[str]:
    held = PoolHolding.objects.order_by().values_list("asset").annotate(Sum("held"))
    issued = CertificateIssue.objects.order_by().values_list("certificate").annotate(Sum("issued"))
    for book, rows, sign in ((Book.POOLED, held, 1), (Book.CERTIFICATES, issued, -1)):
        listed = {(asset,): sign * total for asset, total in rows}
        for (asset,), kept, right in differences(sums(("asset",), Q(book=book)), listed):
            yield f"The book {book} has {kept} {asset}, but its register has {right}."
