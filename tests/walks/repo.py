"""REPO and deposits, execution reports, general collateral, and an account's choices for settlement."""

from tests.repo_desk.market import RATE, add_bond, deal, deposit, offer, stage
from tests.walks import BOTH, MARKUP, MEMBERS, Pages, Registers, Routes, Rule

UNREPORTED = 2  # ALFA's side of the market's first match
POOLED = {"account": "A1", "certificate": "GC", "asset": "OKA", "amount": "10"}
CHOICES = {"prolongation": "trades", "from_t0": "whole"}
TERMS = {"trade_account": "A1T", "instrument": "OKA_1W", "side": "buy", "lots": "1", "price": RATE}


def make(house, words="hush-repo"):
    stage(house)
    unreported, sent, answered = (deal(house, reference=words) for _each in range(3))
    assert unreported[0] == UNREPORTED
    deal(add_bond(house), instrument="OFZ_1W")
    house.do("report_execution", trades=[answered[1]])
    house.do("add_to_pool", **POOLED | {"amount": 1000})
    house.do("transfer_position", account="A1", asset="OKA", amount=5, to="t0", reference=words)
    house.do("set_borrowing", asset="OKA", most=1000, lender="A1")
    deposit(house, "A1T", "B1T", reference=words)
    offer(house, "B1T", "sell", "ALFA", lots=7)
    offer(house, lots=9, reference=words)
    house.do("order", **TERMS)
    house.do("order", **TERMS | {"trade_account": "G1T", "side": "sell", "price": 8})
    opened = deal(house, instrument="OKA_OPEN")[0]
    report = house.do("report_execution", trades=[sent[0]])["report"]
    return {"account": "A1", "asset": "OKA_1W", "trade": opened, "report": report}


PAGES = Pages(
    make,
    {
        "repo": Rule(BOTH),
        "repo-book": Rule(BOTH, "asset"),
        "repo-preview": Rule(MEMBERS, "asset"),
        "maturities": Rule(BOTH),
        "call-repo": Rule(MEMBERS, "trade", "dealer", {}),
        "repo-income": Rule(BOTH),
        "repo-deposits": Rule(BOTH),
        "execution": Rule(BOTH),
        "report-execution": Rule(MEMBERS, role="dealer", sent={"trades": UNREPORTED}),
        "withdraw-execution-report": Rule(MEMBERS, "report", "dealer", {}),
        "certificates": Rule(BOTH),
        "add-to-pool": Rule(MEMBERS, role="treasurer", sent=POOLED),
        "take-from-pool": Rule(MEMBERS, role="treasurer", sent=POOLED),
        "settlement-choices": Rule(BOTH, "account", "administrator", CHOICES),
    },
    ["hush-repo"],
)


ROUTES = Routes(
    make,
    published={"pools", "repo-preview"},
    own={
        *("repo-deposits", "repo-income", "unsettled-legs", "execution-reports", "execution-report"),
        *("pools-holdings", "pools-issues", "positions-transfers"),
    },
    houses={"borrowings"},
    others={"repo-maturities", "execution-reports-received"},
    queries={"repo-preview": "?instrument=OKA_1W"},
    actions={
        "repo-complex": ("alfa.dealer", TERMS | {"counter_trade_account": "A2T"}),
        "repo-deposits": (
            "alfa.dealer",
            {"trade_account": "A1T", "instrument": "GC_1W", "amount": "100", "rate": RATE},
        ),
        "trade-call": ("alfa.dealer", {}),
        "execution-reports": ("alfa.dealer", {"trades": [UNREPORTED]}),
        "execution-report-withdraw": ("alfa.dealer", {}),
        "pools": ("operator", {"certificate": "GC", "assets": ["OKA"]}),
        "pools-add": ("alfa.treasurer", POOLED),
        "pools-take": ("alfa.treasurer", POOLED),
        "account-settlement-choices": ("alfa.administrator", CHOICES),
        "borrowings": ("operator", {"asset": "OKA", "most": "5"}),
    },
)

ADDED = {"certificatepool", "borrowing"}
READ = {"income", "executionreport", "reportedleg", "poolholding", "certificateissue", "t0transfer"}
REGISTERS = Registers(lambda house: make(house, MARKUP), READ, ADDED, ADDED)
