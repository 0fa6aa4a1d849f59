"""An order book as a screen shows it: whether it is open, and its ladder of prices."""

from decimal import Decimal
from typing import Any, NamedTuple

from clearing.models import Order, Stream
from clearing.models.orders import BOOK_MODES
from clearing.queries.depth import depths
from clearing.queries.orders import open_at
from clearing.queries.scope import visible
from clearing.rules.instruments import Specification
from exchange.queries.settings import settings_of
from portal.live.events import last_numbers
from portal.web.access import Visit
from portal.web.tables.orders import STATES

RUNGS = 8


class Rung(NamedTuple):
    """One price of the ladder. `share` is its lots against the largest rung's, in per cent."""

    price: Decimal
    lots: int
    quoted: int
    share: int
    is_own: bool


def depth_context(visit: Visit, instrument: Specification) -> dict[str, Any]:
    """The page then follows that book."""
    caller, now, code = visit.caller, visit.present.now, instrument.code
    follow(visit, code)
    standing = visible(Order, caller).filter(open_at(now), instrument=code, mode__in=BOOK_MODES)
    [depth] = depths([code], now, levels=RUNGS)
    bids, asks = _ladder(depth, set(standing.values_list("side", "price") if caller.member else ()))
    return {
        "instrument": instrument,
        "state": (state := state_of(visit, instrument)),
        "state_label": STATES[state],
        "bids": bids,
        "asks": asks[::-1],
        "blank_asks": range(RUNGS - len(asks)),  # so that the best prices keep their place
        "spread": asks[0].price - bids[0].price if bids and asks else None,
    }


def best_prices(depth: dict[str, Any]) -> list[Decimal | None]:
    """The bid and the ask, of orders alone."""
    return [next((Decimal(each["price"]) for each in depth[side] if each["lots"]), None) for side in ("bids", "asks")]


def follow(visit: Visit, *instruments: str) -> None:
    visit.positions |= last_numbers(map(Stream.of_book, instruments))


def state_of(visit: Visit, instrument: Specification) -> str:
    present = visit.present
    if instrument.is_halted(present.now) or present.market.suspension:
        return "suspended"
    is_open = settings_of(present).hours_of(instrument.code).is_open(present.valuation, present.now)
    return "open" if is_open and instrument.is_listed and present.valuation.value_dates(instrument) else "closed"


def _ladder(depth: dict[str, Any], own: set[tuple[str, Decimal]]) -> list[list[Rung]]:
    """Bids, then asks, each best first."""
    most = max((each["lots"] + each["quoted"] for side in ("bids", "asks") for each in depth[side]), default=1)
    return [
        [
            Rung(
                price := Decimal(each["price"]),
                each["lots"],
                each["quoted"],
                100 * (each["lots"] + each["quoted"]) // most,
                (side, price) in own,
            )
            for each in depth[name]
        ]
        for name, side in (("bids", "buy"), ("asks", "sell"))
    ]
