"""The exchange's market with REPO: in OKA at 100, the bond at 1,040, and a certificate. Every discount is 8 %."""

from clearing.models import Trade
from tests.exchange.trading import RISK, stage

CARRY = [{"days": 1, "rate": 15, "up": 10, "down": 10}]
PARAMETERS = {"OKA": (100, [70, 130]), "OFZ": (1040, [940, 1140]), "GC": (1, [1, 1])}
# Code: security, lot, far date.
REPOS = {
    "OKA_ON": ("OKA", 10, "T+1"),
    "OKA_OPEN": ("OKA", 10, "OD30"),
    "OFZ_4D": ("OFZ", 1, "T+4"),
    "GC_ON": ("GC", 1, "T+1"),
}


def publish(house, asset, **changed):
    price, band = PARAMETERS[asset]
    house.do("publish_risk", **RISK | {"asset": asset, "price": price, "band": band, "carry": CARRY} | changed)


def stage_repo(house):
    """A1 holds 10,000 OKA and 1,000 bonds, and B1 has 5,000,000 certificates for as many roubles."""
    stage(house)
    house.do("add_asset", code="GC", kind="certificate", decimals=2)
    for asset in PARAMETERS:
        publish(house, asset, **{"rates": [0, 0, 0]} if asset == "GC" else {})
    for code, (base, lot, far) in REPOS.items():
        terms = {"kind": "repo", "quote": "RUB", "near": "T+0", "tick": "0.01", "fee": "0.001", "fee_min": 1}
        house.do("add_instrument", code=code, base=base, lot=lot, far=far, **terms)
    house.do("deposit", account="A1", asset="OKA", amount=10_000)
    house.do("deposit", account="A1", asset="OFZ", amount=1000)
    house.do("set_pool_assets", certificate="GC", assets=["RUB", "OKA"])
    house.do("add_to_pool", account="B1", certificate="GC", asset="RUB", amount=5_000_000)
    return house


def lend(house, instrument, lots, rate="14.6", borrower="A1T", **terms):
    """BETA lends to ALFA, and each names the other. Returns ALFA's trade and BETA's."""
    offer = house.offer(borrower, "buy", lots, rate, instrument, counterparty="BETA", **terms)
    lenders = house.do("accept", offer=offer, trade_account="B1T")["trade"]
    return Trade.objects.get(order=offer).number, lenders
