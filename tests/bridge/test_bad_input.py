"""What cannot be honoured is refused by name, and uses no key."""

from clearing.models import JournalEntry, Order
from portal.bridge.interface import TRANSACTIONS
from tests.api.program import error_of
from tests.bridge.market import BORROW, LEND, NEGOTIATED, ON_BOOK, REPO, SPOT, TRANSFER
from tests.bridge.terminal import Poller, columns

LIMIT = {"TRDACCID": "A1T", "SECCODE": "OKA", "LIMIT2SET": "Y"}


def test_a_malformed_transaction_names_its_field(market):
    alfa, before = Poller("alfa.robot"), JournalEntry.objects.count()
    for name, fields, field in [
        ("ORDER", SPOT | {"ACCOUNT": "   "}, "ACCOUNT"),
        ("ORDER", SPOT | {"ACOUNT": ""}, "ACOUNT"),
        ("ORDER", SPOT | {"BUYSELL": "buy"}, "BUYSELL"),
        ("ORDER", SPOT | {"PRICE": 99.5}, "PRICE"),
        *(("ORDER", SPOT | {"QUANTITY": bad}, "QUANTITY") for bad in (0, -1, True, "1.5", "٣", 10**30, [1])),
        ("ORDER", SPOT | {"BROKERREF": "\x00"}, "BROKERREF"),
        ("ORDER", SPOT | {"MKTLIMIT": "M"}, "PRICE"),
        ("ORDER", SPOT | {"MKTLIMIT": "L", "PRICE": ""}, "PRICE"),
        ("ORDER", SPOT | {"PRICEYIELDENTERTYPE": "Y"}, "PRICEYIELDENTERTYPE"),
        ("ORDER", SPOT | {"ACTIVATIONTYPE": "T"}, "ACTIVATIONTIME"),
        ("ORDER", SPOT | {"ACTIVATIONTIME": "250000"}, "ACTIVATIONTIME"),
        ("ORDER", SPOT | {"TRDACCFIRMID": "BETA"}, "TRDACCFIRMID"),
        ("ORDER", SPOT | {"SECBOARD": "PTEQ"}, "SECBOARD"),
        ("ORDER", ON_BOOK, "SECBOARD"),
        ("CCP_REPO_ORDER", SPOT, "SECBOARD"),
        ("CCP_REPO_ORDER", ON_BOOK | {"ORDERVALUE": "1000"}, "QUANTITY"),
        ("CCP_REPO_ORDER", ON_BOOK | {"MKTLIMIT": "M", "PRICE": "0"}, "PRICE"),
        ("CCP_REPO_NEGDEAL", BORROW | {"QUANTITY": "", "DISCOUNT": "10"}, "QUANTITY"),
        ("CCP_REPO_NEGDEAL", BORROW | {"SECBOARD": "R0Y1"}, "SECBOARD"),
        ("CCP_REPO_COMPLEX_NEGDEAL", BORROW | {"CPACCOUNT": "A2T"}, "CPFIRMID"),
        ("WD_ORDERS", {"SECCODE": "OKA"}, "SECBOARD"),
        ("REPORT", {"TRADENO": [11], "BUYSELL": []}, "BUYSELL"),
        ("REPORT", {"TRADENO": [11], "BUYSELL": ["B"], "NUMTRADES": 2}, "NUMTRADES"),
        ("REPORT", {"TRADENO": [11] * 100, "BUYSELL": ["B"]}, "TRADENO"),
        ("COMPLEX_TRANSFER", TRANSFER | {"CPACCOUNT": "A1T"}, "CPACCOUNT"),
        ("COMPLEX_TRANSFER", TRANSFER | {"ACCOUNT": "A2T"}, "CPACCOUNT"),
        ("SET_HOLD_FCLIMIT2", LIMIT, "LIMIT2"),
        ("SET_HOLD_FCLIMIT2", LIMIT | {"LIMIT2SET": "N", "LIMIT2": 5}, "LIMIT2"),
        ("SET_HOLD_FCLIMIT2", LIMIT | {"LIMIT2": 5, "ALLOWBREACH": "N"}, "ALLOWBREACH"),
        *((name, {field: "1"}, field) for name, each in TRANSACTIONS.items() for field in each.unhonoured),
    ]:
        response = alfa.ask(name, fields, key="k")
        assert (error_of(response), response.json()["problems"][0]["field"]) == ((400, "malformed"), field), fields
    assert JournalEntry.objects.count() == before
    alfa.transact("ORDER", SPOT, key="k", ORDERVALUE=None, COMPLIANCEID=" ")


def test_what_names_nothing_is_refused_with_our_codes(market):
    alfa = Poller("alfa.robot")
    order, negdeal = alfa.transact("ORDER", SPOT)["ORDERNO"], alfa.transact("NEGDEAL", NEGOTIATED)["DEALNO"]
    for name, fields, code, words in [
        ("ORDER", SPOT | {"SECCODE": "USD"}, "bad_terms", "TQY1 has no security USD"),
        ("CCP_REPO_NEGDEAL", BORROW | {"SETTLECODE": ""}, "bad_terms", "Y0/1W, Y0/OD90, Y0/Y1"),
        ("CCP_REPO_NEGDEAL", BORROW | {"REPOTERM": 7}, "bad_terms", "REPOTERM"),
        ("CCP_REPO_NEGDEAL", BORROW | {"ISOPENREPO": "Y"}, "bad_terms", "ISOPENREPO"),
        ("CCP_REPO_NEGDEAL", BORROW | {"REPORATE": "25"}, "price_band", "24"),
        ("NEGDEAL", NEGOTIATED | {"ACCEPTEDORDERNO": negdeal}, "not_found", str(negdeal)),
        ("WD_NEGDEAL", {"DEALNO": order}, "not_found", str(order)),
        ("WD_ORDER_BY_NUMBER", {"ORDERNO": negdeal}, "not_found", str(negdeal)),
        ("WD_ORDER_BY_NUMBER", {"ORDERNO": 0}, "not_found", "0"),
        ("WD_REPORT", {"REPORTNO": 0}, "not_found", "0"),
        ("REPORT", {"TRADENO": [11], "BUYSELL": ["B"]}, "not_found", "11 B"),
        ("COMPLEX_TRANSFER", TRANSFER | {"CPACCOUNT": "B1:T0"}, "not_found", "B1"),
    ]:
        error = alfa.ask(name, fields).json()
        assert (error["code"], words in error["message"] + error["remedy"]) == (code, True), error


def test_an_answer_must_have_the_terms_of_the_order_that_it_accepts(market):
    beta = Poller("beta.robot")
    answer = LEND | {"ACCEPTEDORDERNO": Poller("alfa.robot").transact("CCP_REPO_NEGDEAL", BORROW)["DEALNO"]}
    others = {"BUYSELL": "B", "CPFIRMID": "GAMA", "SETTLECODE": "Y0/1W", "REPORATE": "15", "QUANTITY": 99}
    for field, value in (others | {"REPOORDERVALUE": "92920", "DISCOUNT": "9"}).items():
        error = beta.ask("CCP_REPO_NEGDEAL", answer | {field: value}).json()
        assert (error["code"], field in error["message"]) == ("bad_terms", True), field
    first, again = (beta.transact("CCP_REPO_NEGDEAL", answer, key="k") for _ in range(2))
    assert (first, Order.objects.count()) == (again, 2)


def test_two_instruments_of_one_security_and_code_go_by_their_own(market, connect):
    alfa = connect("alfa.robot", ["EXT_ORDERBOOK"])
    market.do("add_instrument", code="OKA_Z", base="OKA", lot=1, far="T+1", **REPO)
    closed = next(message for message in iter(alfa.receive, None) if message["type"] == "closed")
    assert (closed["key"], closed["error"]["code"]) == ("EXT_ORDERBOOK", "bad_terms")
    rows = alfa.table("SECURITIES", SECBOARD="R0Y1", ASSET="OKA")
    assert columns(rows, "SECCODE LOTSIZE") == [("OKA_Y0Y1", 10), ("OKA_Z", 1)]
    assert error_of(alfa.ask("CCP_REPO_ORDER", ON_BOOK)) == (422, "bad_terms")
    alfa.transact("CCP_REPO_ORDER", ON_BOOK, SECCODE="OKA_Z")
    assert (Order.objects.get().instrument_id, alfa.row("ORDERS")["SECCODE"]) == ("OKA_Z", "OKA_Z")


def test_a_table_that_cannot_be_opened_is_answered_alike_by_both_doors(market, connect):
    alfa = connect("alfa.robot", [])
    for table, parameters, code in [
        ("ONEORDER", {}, "malformed"),
        ("TRADES", {"SECCODE": "OKA"}, "malformed"),
        ("EXT_ORDERBOOK", {"SECBOARD": "PSRP", "SECCODE": "OKA"}, "malformed"),
        ("EXT_ORDERBOOK", {"SECBOARD": "TQY1", "SECCODE": "OKA", "DEPTH": "21"}, "malformed"),
        ("EXT_ORDERBOOK", {"SECBOARD": "TQY1", "SECCODE": "NONE"}, "bad_terms"),
        ("PRICEMOVELIMIT", {"SECBOARD": "R0Y1", "SECCODE": "OKA", "BENCHMARK": "RUONIA"}, "malformed"),
    ]:
        error = alfa.say("open", "k", table=table, parameters=parameters)["error"]
        assert (error, error["code"]) == (alfa.get(f"bridge/tables/{table}/", **parameters).json(), code)
    for kind, more, field in [
        ("open", {"table": "trades"}, "table"),
        ("open", {"table": "TRADES", "cursor": "X"}, "cursor"),
        ("open", {"table": "TRADES", "parameters": []}, "parameters"),
        ("close", {"table": "TRADES"}, "table"),
        ("transaction", {"transaction": "ORDER", "fields": SPOT | {"ORDERVALUE": "1"}}, "ORDERVALUE"),
        (["open"], {}, "type"),
    ]:
        assert alfa.say(kind, "k", **more)["error"]["problems"][0]["field"] == field
    alfa.open("TRADES")
