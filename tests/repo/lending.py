"""`House.usual` with REPO in a share at 100, a bond and a certificate. There is no carry and no fee."""

from clearing.models import Trade

RISK = {
    "rates": [10, 20, 30],
    "limits": [10**6, 10**7],
    "repo_band": [{"days": each, "low": 0, "high": 20} for each in (1, 365)],
}
REPO = {"kind": "repo", "quote": "RUB", "near": "T+0", "tick": "0.01", "fee": 0, "fee_min": 0}
# On Thursday the bond pays 36.40, and 400 of its face value. By Monday 179 days have accrued, at 0.20.
COUPONS = [
    {"start": "2025-09-04", "end": "2026-03-05", "interest": "36.40", "repaid": 400},
    {"start": "2026-03-05", "end": "2026-09-03", "interest": "18.20", "repaid": 600},
]


def stage(house):
    """ALFA and BETA each hold 10,000 OKA and 1,000 OFZ. The pool of GC takes both."""
    house.do("add_login", username="second", roles=["operations"])
    house.do("add_asset", code="OKA", kind="share")
    house.do("add_asset", code="GC", kind="certificate", decimals=2)
    bond = {"asset": "OFZ", "kind": "bond", "face_value": 1000, "matures": "2026-09-03"}
    house.do("import_prices", securities=[bond], schedules=[{"asset": "OFZ", "periods": COUPONS}])
    for asset, price in (("OKA", 100), ("OFZ", "1035.80"), ("GC", 1)):
        publish(house, asset, price)
        for code, terms in (
            ("ON", {"far": "T+1"}),
            ("TN", {"near": "T+1", "far": "T+2"}),
            ("1W", {"far": "1W"}),
            ("OPEN", {"far": "OD10"}),
        ):
            house.do(
                "add_instrument", code=f"{asset}_{code}", base=asset, lot=10 if asset == "OKA" else 1, **REPO | terms
            )
    house.do("set_pool_assets", certificate="GC", assets=["OKA", "OFZ"])
    for account in ("A1", "B1"):
        house.do("deposit", account=account, asset="OKA", amount=10_000)
        house.do("deposit", account=account, asset="OFZ", amount=1000)
    return house


def publish(house, asset, price):
    house.do(
        "publish_risk",
        asset=asset,
        price=price,
        band=[price, price],
        **RISK | ({"rates": [0] * 3} if asset == "GC" else {}),
    )


def repo(house, borrower, lender, instrument, lots=10, rate=0, **terms):
    """A deal between two trade accounts whose members name each other. Returns their trades' numbers."""
    named = {"A": "ALFA", "B": "BETA", "G": "GAMA"}[lender[0]]
    offer = house.offer(borrower, "buy", lots, rate, instrument, counterparty=named, **terms)
    theirs = house.do("accept", offer=offer, trade_account=lender)["trade"]
    return Trade.objects.get(order=offer).number, theirs


def correct(house, verb, **terms):
    number = house.do(verb, "operator", reason="A slip", **terms)["correction"]
    return house.ask("approve_correction", "second", correction=number)


def net(house, account):
    return {day.day: amounts for day, amounts in house.standing(account).account.portfolio.net().items()}
