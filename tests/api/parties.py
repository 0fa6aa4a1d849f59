"""Adds those who answer auctions to the usual market."""

AUCTION = {"trade_account": "A1T", "instrument": "USDRUB_TOM", "lots": 1, "seconds": 60}
STREAM = {"trade_account": "LP-1T", "instruments": [{"instrument": "USDRUB_TOM", "asks": [{"price": "81", "lots": 9}]}]}


def make_suppliers(house, *logins):
    for login in logins:
        application = house.do("apply_for_access", username=login, access="supplier")["application"]
        house.do("grant_application", application=application)


def add_provider(house, code="LP", **terms):
    """Its login is as `lp.robot`, and its trade account as LP-1T."""
    house.do("add_provider", code=code, **terms)
    house.do("add_login", username=f"{code.lower()}.robot", member=code, roles=["provider"])
