"""Flagged prices: those that hold an asset back, and those that a change of prices would raise."""

from collections.abc import Collection
from datetime import date, timedelta

from clearing.rules.money import as_text
from risk.models import PriceFlag
from risk.rules.assessment import Hold
from risk.rules.price_flags import FlagKind

HOLDS_FOR = timedelta(days=30)


def holds(day: date, assets: Collection[str]) -> dict[str, Hold]:
    """The assets with a recent jump that is neither explained nor accepted, each with its earliest."""
    jumps = PriceFlag.objects.filter(kind=FlagKind.JUMP, accepted_by="", date__range=(day - HOLDS_FOR, day))
    wanted = set(assets)
    return {
        each.asset_id: Hold(
            code="jump",
            values={"date": each.date.isoformat(), "earlier": as_text(each.earlier), "price": as_text(each.price)},
        )
        for each in jumps.order_by("-date")
        if each.asset_id in wanted
    }
