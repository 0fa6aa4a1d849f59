"""`House.usual` with a share, OKA at 100 in lots of 10, and a bond. Neither has any carry or fee."""

from clearing.commands import submit
from clearing.rules.roles import SYSTEM
from tests.house import command

RISK = {"rates": [10, 20, 30], "limits": [10**6, 10**7]}
SPOT = {"kind": "spot", "quote": "RUB", "near": "T+1", "tick": "0.01", "fee": 0, "fee_min": 0}
# Half of the face value is repaid with the first coupon. On 3 March, 180 of its 182 days have run.
COUPONS = [
    {"start": "2025-09-04", "end": "2026-03-05", "interest": "40.64", "repaid": 500},
    {"start": "2026-03-05", "end": "2026-03-10", "interest": "0.56", "repaid": 500},
]


def stage(house):
    house.do("add_asset", code="OKA", kind="share")
    house.do("publish_risk", asset="OKA", price=100, band=[70, 130], **RISK)
    house.do("add_instrument", code="OKA_T1", base="OKA", lot=10, **SPOT)
    bond = {"asset": "OFZ", "kind": "bond", "isin": "RU000A0JS3W6", "face_value": 1000, "matures": "2026-03-10"}
    house.do("import_prices", securities=[bond], schedules=[{"asset": "OFZ", "periods": COUPONS}])
    house.do("publish_risk", asset="OFZ", price=1040, band=[940, 1140], **RISK)
    house.do("add_instrument", code="OFZ_T1", base="OFZ", lot=1, **SPOT)
    return house


def order(trade_account, side, lots=1, price=100, instrument="OKA_T1", **terms):
    return command(
        "order", trade_account=trade_account, instrument=instrument, side=side, lots=lots, price=price, **terms
    )


def send(*terms, by=SYSTEM, **more):
    return submit(order(*terms, **more), by)


def place(*terms, **more):
    """The order's number."""
    return send(*terms, **more).or_raise()["order"]


def trade(buyer, seller, *terms, **more):
    return place(seller, "sell", *terms, **more), place(buyer, "buy", *terms, **more)


def code_of(answer):
    return answer.refusal and answer.refusal.code
