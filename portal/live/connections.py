"""A supplier's or provider's quotations go when its last connection does. Connections are counted in the database."""

from collections.abc import Mapping
from datetime import timedelta
from uuid import UUID

from django.db.models import Max
from django.db.models.functions import Now

from clearing.commands import submit
from clearing.models import Mode, Order
from clearing.queries.market import present
from clearing.queries.orders import open_at
from otc.commands.quotations import WithdrawAllQuotes
from otc.models import Quotation, StreamedQuotation
from otc.queries.auctions import is_live
from portal.models import Connection

# Three heartbeats may be missed before a server counts as dead.
LEASE_SECONDS = 10.0
# A person who moves between pages has no socket for a moment.
GRACE_SECONDS = 2.0


def renew(members: Mapping[UUID, str]) -> None:
    """Each socket is given by its id, with its member."""
    _count_for(LEASE_SECONDS, members)


def release(members: Mapping[UUID, str]) -> None:
    _count_for(GRACE_SECONDS, members)


def sweep_connections() -> None:
    """A lapsed row is deleted only after its quotations, so a sweep that is cut short is done again."""
    lapsed = Connection.objects.filter(expires_at__lte=Now())
    for member, last in lapsed.values_list("member").annotate(Max("expires_at")).order_by("member"):
        if not Connection.objects.filter(member=member, expires_at__gt=last).exists() and _must_withdraw(member):
            # The key is the same for every process that sweeps at once.
            submit(WithdrawAllQuotes(member=member), key=f"{member} dropped at {last.isoformat()}").or_raise()
        lapsed.filter(member=member, expires_at__lte=last).delete()


def _count_for(seconds: float, members: Mapping[UUID, str]) -> None:
    until = Now() + timedelta(seconds=seconds)
    known = Connection.objects.filter(id__in=members)
    if known.update(expires_at=until) < len(members):  # one is new, or was swept while its server stalled
        new = members.keys() - set(known.values_list("id", flat=True))
        Connection.objects.bulk_create(Connection(id=each, member_id=members[each], expires_at=until) for each in new)


def _must_withdraw(member: str) -> bool:
    now = present()
    return not now.reference.members[member].keeps_quotes and (
        Quotation.objects.filter(is_live(now.now), member=member).exists()
        or StreamedQuotation.objects.filter(member=member, expires_at__gt=now.now).exists()
        or Order.objects.filter(open_at(now.now), member=member, mode=Mode.QUOTE).exists()
    )
