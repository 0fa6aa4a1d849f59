"""`House.usual` with REPO in a share and in a certificate. Neither has any carry, and only the week's a fee.

OKA is 100, in lots of 10. Its S1 of 10 gives a discount of 8 %, so a lot raises 920. At 7.3 % a day earns 0.02 %.
"""

from clearing.models import Trade
from tests.exchange.trading import COUPONS, RISK

BAND = [{"days": 1, "low": 0, "high": 20}, {"days": 365, "low": 0, "high": 20}]
REPO = {"kind": "repo", "quote": "RUB", "near": "T+0", "tick": "0.01", "fee": 0, "fee_min": 0}
RATE = "7.3"


def stage(house):
    house.do("add_asset", code="OKA", kind="share", name="Oka Savings")
    house.do(
        "publish_risk",
        asset="OKA",
        price=100,
        rates=[10, 20, 30],
        limits=[10**6, 10**7],
        band=[70, 130],
        repo_band=BAND,
    )
    house.do("add_instrument", code="OKA_1W", base="OKA", lot=10, far="1W", **REPO | {"fee": "0.01"})
    house.do("add_instrument", code="OKA_ON", base="OKA", lot=10, far="T+1", **REPO)
    house.do("add_instrument", code="OKA_OPEN", base="OKA", lot=10, far="OD90", **REPO)
    house.do("add_asset", code="GC", kind="certificate")
    house.do("publish_risk", asset="GC", price=1, rates=[0, 0, 0], limits=[0, 0], band=[1, 1], repo_band=BAND)
    house.do("add_instrument", code="GC_1W", base="GC", lot=1, far="1W", **REPO)
    house.do("set_pool_assets", certificate="GC", assets=["OKA", "RUB"])
    house.do("deposit", account="A1", asset="OKA", amount=100_000)
    return house


def add_bond(house):
    """On 2 March it is 1,040 with 39.97 of interest. On the 5th it pays 40.64 and half of its face value."""
    bond = {"asset": "OFZ", "kind": "bond", "isin": "RU000A0JS3W6", "face_value": 1000, "matures": "2026-03-10"}
    house.do("import_prices", securities=[bond], schedules=[{"asset": "OFZ", "periods": COUPONS}])
    house.do("publish_risk", asset="OFZ", price=1040, band=[940, 1140], repo_band=BAND, **RISK)
    house.do("add_instrument", code="OFZ_1W", base="OFZ", lot=1, far="1W", **REPO)
    return house


def offer(house, account="A1T", side="buy", to="BETA", instrument="OKA_1W", **terms):
    terms = {"lots": 100, "price": RATE} | terms
    return house.do("offer", trade_account=account, instrument=instrument, side=side, counterparty=to, **terms)["offer"]


def deal(house, side="buy", **terms):
    """Between ALFA, whose side it is, and BETA. Returns their trades' numbers."""
    theirs = offer(house, "B1T", "sell" if side == "buy" else "buy", "ALFA", **terms | {"reference": ""})
    own = house.do("accept", offer=theirs, trade_account="A1T", reference=terms.get("reference", ""))["trade"]
    return own, Trade.objects.get(order=theirs).number


def deposit(house, lender="B1T", borrower="A1T", amount=500_000, **terms):
    house.do("add_to_pool", account=borrower[:2], certificate="GC", asset="RUB", amount=amount)
    house.do("order", trade_account=borrower, instrument="GC_1W", side="buy", value=amount, price=RATE)
    placed = house.do("place_deposit", trade_account=lender, instrument="GC_1W", amount=amount, rate=RATE, **terms)
    return placed["trades"][0]
