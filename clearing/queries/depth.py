"""An order book as everyone may see it: lots by price, with no names and nothing that icebergs hide."""

from collections.abc import Sequence
from datetime import datetime

from clearing.models import sql
from clearing.queries.changes import Change
from clearing.rules.instruments import Side
from clearing.rules.money import as_text

LEVELS = 20


def depths(instruments: Sequence[str], now: datetime, *writes: sql.Call, levels: int = LEVELS) -> list[Change]:
    """Best prices first, once the `writes` are made. `quoted` lots are providers', and not firm."""
    found: dict[str, Change] = {code: {"kind": "book", "id": code, "bids": [], "asks": []} for code in instruments}
    for code, side, price, lots, quoted in sql.run(*writes, sql.READ_DEPTH(list(instruments), now, levels)):
        level = {"price": as_text(price), "lots": int(lots), "quoted": int(quoted)}
        found[code]["bids" if side == Side.BUY else "asks"].append(level)
    return list(found.values())
