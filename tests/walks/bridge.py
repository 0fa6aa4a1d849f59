"""The bridge. Its tables have keys and cursors in place of pages, so tests/bridge says who sees what in them."""

from clearing.models import Trade
from portal.bridge.interface import TABLES
from tests.bridge import market
from tests.walks import Routes

QUERIES = {
    "bridge-EXT_ORDERBOOK": "?SECBOARD=TQY1&SECCODE=OKA",
    "bridge-PRICEMOVELIMIT": "?SECBOARD=TQY1&SECCODE=OKA",
    "bridge-ONEORDER": "?ORDERNO=1",
    "bridge-ONENEGDEAL": "?DEALNO=1",
}
# `make` fills these in.
ORDER, NEGDEAL, LEG, REPORT = {}, {}, {}, {}


def make(house):
    market.stage(house)
    for _each in range(2):
        house.offer("A1T", "buy", 1, "16", "OKA_Y0Y1", counterparty="BETA", reference="hush-repo")
        house.offer("B1T", "sell", 1, "16", "OKA_Y0Y1", counterparty="ALFA")
    first, second = Trade.objects.filter(member="ALFA")
    LEG.update(TRADENO=[first.match * 10 + 1], BUYSELL=["S"])
    REPORT["REPORTNO"] = house.do("report_execution", trades=[second.number])["report"]
    NEGDEAL["DEALNO"] = house.offer("A1T", "buy", 1, "15", "OKA_Y0Y1", counterparty="BETA")
    ORDER["ORDERNO"] = house.do("order", trade_account="A1T", instrument="OKA_T1", side="buy", lots=1, price=98)[
        "order"
    ]
    return {}


_OF_A1T = {"TRDACCID": "A1T"}
_SENT = {
    "dealer": {
        "ORDER": market.SPOT,
        "CCP_REPO_ORDER": market.ON_BOOK,
        "NEGDEAL": market.NEGOTIATED,
        "CCP_REPO_NEGDEAL": market.BORROW,
        "CCP_REPO_COMPLEX_NEGDEAL": market.BORROW | {"CPFIRMID": "", "CPACCOUNT": "A2T"},
        "WD_NEGDEAL": NEGDEAL,
        "WD_ORDER_BY_NUMBER": ORDER,
        "WD_ORDERS": {"FIRMID": "ALFA"},
        "REPORT": LEG,
        "WD_REPORT": REPORT,
    },
    "treasurer": {"COMPLEX_TRANSFER": market.TRANSFER},
    "administrator": {
        "SET_BANKACC_FULLCOVERED": {"BANKACCID": "A1", "FULLCOVEREDBUY": "Y"},
        "SET_TRDACC_FULLCOVERED": _OF_A1T | {"FULLCOVEREDSELL": "Y"},
        "SET_HOLD_FCLIMIT2": _OF_A1T | {"SECCODE": "OKA", "LIMIT2SET": "Y", "LIMIT2": 5},
        "SET_RM_PRICERANGE_FIRM": _OF_A1T | {"ASSET": "OKA", "K_USER": "1.5"},
    },
}
ROUTES = Routes(
    make,
    others={f"bridge-{name}" for name in TABLES},
    actions={f"bridge-{name}": (f"alfa.{role}", body) for role, sent in _SENT.items() for name, body in sent.items()},
    queries=QUERIES,
)
