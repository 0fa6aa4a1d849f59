"""A registered order, valued on the parameters that stand."""

from clearing.models import Order
from clearing.rules.instruments import Side
from clearing.rules.legs import Deal, deal
from clearing.rules.market import Valuation
from clearing.rules.open_orders import Footprint, footprint


def deal_of(valuation: Valuation, order: Order, lots: int) -> Deal:
    instrument = valuation.published.instruments[order.instrument_id]
    terms = order.dates, Side(order.side), lots, order.price, order.payer, order.rate, order.is_deposit
    return deal(valuation.published, instrument, *terms)


def footprint_of(valuation: Valuation, order: Order) -> Footprint:
    """Of what is left of it, with its fee as for a new order (house rules 5)."""
    return footprint(valuation, deal_of(valuation, order, order.left))
