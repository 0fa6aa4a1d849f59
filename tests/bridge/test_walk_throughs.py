"""Each walk-through of OPS, as a broker's system sees it."""

from decimal import Decimal

import pytest

from tests.api.program import error_of
from tests.bridge.market import BORROW, LEND, NEGOTIATED, ON_BOOK, SPOT, TERMS, TRANSFER, publish, settle
from tests.bridge.terminal import columns, has
from tests.day.eventful import advance

GAPS = " " * 12
MONDAY, TUESDAY = "2026-03-02", "2026-03-03"


@pytest.fixture
def alfa(connect):
    return connect("alfa.robot")


@pytest.fixture
def beta(connect):
    return connect("beta.robot")


def deal(alfa, beta, **terms):
    alfa.transact("CCP_REPO_NEGDEAL", BORROW | terms)
    beta.transact("CCP_REPO_NEGDEAL", LEND | terms)


def report_of(legs, **more):
    keys = {name: [leg[name] for leg in legs] for name in ("TRADENO", "BUYSELL")}
    return keys | {"NUMTRADES": f"{len(legs):02}", "CLEARINGTYPE": "M"} | more


def limit_of(firm, account):
    return Decimal(firm.row("POSITIONS", TAG="UTSL", BANKACCID=account)["CURRENTPOS"])


def test_a_negotiated_repo(alfa, beta):
    blank = {"ACCEPTEDQUOTENO": GAPS, "ACCEPTEDORDERNO": GAPS, "REPOORDERVALUE": GAPS, "DISCOUNT": ""}
    sent = alfa.transact("CCP_REPO_NEGDEAL", BORROW | blank, SETTLECODE="Y0", REPOTERM=1, BROKERREF="mine")["DEALNO"]
    for firm in (alfa, beta):
        row = firm.row("NEGDEALS")
        assert has(row, TERMS | {"DEALNO": sent, "FIRMID": "ALFA", "CPFIRMID": "BETA", "STATUS": "O", "BUYSELL": "B"})
        # 1,000 × 92, and 16 per cent of that for one day of 365.
        figures = {"REPOVALUE": "92000.00", "REPO2VALUEBALANCE": "92040.33", "STARTDISCOUNT": "8.00", "REPOTERM": 1}
        assert has(row, figures | {"REPOENTRY": "8"})
        firm.parameters["ONENEGDEAL"] = {"DEALNO": sent}
        assert firm.row("ONENEGDEAL") == row
    assert has(alfa.row("NEGDEALS"), {"ACCOUNT": "A1T", "BROKERREF": "mine", "USERID": "alfa.robot"})
    assert not {"ACCOUNT", "BANKACCID", "BROKERREF", "USERID"} & set(beta.row("NEGDEALS"))

    answer = beta.transact("CCP_REPO_NEGDEAL", LEND, ACCEPTEDORDERNO=f"{sent:012}", REPOORDERVALUE="92000")["DEALNO"]
    assert columns(alfa.table("NEGDEALS", DEALNO=sent) + beta.table("NEGDEALS"), "STATUS") == [("M",)] * 3
    first = alfa.table("TRADES")[0]["TRADENO"]
    for firm, order, sides in ((alfa, sent, "BSB"), (beta, answer, "SBS")):
        trades = firm.table("TRADES")
        assert columns(trades, "TRADENO TRADETYPE PARENTTRADENO SETTLECODE SETTLEDATE PRICE VALUE COMMISSION") == [
            (first, "I", None, "Y0", MONDAY, "16.00", "92000.00", "9.20"),
            (first + 1, "J", first, "Y0", MONDAY, "92.000000", "92000.00", "9.20"),
            (first + 2, "j", first, "Y1", TUESDAY, "92.040330", "92040.33", None),
        ]
        assert columns(trades, "ORDERNO BUYSELL") == [(order, side) for side in sides]
        assert columns(firm.table("ALL_TRADES"), "TRADENO PRICE BUYSELL") == [(first, "16.00", "S")]
    assert columns(alfa.table("RM_HOLD"), "DATE DEBIT CREDIT") == [(MONDAY, "1000", "0"), (TUESDAY, "0", "1000")]
    assert columns(alfa.table("RM_POSN"), "DATE VALUE") == [(MONDAY, "91990.80"), (TUESDAY, "-92040.33")]


def test_with_no_number_the_earliest_of_equal_orders_is_taken(alfa, beta):
    by_value = {"QUANTITY": GAPS, "REPOORDERVALUE": "92500"}  # 100 lots and a part of one
    sent = [alfa.transact("CCP_REPO_NEGDEAL", BORROW | by_value)["DEALNO"] for _ in range(2)]
    assert columns(beta.table("NEGDEALS"), "REPOENTRY QUANTITY REPOVALUE") == [("7", 100, "92000.00")] * 2
    beta.transact("CCP_REPO_NEGDEAL", LEND | by_value)
    assert columns(beta.table("NEGDEALS", FIRMID="ALFA"), "DEALNO STATUS") == [(sent[0], "M"), (sent[1], "O")]


def test_withdrawal_and_rejection(alfa, beta):
    for firm, status in ((alfa, "W"), (beta, "F")):
        sent = alfa.transact("CCP_REPO_NEGDEAL", BORROW, DISCOUNT="12.5")
        assert has(beta.row("NEGDEALS", **sent), {"STATUS": "O", "REPOVALUE": "87500.00"})
        firm.transact("WD_NEGDEAL", sent)
        assert [each.row("NEGDEALS", **sent)["STATUS"] for each in (alfa, beta)] == [status] * 2
        assert error_of(beta.ask("CCP_REPO_NEGDEAL", LEND, ACCEPTEDORDERNO=sent["DEALNO"])) == (409, "not_open")
    assert alfa.table("TRADES") == []


def test_a_complex_deal(market, alfa):
    market.do("add_client", member="ALFA", code="ZED")
    market.open_account("A4", parent="A1", client="ZED")
    market.do("allocate", account="A4", asset="RUB", amount=100_000)
    other = {"CPFIRMID": "ALFA", "CPACCOUNT": "A4T", "CPCLIENTCODE": "ZED", "CPBROKERREF": "theirs"}
    made = alfa.transact("CCP_REPO_COMPLEX_NEGDEAL", BORROW | other)
    assert columns(alfa.table("NEGDEALS"), "DEALNO STATUS BUYSELL ACCOUNT CLIENTCODE BROKERREF") == [
        (made["DEALNO"], "M", "B", "A1T", None, None),
        (made["CPDEALNO"], "M", "S", "A4T", "ZED", "theirs"),
    ]
    for account, sides in (("A1T", "BSB"), ("A4T", "SBS")):
        assert columns(alfa.table("TRADES", ACCOUNT=account), "TRADETYPE BUYSELL") == list(
            zip("IJj", sides, strict=True)
        )
    assert len(alfa.table("ALL_TRADES")) == 1


def test_execution_reports_are_withdrawn_and_matched(market, alfa, beta):
    market.clock(f"{MONDAY} 16:10")
    deal(alfa, beta)
    deal(alfa, beta, QUANTITY=7)
    assert (
        columns(alfa.table("USTRADES"), "TYPE STATUS CLEARINGTIME")
        == [("J", "U", "19:00:00"), ("j", "U", "17:00:00")] * 2
    )

    def first_legs(firm):
        return columns(firm.table("USTRADES", TYPE="J"), "STATUS REPORTNO CPREPORTNO")

    ours = report_of(alfa.table("USTRADES", TYPE="J"))
    sent = alfa.transact("REPORT", ours)["REPORTNO"]
    assert (first_legs(alfa), first_legs(beta)) == ([("P", sent, None)] * 2, [("U", None, sent)] * 2)
    for firm in (alfa, beta):
        assert columns(firm.table("REPORTS"), "FIRMID CPFIRMID STATUS NUMTRADES") == [("ALFA", "BETA", "O", 2)]
    assert (alfa.row("REPORTS")["TRDACCID"], beta.row("REPORTS").get("TRDACCID")) == ("A1T", None)

    assert error_of(beta.ask("WD_REPORT", REPORTNO=sent)) == (404, "not_found")
    alfa.transact("WD_REPORT", REPORTNO=sent)
    for firm in (alfa, beta):
        assert (first_legs(firm), firm.row("REPORTS")["STATUS"]) == ([("U", None, None)] * 2, "W")

    sent = alfa.transact("REPORT", ours)["REPORTNO"]
    answer = beta.transact("REPORT", report_of(beta.table("USTRADES", CPREPORTNO=sent)))["REPORTNO"]
    assert (first_legs(alfa), first_legs(beta)) == ([("M", sent, answer)] * 2, [("M", answer, sent)] * 2)
    for firm in (alfa, beta):
        assert columns(firm.table("REPORTS"), "STATUS") == [("W",), ("M",), ("M",)]
        assert columns(firm.table("USTRADES"), "STATUS CLEARINGTIME") == [("M", "17:00:00"), ("U", "17:00:00")] * 2


def test_an_urgent_report_settles_either_leg_at_once(market, alfa, beta):
    deal(alfa, beta)
    assert error_of(alfa.ask("REPORT", report_of(alfa.table("USTRADES", TYPE="j")))) == (409, "not_open")
    for day, leg, shares, roubles in ((MONDAY, "J", "9000", "10092000.00"), (TUESDAY, "j", "10000", "9999959.67")):
        market.clock(f"{day} 11:00")
        for firm in (alfa, beta):
            firm.transact("REPORT", report_of(firm.table("USTRADES", TYPE=leg), CLEARINGTYPE="S"))
        assert has(alfa.row("USTRADES", TYPE=leg), {"STATUS": "M", "SETTLETIME": "11:00:00"})
        assert columns(beta.table("REPORTS"), "STATUS REPORTKIND") == [("M", "S")] * 2
        assert alfa.row("ACCOUNT_BALANCE", ACCOUNT="A1T", SECCODE="OKA")["CURRENTPOS"] == shares
        assert alfa.row("POSITIONS", BANKACCID="A1", TAG="UTSR")["CURRENTPOS"] == roubles


def test_with_no_report_a_trade_settles_in_the_first_pool(market, alfa, beta):
    deal(alfa, beta)

    def shares():
        return columns(alfa.table("ACCOUNT_BALANCE", SECCODE="OKA"), "OPENBAL CURRENTPOS SETTLEBAL")

    assert (shares(), alfa.table("TRADETIME")) == ([("10000", "10000", "9000")], [])
    settle(market, f"{MONDAY} 17:00")
    assert columns(alfa.table("USTRADES"), "TYPE STATUS") == [("J", "M"), ("j", "U")]
    assert shares() == [("9000", "9000", "9000")]
    assert columns(beta.table("TRADETIME"), "TIME TYPE") == [("17:00:00", "I"), ("17:00:00", "T")]


def test_a_repo_on_the_book(alfa, beta):
    resting = alfa.transact("CCP_REPO_ORDER", ON_BOOK, MKTLIMIT="L", SPLITFLAG="S", IMMCANCEL=" ")
    alfa.parameters["ONEORDER"] = resting
    assert alfa.row("ONEORDER")["BALANCE"] == 100
    assert columns(beta.table("EXT_ORDERBOOK"), "BUYSELL PRICE QUANTITY") == [("B", "16.00", 100)]
    lend = ON_BOOK | {"ACCOUNT": "B1T", "BUYSELL": "S"}
    assert error_of(beta.ask("CCP_REPO_ORDER", lend, PRICE="0")) == (422, "price_band")  # 0 is a rate
    beta.transact("CCP_REPO_ORDER", lend, QUANTITY=101, IMMCANCEL="N")
    beta.transact("CCP_REPO_ORDER", lend, PRICE=" " * 17, QUANTITY="", ORDERVALUE="36800")  # 40 × 920
    assert columns(beta.table("ORDERS"), "STATUS MKTLIMIT PRICE BALANCE") == [
        ("C", "L", "16.00", 101),
        ("M", "M", None, 0),
    ]
    assert has(alfa.row("ORDERS"), resting | {"STATUS": "O", "QUANTITY": 100, "BALANCE": 60})
    assert alfa.row("ONEORDER") == alfa.row("ORDERS")
    for firm in (alfa, beta):
        assert columns(firm.table("TRADES"), "TRADETYPE SECBOARD QUANTITY VALUE CPFIRMID") == [
            ("G", "R0Y1", 40, "36800.00", None),
            ("H", "R0Y1", 40, "36800.00", None),
            ("h", "R0Y1", 40, "36816.13", None),
        ]
        assert firm.row("ALL_TRADES")["TRADENO"] == firm.row("TRADES", TRADETYPE="G")["TRADENO"]
    assert has(
        beta.row("SECURITIES", SECBOARD="R0Y1", SECCODE="OKA"), {"BID": "16.00", "BIDDEPTH": 60, "LAST": "16.00"}
    )

    alfa.transact("WD_ORDER_BY_NUMBER", resting)
    assert (alfa.row("ORDERS")["STATUS"], beta.table("EXT_ORDERBOOK")) == ("W", [])
    repo, spot = alfa.transact("CCP_REPO_ORDER", ON_BOOK)["ORDERNO"], alfa.transact("ORDER", SPOT)["ORDERNO"]
    for other in ({"BUYSELL": "S"}, {"ACCOUNT": "A2T"}, {"CLIENTCODE": "ZED"}, {"TRADERID": "alfa.dealer"}):
        assert alfa.transact("WD_ORDERS", other) == {"ORDERS": []}
    assert alfa.transact("WD_ORDERS", SECBOARD="R0Y1", SECCODE="OKA", BUYSELL="B", ACCOUNT="A1T") == {"ORDERS": [repo]}
    assert alfa.transact("WD_ORDERS") == {"ORDERS": [spot]}
    assert columns(alfa.table("ORDERS"), "STATUS") == [("W",)] * 3


def test_t_plus_trades_on_the_book_and_by_negotiation(alfa, beta):
    alfa.transact("ORDER", SPOT, HIDDEN=15)
    beta.transact("ORDER", SPOT, ACCOUNT="B1T", BUYSELL="S", MKTLIMIT="M", PRICE="0", QUANTITY=8)
    assert has(alfa.row("ORDERS"), {"QUANTITY": 5, "HIDDEN": 15, "BALANCE": 12})
    sent = alfa.transact("NEGDEAL", NEGOTIATED)["DEALNO"]
    beta.transact("NEGDEAL", NEGOTIATED, ACCOUNT="B1T", BUYSELL="S", CPFIRMID="ALFA", ACCEPTEDORDERNO=sent)
    trades = alfa.table("TRADES", SETTLECODE="Y1", SETTLEDATE=TUESDAY, PRICE="99.00")
    assert sum(each["QUANTITY"] for each in trades if has(each, {"TRADETYPE": "T", "SECBOARD": "TQY1"})) == 8
    assert has(trades[-1], {"TRADETYPE": "N", "SECBOARD": "PTEQ", "VALUE": "4950.00", "CPFIRMID": "BETA"})
    assert has(alfa.row("RM_HOLD"), {"CREDIT": "130", "VALUEBUY": "120"})


def test_income_passes_by_technical_trades(market, alfa, beta):
    """On Thursday OFZ pays a coupon of 40.64 and repays 500, and OKA's dividend of 3 passes."""
    market.do("record_dividend", asset="OKA", record_date="2026-03-04", amount=3)
    deal(alfa, beta, SECCODE="OFZ", SETTLECODE="Y0/1W", QUANTITY=10, BROKERREF="bond")
    deal(alfa, beta, SETTLECODE="Y0/1W", BROKERREF="share")
    bond, share = (str(each["TRADENO"]) for each in alfa.table("TRADES", TRADETYPE="I"))
    assert has(
        alfa.row("SECURITIES", SECBOARD="PSRP", SECCODE="OKA"), {"DIVIDENDVALUE": "3", "DIVIDENDDATE": "2026-03-04"}
    )
    assert alfa.row("POSITIONS", TAG="RFND")["CURRENTPOS"] == "5406.40"
    advance(market, "2026-03-05 10:00")
    for firm, code, side, other, total in ((alfa, "ALFA", "S", "B", "8406.40"), (beta, "BETA", "B", "S", "-8406.40")):
        trades = firm.table("TRADES", SECBOARD="RFND", TRADETYPE="L", SETTLECODE="W0", QUANTITY=0, BUYSELL=side)
        assert sorted(columns(trades, "VALUE EXTREF")) == [("3000.00", share), ("406.40", bond), ("5000.00", bond)]
        own = firm.table("NEGDEALS", FIRMID=code, CPFIRMID="@CCP", BUYSELL=side, STATUS="M")
        assert columns(own, "DEALNO") == columns(trades, "ORDERNO")
        assert sorted(columns(own, "VALUE BROKERREF")) == [
            ("3000.00", "DIVIDEND_PAYMENT"),
            ("406.40", "COUPON_PAYMENT"),
            ("5000.00", "PRINCIPAL_PAYMENT"),
        ]
        houses = firm.table("NEGDEALS", FIRMID="@CCP", CPFIRMID=code, BUYSELL=other)
        assert sorted(columns(houses, "MATCHREF VALUE BROKERREF")) == [
            ("5", "406.40", "bond"),
            ("6", "5000.00", "bond"),
            ("7", "3000.00", "share"),
        ]
        assert firm.row("POSITIONS", TAG="RFND")["CURRENTPOS"] == total
    advance(market, "2026-03-05 21:00")
    assert alfa.table("POSITIONS", TAG="RFND") == []


def test_transfers(alfa):
    assert has(alfa.row("TRDACC", TRDACCID="A1T"), {"FIRMUSE": "U", "MAINTRDACCID": "A1:T0", "BANKACCID": "A1"})
    before = limit_of(alfa, "A1")
    out = alfa.transact("COMPLEX_TRANSFER", TRANSFER, BROKERREF="out")
    alfa.transact("COMPLEX_TRANSFER", TRANSFER, SECCODE="RUB", QUANTITY=5000)
    alfa.transact("COMPLEX_TRANSFER", TRANSFER, SECCODE="RUB", QUANTITY=1000, BUYSELL="B")
    assert limit_of(alfa, "A1") == before - 300 * 90 - 4000
    assert columns(alfa.table("SECTRANSFERS", STATUS="M", ACCOUNT="A1:T0"), "SECCODE BUYSELL QUANTITY") == [
        ("OKA", "B", 300),
        ("RUB", "B", 5000),
        ("RUB", "S", 1000),
    ]
    assert columns(alfa.table("TRADES", **out), "TRADETYPE SECBOARD BUYSELL BROKERREF") == [
        ("F", "TRAN", side, "out") for side in "BS"
    ]
    assert columns(alfa.table("ACCOUNT_BALANCE", SECCODE="OKA"), "ACCOUNT OPENBAL CURRENTPOS") == [
        ("A1:T0", "0", "300"),
        ("A1T", "10000", "9700"),
    ]
    assert alfa.row("FIRM_HOLDING_TOTAL", SECCODE="OKA")["CURRENTPOS"] == "10000"
    assert columns(alfa.table("POSITIONS", BANKACCID="A1")[::2], "TAG OPENBAL CURRENTPOS") == [
        ("EQTV", "0.00", "4000.00"),
        ("UTSR", "10000000.00", "9996000.00"),
    ]
    assert error_of(alfa.ask("COMPLEX_TRANSFER", TRANSFER, SECCODE="RUB", QUANTITY="10.50")) == (400, "malformed")
    assert error_of(alfa.ask("COMPLEX_TRANSFER", TRANSFER, BUYSELL="B", QUANTITY=301)) == (422, "not_covered")


def called(market, alfa, beta):
    """A5 has 15,000 RUB in collateral and 30,000 on T0. It buys 1,000 OKA at 100, which falls to 80 overnight."""
    market.open_account("A5", member="ALFA")
    market.do("deposit", account="A5", asset="RUB", amount=45_000)
    alfa.transact("COMPLEX_TRANSFER", TRANSFER, ACCOUNT="A5T", CPACCOUNT="A5:T0", SECCODE="RUB", QUANTITY=30_000)
    alfa.transact("ORDER", SPOT, ACCOUNT="A5T", PRICE="100", QUANTITY=100)
    beta.transact("ORDER", SPOT, ACCOUNT="B1T", BUYSELL="S", PRICE="100", QUANTITY=100)
    advance(market, f"{TUESDAY} 06:00")
    publish(market, 80)
    assert has(alfa.row("POSITIONS", BANKACCID="A5", TAG="UTSL"), {"CURRENTPOS": "-13000.00", "MARGINCALL": "0.00"})
    advance(market, f"{TUESDAY} 10:00")


def test_a_margin_call_is_met(market, alfa, beta):
    called(market, alfa, beta)
    # 15,000 − 100,000 + 1,000 × 80 × 0.9.
    assert alfa.row("POSITIONS", BANKACCID="A5", TAG="UTSL")["MARGINCALL"] == "13000.00"
    assert error_of(alfa.ask("ORDER", SPOT, ACCOUNT="A5T", PRICE="80")) == (422, "limit")
    alfa.transact("ORDER", SPOT, ACCOUNT="A5T", BUYSELL="S", PRICE="80")
    pay = TRANSFER | {"ACCOUNT": "A5T", "CPACCOUNT": "A5:T0", "BUYSELL": "B", "SECCODE": "RUB"}
    for amount, limit, call in ((10_000, "-3000.00", "3000.00"), (3000, "0.00", "0.00")):
        alfa.transact("COMPLEX_TRANSFER", pay, QUANTITY=amount)
        assert has(alfa.row("POSITIONS", BANKACCID="A5", TAG="UTSL"), {"CURRENTPOS": limit, "MARGINCALL": call})


def test_a_margin_call_that_is_not_met_brings_closing_trades(market, alfa, beta):
    called(market, alfa, beta)
    assert alfa.row("BANKACC", BANKACCID="A5")["DEFAULTER"] == "N"
    market.clock(f"{TUESDAY} 17:30")
    assert alfa.row("BANKACC", BANKACCID="A5")["DEFAULTER"] == "Y"
    assert error_of(alfa.ask("ORDER", SPOT, ACCOUNT="A5T", BUYSELL="S", PRICE="80")) == (403, "not_admitted")
    market.do("publish_risk", asset="OKA", price=80, band=[76, 84], rates=[10] * 3, limits=[10**6] * 2)
    market.do("balance_account", account="A5", quantities={"OKA": 400})
    closing = {"SECBOARD": "CLOS", "SETTLECODE": "Y1", "BUYSELL": "S", "QUANTITY": 400, "CPFIRMID": "@CCP"}
    assert alfa.row("TRADES", **closing)["ORDERNO"] == alfa.row("NEGDEALS", **closing)["DEALNO"]


@pytest.mark.parametrize(
    ("form", "board", "types", "sides"), [("repo", "TADM", "IJj", "SBS"), ("trades", "NADM", "NN", "BS")]
)
def test_a_shortfall_in_securities_is_prolonged(market, alfa, beta, form, board, types, sides):
    """BETA must deliver 1,000 OKA. It has none in collateral, and 400 on T0."""
    market.do("set_settlement_choices", account="B1", prolongation=form)
    market.do("set_borrowing", asset="OKA", most=0)
    market.do("deposit", account="B1", asset="OKA", amount=400)
    beta.transact("COMPLEX_TRANSFER", TRANSFER, ACCOUNT="B1T", CPACCOUNT="B1:T0", QUANTITY=400)
    beta.transact("CCP_REPO_NEGDEAL", LEND, BUYSELL="B")
    alfa.transact("CCP_REPO_NEGDEAL", BORROW, BUYSELL="S")
    assert beta.row("ACCOUNT_BALANCE", ACCOUNT="B1T")["SETTLEBAL"] == "-1000"
    settle(market, f"{MONDAY} 17:00")
    assert has(beta.table("SECTRANSFERS")[-1], {"BUYSELL": "S", "QUANTITY": 400, "USERID": None})
    trades = beta.table("TRADES", SECBOARD=board, SECCODE="OKA", QUANTITY=600, CPFIRMID="@CCP")
    assert columns(trades, "TRADETYPE BUYSELL") == list(zip(types, sides, strict=True))
    assert columns(trades[-2:], "SETTLEDATE VALUE") == [(MONDAY, "60000.00"), (TUESDAY, "60000.00")]
    orders = beta.table("NEGDEALS", SECBOARD=board, MATCHREF="1", STATUS="M")
    assert {each["DEALNO"] for each in orders} == {each["ORDERNO"] for each in trades}
    # The house could borrow none, so it delivers them late.
    assert columns(alfa.table("NEGDEALS", SECBOARD="TADM"), "MATCHREF QUANTITY BUYSELL") == [("4", 600, "B")]


def test_a_shortfall_in_cash_is_prolonged_against_securities(market, alfa, beta):
    """A5 must pay 92,000 with 30,000. The house lends 62,000 at 30 per cent against 620 OKA."""
    market.open_account("A5", member="ALFA")
    market.do("deposit", account="A5", asset="RUB", amount=30_000)
    market.do("set_borrowing", asset="OKA", lender="A1")
    beta.transact("CCP_REPO_NEGDEAL", LEND, BUYSELL="B")
    alfa.transact("CCP_REPO_NEGDEAL", BORROW, ACCOUNT="A5T", BUYSELL="S")
    assert alfa.row("POSITIONS", BANKACCID="A5", TAG="UTSR")["SETTLEBAL"] == "-62009.20"  # with the fee
    settle(market, f"{MONDAY} 17:00")
    loan = {"MATCHREF": "2", "BUYSELL": "B", "QUANTITY": 620, "REPORATE": "30", "REPO2VALUEBALANCE": "62050.96"}
    assert has(alfa.row("NEGDEALS", SECBOARD="TADM", BANKACCID="A5"), loan)
    # BETA delivered none of its 1,000, and the house took what it still lacked from its lender.
    assert has(alfa.row("NEGDEALS", SECBOARD="TADM", BANKACCID="A1"), {"MATCHREF": "3", "QUANTITY": 380})


def test_prohibitions_and_the_limit_of_short_sales(market, beta):
    sell = SPOT | {"ACCOUNT": "B1T", "BUYSELL": "S"}
    for flag, code in (("Y", "not_covered"), ("N", None)):
        beta.transact("SET_TRDACC_FULLCOVERED", FIRMID="BETA", TRDACCID="B1T", FULLCOVEREDSELL=flag)
        assert beta.row("TRDACC", TRDACCID="B1T")["FULLCOVEREDSELL"] == flag
        assert beta.ask("ORDER", sell, PRICE="120").json().get("code") == code
    for flag, code in (("Y", "not_covered"), ("N", None)):
        beta.transact("SET_BANKACC_FULLCOVERED", BANKACCID="B1", FULLCOVEREDBUY=flag)
        assert beta.row("BANKACC")["FULLCOVEREDBUY"] == flag
        assert beta.ask("ORDER", sell, BUYSELL="B", QUANTITY=11_000).json().get("code") == code

    market.do("set_short_limit", trade_account="B1T", asset="OKA", quantity=500, by_house=True)
    limit = {"TRDACCID": "B1T", "SECCODE": "OKA"}
    beta.transact("SET_HOLD_FCLIMIT2", limit, LIMIT2SET="Y", LIMIT2=90)
    shown = {"LIMIT1SET": "Y", "LIMIT1": "500", "LIMIT2SET": "Y", "LIMIT2": "90", "PLANNEDCOVERED": "-50"}
    assert has(beta.row("ACCOUNT_BALANCE"), shown)
    assert error_of(beta.ask("ORDER", sell, PRICE="120")) == (422, "not_covered")
    beta.transact("SET_HOLD_FCLIMIT2", limit, LIMIT2SET="N")
    beta.transact("ORDER", sell, PRICE="120")
    assert has(beta.row("ACCOUNT_BALANCE"), {"LIMIT2SET": "N", "LIMIT2": None, "PLANNEDCOVERED": "-100"})


def test_a_multiplier_holds_from_the_next_day(market, alfa):
    alfa.transact("SET_RM_PRICERANGE_FIRM", FIRMID="ALFA", TRDACCID="A1T", ASSET="OKA", K_USER="1.5")
    assert columns(alfa.table("RM_PRICERANGE_FIRM"), "ACCOUNT K_USER K_USER_SET K_EXCH") == [
        ("A1T", "1.00", "1.50", "1.00")
    ]
    before = limit_of(alfa, "A1")
    market.clock(f"{TUESDAY} 06:00")
    assert alfa.row("RM_PRICERANGE_FIRM")["K_USER"] == "1.50"
    assert limit_of(alfa, "A1") == before - 10_000 * 5


def test_the_reference_and_risk_tables(alfa):
    assert {"TQY1", "R0Y1", "R01W", "R0OD90", "PTEQ", "PSRP", "RFND", "TRAN", "TADM", "NADM"} < {
        each["BOARDID"] for each in alfa.table("BOARDS")
    }
    assert columns(alfa.table("FIRMS"), "FIRMID FULLCOVEREDFLAG") == [
        ("@CCP", None),
        ("ALFA", "N"),
        ("BETA", None),
        ("GAMA", None),
    ]
    codes = alfa.table("SEC_SETTLECODE", SECBOARD="PSRP", SECCODE="OKA")
    assert columns(codes, "SETTLECODE REPOTERM ISOPENREPO SETTLEDATE2") == [
        ("Y0/1W", 7, "", "2026-03-09"),
        ("Y0/OD90", 1, "Y", TUESDAY),
        ("Y0/Y1", 1, "", TUESDAY),
    ]
    # 40.64 × 179 / 182 today, and 0.56 × 4 / 5 in a week.
    assert has(
        alfa.row("SEC_SETTLECODE", SECBOARD="PSRP", SECCODE="OFZ", REPOTERM=7),
        {"ACCRUEDINT": "39.97", "ACCRUEDINT2": "0.45"},
    )
    assert has(alfa.row("PRICEMOVELIMIT"), {"LOWERLIMIT": "8.00", "UPPERLIMIT": "24.00"})

    def figures(rows, names):
        return [tuple(each and Decimal(each) for each in row) for row in columns(rows, names)]

    assert figures(alfa.table("ASSETS", ASSET="OKA"), "RCRUB REPODISCOUNT LRATE HRATE HPENRATE") == [
        (100, 8, 8, 24, 30)
    ]
    assert figures(alfa.table("RM_PRICERANGE", ASSET="OKA"), "LIMITBEGIN LIMITEND RTL_RUB RTH_RUB") == [
        (0, 10**6, 90, 110),
        (10**6, 10**7, 80, 120),
        (10**7, None, 70, 130),
    ]
    # 100 × 16 / 36,500.
    assert has(alfa.row("RM_INDICATIVE", ASSET="OKA", BASEPOINT="Y"), {"DATE": TUESDAY, "CRATE_RUB": "0.043836"})
