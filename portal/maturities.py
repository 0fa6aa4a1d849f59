"""The ladder of maturing REPO deals and deposits: what their second legs bring and take, day by day."""

from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from django.db.models import Count, F, QuerySet, Sum

from clearing.models import Trade
from clearing.models.orders import OF_REPO
from clearing.queries.scope import visible
from clearing.rules.instruments import Side
from clearing.rules.money import ZERO, accumulate
from clearing.rules.roles import Caller


class Maturity(NamedTuple):
    """In RUB, but for the `securities`. Plus comes in. `running` is the net of this day and all before it."""

    date: date
    cash_in: Decimal
    cash_out: Decimal
    net: Decimal
    running: Decimal
    interest: Decimal
    securities: dict[str, Decimal]
    deals: int


def maturing(caller: Caller, today: date) -> QuerySet[Trade]:
    """Today's stay all day, settled or not. An open REPO stands at the day to which it has been extended."""
    deals = visible(Trade, caller).filter(OF_REPO, far_date__gte=today)
    return deals.exclude(status=Trade.Status.CANCELLED).order_by("far_date", "number")


def ladder(deals: QuerySet[Trade]) -> list[Maturity]:
    sums = deals.order_by("far_date").values("far_date", "side", "is_deposit", asset=F("instrument__base"))
    sums = sums.annotate(count=Count("*"), units=Sum("quantity"), lent=Sum("value"), repaid=Sum("far_value"))
    rungs, running = [], ZERO
    for day, parts in groupby(sums, lambda part: part["far_date"]):
        cash, interest, count = dict.fromkeys(Side, ZERO), ZERO, 0
        securities: dict[str, Decimal] = {}
        for part in parts:
            side = Side(part["side"])
            cash[side] -= side.sign * part["repaid"]
            interest -= side.sign * (part["repaid"] - part["lent"])
            count += part["count"]
            if not part["is_deposit"]:
                accumulate(securities, part["asset"], side.sign * part["units"])
        net = cash[Side.SELL] + cash[Side.BUY]
        running += net
        by_code = dict(sorted(securities.items()))
        rungs.append(Maturity(day, cash[Side.SELL], cash[Side.BUY], net, running, interest, by_code, count))
    return rungs
