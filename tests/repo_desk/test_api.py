"""REPO by a program. Each answer is also checked against the schema."""

from decimal import Decimal

import pytest

from tests.api.program import Program, error_of
from tests.repo_desk.market import RATE, deal, deposit

TERMS = {"trade_account": "A1T", "instrument": "OKA_1W", "side": "buy", "price": RATE}


@pytest.fixture
def alfa(house):
    return Program("alfa.dealer")


def figures(row, *names):
    return [Decimal(row[name]) for name in names]


def test_the_preview_is_what_the_offer_and_its_trade_then_have(house, alfa):
    terms, beta = TERMS | {"value": "100000", "discount": "5"}, Program("beta.dealer")
    shown = alfa.read("repo/preview/", **terms)
    assert figures(shown["today"], "days", "settlement_price", "book_price", "most_discount") == [7, 100, 92, 30]
    expected = [105, 99_750, Decimal("99889.65"), 5]
    assert figures(shown["deal"], "lots", "value", "buyback", "discount") == expected
    assert [figures(leg, "quantity", "amount") for leg in shown["deal"]["legs"]] == [
        [-1050, 99_750],
        [1050, -expected[2]],
    ]

    number = alfa.do("offers/", terms | {"counterparty": "BETA"})["offer"]
    [incoming] = beta.rows("incoming/")
    beta.do(f"incoming/{number}/accept/", {"trade_account": "B1T"})
    for row in (incoming, *alfa.rows("offers/"), *alfa.rows("trades/")):
        assert figures(row, "lots", "value", "far_value", "discount") == expected
    assert Decimal(shown["levels"][0]["once_traded"]) == house.standing("A1").planned_limit


def test_the_preview_of_a_deposit_has_no_securities_and_that_of_a_complex_deal_two_sides(alfa):
    placed = alfa.read("repo/preview/", **TERMS | {"instrument": "GC_1W", "way": "deposit", "value": "1000"})
    assert [figures(leg, "quantity", "amount") for leg in placed["deal"]["legs"]] == [
        [0, -1000],
        [0, Decimal("1001.40")],
    ]
    both = alfa.read("repo/preview/", **TERMS, way="complex", lots=100, counter_trade_account="A2T")
    [level_1] = [each for each in both["levels"] if each["account"] == "A1"]
    assert (both["refusal"], Decimal(level_1["before"]) - Decimal(level_1["once_traded"])) == (None, Decimal("18.40"))


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"instrument": "USDRUB_TOM"}, "instrument"),
        ({"trade_account": ""}, "trade_account"),
        ({"way": "complex"}, "counter_trade_account"),
        ({"way": "order", "discount": "5"}, "discount"),
    ],
)
def test_a_malformed_preview_names_its_field(alfa, given, field):
    assert [each["field"] for each in alfa.get("repo/preview/", **TERMS | given, lots=1).json()["problems"]] == [field]


def test_a_preview_tells_nothing_of_anothers_account(alfa):
    assert error_of(alfa.get("repo/preview/", instrument="NONE")) == (422, "bad_terms")
    for terms in ({"trade_account": "B1T"}, {"way": "complex", "counter_trade_account": "B1T"}):
        shown = alfa.read("repo/preview/", **TERMS | terms, lots=1)
        assert (
            shown["refusal"]["code"] == alfa.post("offers/", TERMS | {"trade_account": "B1T", "lots": 1}).json()["code"]
        )
        assert "B1" not in {each["account"] for each in shown["levels"]}


def test_what_if_takes_a_value(alfa):
    assert Decimal(alfa.read("what-if/offer/", **TERMS, value="92500")["legs"][1]["amount"]) == 92_000
    [verdict] = alfa.do("what-if/", {"trades": [TERMS | {"value": "92500"}]})["trades"]
    assert figures(verdict, "lots", "value", "discount") == [100, 92_000, 8]


def test_the_ladder_and_the_deposits_are_each_members_own(house, alfa):
    deal(house)
    number, beta = deposit(house), Program("beta.viewer")
    [own], [theirs] = alfa.rows("repo/maturities/"), beta.rows("repo/maturities/")
    assert Decimal(theirs["net"]) == -Decimal(own["net"]) == Decimal("592828.80")
    assert (list(own["securities"]), list(theirs["securities"])) == (["GC", "OKA"], ["OKA"])
    assert alfa.rows("repo/maturities/", account="B1") == Program("gama.viewer").rows("repo/maturities/") == []
    for program, borrower in ((beta, ""), (Program("operator"), "ALFA")):
        assert [(each["number"], each["borrower"]) for each in program.rows("repo/deposits/")] == [(number, borrower)]


def test_a_received_report_names_the_receivers_trades_and_is_answered_with_them(house, alfa):
    (own, theirs), beta = deal(house), Program("beta.dealer")
    sent = alfa.do("execution-reports/", {"trades": [own]})["report"]
    [received] = beta.rows("execution-reports/received/")
    assert (received["number"], received["trades"]) == (sent, [theirs])
    assert Program("gama.dealer").rows("execution-reports/received/") == alfa.rows("execution-reports/received/") == []
    assert error_of(beta.get(f"execution-reports/{sent}/")) == (404, "not_found")
    assert beta.do("execution-reports/", {"trades": received["trades"]})["status"] == "matched"
    assert alfa.read(f"execution-reports/{sent}/")["trades"] == [own]
    assert [(each["part"], each["status"]) for each in alfa.rows("unsettled-legs/")] == [
        (1, "executed"),
        (2, "unsettled"),
    ]


def test_a_rollover_has_its_board_matchref_and_type(house, alfa):
    deal(house, lots=10_001)
    house.run()
    [rollover] = alfa.rows("rollovers/")
    assert [rollover[name] for name in ("form", "board", "matchref", "type")] == ["repo", "TADM", "1", "1"]
