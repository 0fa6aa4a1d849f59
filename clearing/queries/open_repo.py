"""The open REPOs that go on from day to day (TR 1.1.1.20)."""

from collections.abc import Collection

from clearing.models import Amendment, CorporateAction, Trade
from clearing.queries.defaults import close_outs
from clearing.queries.legs import other_sides
from clearing.queries.successors import Successors
from clearing.rules.market import Publications
from clearing.rules.repo import last_day_of


def running_on(published: Publications, trades: Collection[Trade]) -> set[int]:
    """Those that will be extended past their far date, unless they are called.

    One ends on that date once its security has been split, or either side ported or closed out.
    """
    instruments = published.instruments
    trades = [
        each
        for each in trades
        if (instrument := instruments[each.instrument_id]).is_open_repo
        and each.status != Trade.Status.CANCELLED
        and each.far_date
        and each.far_date < last_day_of(published, instrument, each.trade_date)
    ]
    if not trades:
        return set()
    called = set(Amendment.objects.filter(trade__in=trades, kind=Amendment.Kind.CALLED).values_list("trade", flat=True))
    splits = CorporateAction.objects.filter(kind=CorporateAction.Kind.SPLIT, at__gt=min(each.at for each in trades))
    split_at = dict(splits.order_by("at").values_list("asset", "at"))
    others, ported, closed_out = other_sides(trades), Successors().of, close_outs()

    def has_ended(side: Trade) -> bool:
        is_closed_out = any(member == side.member_id and side.at <= at for member, at in closed_out)
        is_split = split_at.get(instruments[side.instrument_id].base, side.at) > side.at
        return is_closed_out or is_split or side.account_id in ported or side.number in called

    return {each.number for each in trades if not (has_ended(each) or has_ended(others[each.number]))}
