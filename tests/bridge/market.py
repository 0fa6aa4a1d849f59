"""The order books' market, with REPO. OKA is 100 in lots of 10; its discount is 10 / √2, rounded up: 8 per cent."""

from uuid import uuid4

from clearing import reactions
from clearing.models import Login, Trade
from clearing.rules.roles import MEMBER_ROLES
from clearing.tasks.sessions import run_inline
from exchange.models import ExecutionReport
from portal.bridge import interface
from portal.bridge.interface import TRANSACTIONS
from tests.day.eventful import advance
from tests.exchange import trading

CARRY = {"carry": [{"days": 1, "rate": 16, "up": 8, "down": 8}]}
REPO = {"kind": "repo", "quote": "RUB", "near": "T+0", "tick": "0.01", "fee": "0.01", "fee_min": 0}

# ALFA borrows 92,000 RUB against 1,000 OKA until tomorrow.
TERMS = {"SECBOARD": "PSRP", "SECCODE": "OKA", "SETTLECODE": "Y0/Y1", "REPORATE": "16.00", "QUANTITY": 100}
BORROW = TERMS | {"ACCOUNT": "A1T", "BUYSELL": "B", "CPFIRMID": "BETA"}
LEND = TERMS | {"ACCOUNT": "B1T", "BUYSELL": "S", "CPFIRMID": "ALFA"}
SPOT = {"ACCOUNT": "A1T", "BUYSELL": "B", "SECBOARD": "TQY1", "SECCODE": "OKA", "PRICE": "99.00", "QUANTITY": 5}
ON_BOOK = {"ACCOUNT": "A1T", "BUYSELL": "B", "SECBOARD": "R0Y1", "SECCODE": "OKA", "PRICE": "16.00", "QUANTITY": 100}
NEGOTIATED = SPOT | {"SECBOARD": "PTEQ", "SETTLECODE": "Y1", "CPFIRMID": "BETA"}
TRANSFER = {
    "ACCOUNT": "A1T",
    "CPACCOUNT": "A1:T0",
    "BUYSELL": "S",
    "SECBOARD": "TRAN",
    "SECCODE": "OKA",
    "QUANTITY": 300,
}


def stage(house):
    """ALFA's A1 holds 10,000 OKA and 100 OFZ. Each member has a login with every role, as `alfa.robot`."""
    with reactions.offline():
        trading.stage(house)
        publish(house, 100)
        house.do("publish_risk", asset="OFZ", price=1040, band=[940, 1140], **trading.RISK | CARRY)
        for code, far in (("OKA_Y0Y1", "T+1"), ("OKA_1W", "1W"), ("OKA_OPEN", "OD90")):
            house.do("add_instrument", code=code, base="OKA", lot=10, far=far, **REPO)
        house.do("add_instrument", code="OFZ_1W", base="OFZ", lot=1, far="1W", **REPO)
        house.do("add_instrument", code="OFZ_Y0Y1", base="OFZ", lot=1, far="T+1", **REPO)
        house.do("deposit", account="A1", asset="OKA", amount=10_000)
        house.do("deposit", account="A1", asset="OFZ", amount=100)
        for member in ("ALFA", "BETA", "GAMA", "TRAD"):
            house.do("add_login", username=f"{member.lower()}.robot", member=member, roles=sorted(MEMBER_ROLES))
    return house


def publish(house, price):
    house.do("publish_risk", asset="OKA", price=price, band=[price - 30, price + 30], **trading.RISK | CARRY)


def settle(house, at, pool="*securities"):
    house.clock(at)
    with reactions.offline():
        run_inline(house.do("begin_session", kind="netting_and_settlement", asset=pool)["session"])


def cancel_trade(house, trade):
    house.ask("add_login", username="second", roles=["operations"])
    proposed = house.do("propose_cancellation", "operator", trade=trade, reason="A slip")
    house.do("approve_correction", "second", **proposed)


def busy_day(house):
    """Until Thursday evening, with something in every field of every table. It yields after each step."""

    def send(member, name, fields, **more):
        terms = TRANSACTIONS[name].model_validate(fields | more)
        return interface.send(terms, Login.objects.get(pk=f"{member}.robot").caller, uuid4().hex).or_raise()

    def deal(**terms):
        send("alfa", "CCP_REPO_NEGDEAL", BORROW | terms, BROKERREF="hush")
        send("beta", "CCP_REPO_NEGDEAL", LEND | terms)

    house.do("add_house_bank_account", code="R", asset="RUB", bank_name="Bank", bic="BANKRUMM", number="301108100001")
    house.do("record_dividend", asset="OKA", record_date="2026-03-04", amount=3)
    house.do("add_client", member="ALFA", code="ZED", tax_number="7701")
    house.do("change_member", code="ALFA", tax_number="7700")
    house.open_account("A4", parent="A1", client="ZED", name="hush")
    house.do("allocate", account="A4", asset="RUB", amount=100_000)
    yield
    deal(SECCODE="OFZ", SETTLECODE="Y0/1W", QUANTITY=10)
    advance(house, "2026-03-05 10:00")
    yield
    house.do("add_asset", code="GCC", kind="certificate", name="Certificate")
    house.do("publish_risk", asset="GCC", price=1, band=[1, 1], rates=[0] * 3, limits=[10**9] * 2, **CARRY)
    house.do("add_instrument", code="GCC_1D", base="GCC", lot=1, far="T+1", **REPO)
    house.do("place_deposit", "alfa.robot", trade_account="A1T", instrument="GCC_1D", amount=1000, rate=16)
    send("gama", "CCP_REPO_ORDER", ON_BOOK, ACCOUNT="G1T", SECCODE="GCC", QUANTITY=1000)
    yield
    deal(SETTLECODE="Y0/OD90")
    deal(SECCODE="OFZ", SETTLECODE="Y0/Y1", QUANTITY=10)
    waiting = send("alfa", "CCP_REPO_NEGDEAL", BORROW, ACCOUNT="A4T", CLIENTCODE="ZED", QUANTITY=1, BROKERREF="hush")
    send("alfa", "CCP_REPO_COMPLEX_NEGDEAL", BORROW, CPFIRMID="", CPACCOUNT="A4T", CPCLIENTCODE="ZED")
    yield
    for member, side in (("alfa", "S"), ("alfa", "S"), ("beta", "B")):
        leg = Trade.objects.filter(instrument="OKA_OPEN").first().match * 10 + 1
        report = send(member, "REPORT", {"TRADENO": [leg], "BUYSELL": [side]})
        if ExecutionReport.objects.count() == 1:
            send(member, "WD_REPORT", report)
        yield
    own = {"ACCOUNT": "A4T", "CLIENTCODE": "ZED", "BROKERREF": "hush", "EXTREF": "hush"}
    resting = send("alfa", "CCP_REPO_ORDER", ON_BOOK | own)["ORDERNO"]
    send("beta", "CCP_REPO_ORDER", ON_BOOK, ACCOUNT="B1T", BUYSELL="S", QUANTITY=40, IMMCANCEL="W")
    send("beta", "CCP_REPO_ORDER", ON_BOOK, ACCOUNT="B1T", BUYSELL="S", PRICE="17")
    yield
    iceberg = send("alfa", "ORDER", SPOT, HIDDEN=10, ACTIVATIONTIME="120000")["ORDERNO"]
    house.do("amend_order", "alfa.robot", order=iceberg, price=98)
    send("alfa", "ORDER", SPOT, SECCODE="OFZ", PRICE="100", IMMCANCEL="B")
    send("beta", "ORDER", SPOT, SECCODE="OFZ", PRICE="100", ACCOUNT="B1T", BUYSELL="S")
    yield
    send("alfa", "COMPLEX_TRANSFER", TRANSFER, BROKERREF="hush")
    send("alfa", "COMPLEX_TRANSFER", TRANSFER, SECCODE="RUB")
    yield
    house.do("set_short_limit", trade_account="A1T", asset="OKA", quantity=500, by_house=True)
    send("alfa", "SET_HOLD_FCLIMIT2", {"TRDACCID": "A1T", "SECCODE": "OKA", "LIMIT2SET": "Y", "LIMIT2": 90})
    send("alfa", "SET_RM_PRICERANGE_FIRM", {"TRDACCID": "A1T", "ASSET": "OKA", "K_USER": "1.5"})
    yield
    send("alfa", "SET_TRDACC_FULLCOVERED", {"TRDACCID": "A4T", "FULLCOVEREDSELL": "Y"})
    house.do("add_trade_account", code="A1U", account="A1")
    yield
    house.do("replace_trade_account", trade=Trade.objects.filter(member="ALFA").first().number, trade_account="A3T")
    yield
    cancel_trade(house, Trade.objects.first().number)
    yield
    send("beta", "CCP_REPO_NEGDEAL", LEND, BUYSELL="B", QUANTITY=500)
    send("alfa", "CCP_REPO_NEGDEAL", BORROW, BUYSELL="S", QUANTITY=500)
    advance(house, "2026-03-05 17:05")
    yield resting, waiting["DEALNO"]
    house.clock("2026-03-05 23:55")
    yield
