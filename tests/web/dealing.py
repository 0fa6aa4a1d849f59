"""Suppliers and providers for the usual market."""


def grant_supplier(house, login):
    house.do("grant_application", **house.do("apply_for_access", username=login, access="supplier"))


def add_provider(house, **terms):
    """PROV asks 80.05 for 10 lots and 80.10 for 20 more, and bids 80 for 10."""
    account = house.do("add_provider", code="PROV", name="Outside Markets", **terms)["trade_account"]
    house.do("add_login", username="prov.provider", member="PROV", roles=["provider"])
    asks = [{"price": "80.05", "lots": 10}, {"price": "80.10", "lots": 20}]
    prices = {"instrument": "USDRUB_TOM", "bids": [{"price": "80", "lots": 10}], "asks": asks}
    house.do("stream_quotes", "prov.provider", trade_account=account, instruments=[prices], seconds=300)
