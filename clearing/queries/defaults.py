"""What the defaults so far have left behind. Nothing here is scoped."""

from datetime import datetime
from decimal import Decimal

from django.db.models import F, Sum

from clearing.models import Default, Share
from clearing.rules.default_waterfall import DEFAULTERS_LAYERS
from clearing.rules.money import ZERO


def close_outs() -> list[tuple[str, datetime]]:
    """Each member that has been closed out, and when."""
    return list(Default.objects.exclude(closed_out_at=None).values_list("member", "closed_out_at"))  # type: ignore[arg-type]


def default_under_way(member: str) -> Default | None:
    return Default.objects.filter(member=member, status__in=Default.UNDER_WAY).first()


def owed_to_others(member: str) -> Decimal:
    """What its defaults cost the house and the other members, and it has not paid back."""
    shares = Share.objects.filter(default__member=member).exclude(layer__in=DEFAULTERS_LAYERS)
    borne: Decimal = shares.aggregate(total=Sum(F("amount") - F("returned"), default=ZERO))["total"]
    return borne + sum(each.still_uncovered for each in Default.objects.filter(member=member))
