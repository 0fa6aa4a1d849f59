"""Static parameters."""

from tests.walks import HOUSE, Pages, Routes, Rule


def make(house, reason="Committee's decision"):
    house.do("add_asset", code="SBER", kind="share")
    house.do("set_static_parameters", "risk", kind="share", values={"q": "3.5"}, reason=reason)
    house.do("set_static_parameters", "risk", asset="SBER", values={"lk1": "100", "lk2": "500"}, reason=reason)
    return {"asset": "SBER", "kind": "share"}


PAGES = Pages(
    make,
    {
        **dict.fromkeys(["static-parameters", "static-versions", "static-table"], Rule(HOUSE)),
        "static-kind": Rule(HOUSE, "kind"),
        "static-asset": Rule(HOUSE, "asset"),
        "confirm-static-table": Rule(HOUSE, sent={}),
    },
)
ROUTES = Routes(
    make,
    houses={"static-parameters", "static-versions"},
    others={"static-asset", "static-kind"},
    actions={
        "static-parameters": ("risk", {"asset": "SBER", "values": {"h": "1", "lk1": None}}),
        "static-parameters-together": ("risk", {"assets": {"SBER": {"n": 3}, "USD": {"is_computed": True}}}),
    },
)
