"""The registers of offers, refusals and trades (CR 10.18), and one offer's or trade's page."""

from typing import Any

from django.http import HttpResponseBase

from clearing.models import Amendment, Contract, Income, Marking, Order, RefusedOrder, Trade
from clearing.queries.open_repo import running_on
from clearing.queries.orders import with_state
from clearing.queries.scope import visible
from clearing.rules.legs import Leg, accrued_on
from clearing.rules.money import ZERO
from clearing.rules.repo import last_day_of, leg_prices
from exchange.queries.execution import legs_of_trades
from portal.repo_wording import LEG_STATUSES, POOLS
from portal.web.access import Visit, own_or_404, page
from portal.web.shell import show
from portal.web.tables.amendments import FewAmendments
from portal.web.tables.derivatives import FewMarkings
from portal.web.tables.listing import Listing
from portal.web.tables.repo import TradeIncomes
from portal.web.tables.trading import STATUSES, Offers, Refusals, Trades


@page()
def offers(visit: Visit) -> HttpResponseBase:
    rows = with_state(visible(Order, visit.caller), visit.present.now)
    return show(visit, "offers", {"offers": Listing(visit, "offers", Offers, rows)})


@page()
def refusals(visit: Visit) -> HttpResponseBase:
    rows = visible(RefusedOrder, visit.caller)
    return show(visit, "refusals", {"refusals": Listing(visit, "refusals", Refusals, rows)})


@page()
def trades(visit: Visit) -> HttpResponseBase:
    return show(visit, "trades", {"trades": Listing(visit, "trades", Trades, visible(Trade, visit.caller))})


@page()
def offer(visit: Visit, number: int) -> HttpResponseBase:
    order = own_or_404(visit, Order, number)
    state = order.status_at(visit.present.now)
    context = {"deal": order, "state": state, "state_label": STATUSES[state]}
    return show(visit, "offer", context | {"trades": visible(Trade, visit.caller).filter(order=order)})


@page()
def trade(visit: Visit, number: int) -> HttpResponseBase:
    found = own_or_404(visit, Trade, number)
    caller = visit.caller
    amendments = visible(Amendment, caller).filter(trade=found)
    context = {
        "deal": found,
        "legs": _legs(found),
        "fee": -found.fee,
        "is_amendable": found.status != Trade.Status.CANCELLED
        and (found.near_date >= visit.present.today or found.status == Trade.Status.UNPRICED),
        "is_amended": amendments.exists(),
        "contract": visible(Contract, caller).filter(trade=found).first(),
        "markings": Listing(visit, "markings", FewMarkings, visible(Marking, caller).filter(contract=number), 10),
        "amendments": Listing(visit, "amendments", FewAmendments, amendments, 10),
    }
    return show(visit, "trade", context | (_of_repo(visit, found) if found.discount is not None else {}))


def _of_repo(visit: Visit, trade: Trade) -> dict[str, Any]:
    """The parent trade's two legs, each with its price for information (TR 1.19.14), and its income."""
    assert trade.far_date
    assert trade.far_value is not None
    published, instrument = visit.present.published, visit.present.published.instruments[trade.instrument_id]
    far_accrued = accrued_on(published, instrument, trade.quantity, trade.far_date)
    prices = leg_prices(trade.value, trade.far_value, trade.quantity, trade.accrued or ZERO, far_accrued or ZERO)
    legs = legs_of_trades(visit.present, [trade])
    return {
        "repo_legs": [
            {"leg": leg, "price": price, "status": LEG_STATUSES[leg.status], "pool": leg.pool and POOLS[leg.pool]}
            for leg, price in zip(legs, prices, strict=True)
        ],
        "days": (trade.far_date - trade.near_date).days,
        "interest": sum(leg.value for leg in legs),
        "may_be_called": bool(running_on(published, [trade])),
        "last_day": instrument.is_open_repo and last_day_of(published, instrument, trade.trade_date),
        "income": Listing(visit, "income", TradeIncomes, visible(Income, visit.caller).filter(trade=trade), 10),
    }


def _legs(trade: Trade) -> list[Leg]:
    """As they were registered. A swap's side is that of its far leg, so its near one is the opposite."""
    sign = trade.sign
    dated = [(trade.near_date, sign, trade.value)]
    if trade.far_date and trade.far_value is not None:
        dated = [(trade.near_date, -sign, trade.value), (trade.far_date, sign, trade.far_value)]
    base, quote = trade.instrument.base_id, trade.instrument.quote_id
    return [
        leg
        for day, way, value in dated
        for leg in (Leg(base, day, way * trade.quantity), Leg(quote, day, -way * value))
    ]
