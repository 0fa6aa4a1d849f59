"""The part of `verify` that sets portings against the ledger."""

from collections.abc import Iterator

from django.db.models import Q

from clearing.models import Balance, Cause, Contract, Debt
from clearing.models.portings import PortedAccount, Porting
from clearing.queries.comparing import Amounts, name_of, sums
from clearing.rules.money import accumulate


def audit_portings() -> Iterator[str]:
    """Each account got, slot by slot, just what those ported to it gave up; and they are left closed and empty."""
    links = PortedAccount.objects.filter(porting__status=Porting.Status.DONE)
    targets = {(number, source): target for number, source, target in links.values_list("porting", "source", "target")}
    receivers = {(number, target) for (number, _source), target in targets.items()}
    left: Amounts = {}
    moved = sums(("source", "account", "book", "asset", "value_date", "pool", "lane"), Q(cause=Cause.PORTING))
    for (number, account, *slot), amount in moved.items():
        if (number, account) not in targets and (number, account) not in receivers:
            yield f"Porting {number} moved {name_of(tuple(slot))} on {account or 'the house'}, which it does not name."
        accumulate(left, (number, targets.get((number, account), account), *slot), amount)
    for (number, *key), amount in left.items():
        yield f"What porting {number} brought to {name_of(tuple(key))} differs by {amount} from what it took."
    for link in links.filter(source__is_closed=False)[:1]:
        yield f"{link.source_id} was ported, but is open."
    for rows in (
        Balance.objects.all(),
        Contract.objects.filter(status=Contract.Status.OPEN),
        Debt.objects.filter(ended_at=None),
    ):
        for account in rows.filter(account__in=links.values("source")).values_list("account", flat=True)[:1]:
            yield f"{account} was ported, but a {rows.model.__name__.lower()} still stands on it."
