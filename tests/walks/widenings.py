"""An asset's page, widenings and band alerts."""

from risk.tasks.monitoring import watch_bands
from tests.house import MONDAY
from tests.walks import BOTH, HOUSE, MARKUP, Pages, Registers, Routes, Rule

UP = {"asset": "USD", "side": "up", "reason": "Bids press on the band"}


def make(house, reason="Asks press on the band"):
    """The lower bound has been widened on an alert, and another waits on the upper."""
    house.offer("A1T", "buy", 10, "83.90")
    house.offer("B1T", "sell", 10, "76.10")
    watch_bands()
    house.clock(f"{MONDAY} 10:01")
    watch_bands()
    house.do("widen", by="risk", asset="USD", side="down", reason=reason)
    return {"asset": "USD"}


PAGES = Pages(
    make,
    {
        "asset": Rule(BOTH, "asset"),
        "widenings": Rule(BOTH),
        "widen": Rule(HOUSE, "asset", sent=UP),
        "dismiss-band-alert": Rule(HOUSE, "asset", sent=UP),
    },
)
ROUTES = Routes(
    make,
    published={"widenings", "parameters-workings"},
    houses={"band-alerts"},
    others={"widenings-preview"},
    actions={"band-alerts-dismiss": ("risk", UP), "widenings": ("risk", UP)},
    queries={"widenings-preview": "?asset=USD&side=up"},
)
REGISTERS = Registers(lambda house: make(house, MARKUP), {"widening", "bandalert"})
