"""The bridge is no way round the scoping gate, a login's powers or a token's scope."""

import json
import re

from clearing.models import JournalEntry, Order, Trade
from clearing.rules.roles import MEMBER_ROLES
from portal.bridge.interface import TABLES, TRANSACTIONS
from portal.live import caps, commands
from portal.models import ApiToken
from tests.api.program import error_of
from tests.bridge.market import BORROW, LEND, SPOT, TRANSFER, busy_day
from tests.bridge.terminal import Poller, columns
from tests.exchange.trading import trade


def everything(login, order, negdeal):
    firm = Poller(login)
    firm.parameters |= {"ONEORDER": {"ORDERNO": order}, "ONENEGDEAL": {"DEALNO": negdeal}}
    return {name: list(firm.fresh(name).rows.values()) for name in TABLES}


def test_who_sees_what(market):
    market.do("add_login", username="alfa.limited", member="ALFA", roles=sorted(MEMBER_ROLES), accounts=["A2"])
    numbers = next(filter(None, busy_day(market)))
    for login, hidden in (
        ("beta.robot", r'hush|ZED|"770[01]"|alfa\.|\bA\d'),
        ("gama.robot", r'hush|ZED|"770[01]"|alfa\.|beta\.|\b[AB]\d'),
        ("trad.robot", r'hush|ZED|"770[01]"|beta\.|\bA[14]|\bB1'),
        ("alfa.limited", r"hush|ZED|beta\.|\bA[14]|\bB1"),
        ("operator", r'hush|ZED|"770[01]"|alfa\.|\b[ABG]\d'),
    ):
        seen = everything(login, *numbers)
        values = json.dumps([value for rows in seen.values() for row in rows for value in row.values()])
        assert re.findall(hidden, values) == [], login
        if login == "gama.robot":  # it took a deposit on the book, and was named by no one
            assert not re.search("ALFA|BETA", json.dumps(seen | {"FIRMS": []}))
            assert {each["SECBOARD"] for each in seen["ALL_TRADES"]} == {"R0Y1"}
    assert "hush" in json.dumps(everything("alfa.viewer", *numbers))


def test_an_anonymous_counterparty_stays_so(market):
    alfa, beta = Poller("alfa.robot"), Poller("beta.robot")
    alfa.transact("CCP_REPO_NEGDEAL", BORROW, CPFIRMID="")
    assert beta.table("NEGDEALS") == []
    beta.transact("CCP_REPO_NEGDEAL", LEND)
    seen = [alfa.table(name) for name in ("TRADES", "NEGDEALS", "USTRADES", "ALL_TRADES")]
    assert ([len(each) for each in seen], "BETA" in json.dumps(seen)) == ([3, 1, 0, 1], False)


def test_whoever_is_named_is_not_told_why_an_order_was_cancelled(market):
    alfa, beta = Poller("alfa.robot"), Poller("beta.robot")
    alfa.transact("CCP_REPO_NEGDEAL", BORROW)
    market.do("set_account_flag", account="A1", flag="blocked")
    assert [firm.row("NEGDEALS")["STATUS"] for firm in (alfa, beta)] == ["C", "W"]


def test_a_trade_that_leaves_ones_accounts_is_removed(market):
    market.do("add_login", username="alfa.limited", member="ALFA", roles=["viewer"], accounts=["A2"])
    firms = Poller("alfa.limited"), Poller("trad.robot")
    market.trade("A3T", "B1T", 1, "100", "OKA_T1")
    assert [len(firm.table(name)) for firm in firms for name in ("TRADES", "ALL_TRADES")] == [1] * 4
    market.do("replace_trade_account", trade=Trade.objects.get(member="ALFA").number, trade_account="A1T")
    assert [len(firm.table(name)) for firm in firms for name in ("TRADES", "ALL_TRADES")] == [0] * 4
    trade("A1T", "B1T")
    assert [columns([firm.poll("TRADES")], "removed rows") for firm in firms] == [[([], [])]] * 2


def test_a_login_that_is_limited_later_opens_afresh(market):
    alfa = Poller("alfa.viewer")
    trade("A1T", "B1T")
    assert len(alfa.table("TRADES")) == 1
    market.do("change_login", username="alfa.viewer", accounts=["A2"])
    assert columns([alfa.poll("TRADES")], "is_whole rows") == [(True, [])]


def test_a_key_has_one_answer_by_either_door_and_on_a_later_day(market, connect):
    alfa, fields = connect("alfa.robot", []), BORROW | {"SETTLECODE": "Y0", "REPOTERM": 1}
    first = alfa.say("transaction", "one", transaction="CCP_REPO_NEGDEAL", fields=fields)
    assert (first["result"], first["replayed"]) == ({"DEALNO": Order.objects.get().number}, False)
    market.clock("2026-03-06 10:00")  # a Friday, when no REPO runs for one day
    again = alfa.ask("CCP_REPO_NEGDEAL", fields, key="one")
    assert (again.json(), again["Idempotent-Replayed"]) == (first["result"], "true")
    assert error_of(alfa.ask("CCP_REPO_NEGDEAL", fields, key="one", QUANTITY=1)) == (422, "key_reused")
    assert error_of(alfa.ask("CCP_REPO_NEGDEAL", fields, key="two")) == (422, "bad_terms")


def test_a_transaction_takes_its_commands_power_and_scope(market, connect, watch):
    def refusals(firm):
        by_socket = firm.say("transaction", "k", transaction="ORDER", fields=SPOT)["error"]
        return by_socket, firm.ask("ORDER", SPOT).json()

    viewer, narrow = connect("alfa.viewer", []), connect("alfa.robot", [])
    ApiToken.objects.filter(pk=narrow.token.pk).update(powers=["move_collateral"])
    narrow.screen = watch(narrow)
    for firm in (viewer, narrow):
        by_socket, by_rest = refusals(firm)
        assert (by_socket, by_rest["code"]) == (by_rest, "not_admitted")
    assert not Order.objects.exists()
    narrow.transact("COMPLEX_TRANSFER", TRANSFER)


def test_the_socket_takes_only_the_desks_transactions(market, connect):
    alfa, before = connect("alfa.robot", []), JournalEntry.objects.count()
    error = alfa.say("transaction", "k", transaction="COMPLEX_TRANSFER", fields=TRANSFER)["error"]
    assert (error["code"], error["problems"][0]["field"]) == ("malformed", "transaction")
    assert JournalEntry.objects.count() == before
    assert TRANSACTIONS.keys() - commands.desk_transactions() == {
        name for name in TRANSACTIONS if name.startswith("SET_") or name == "COMPLEX_TRANSFER"
    }


def test_tables_need_a_token_in_force(market, connect, watch):
    page = watch(market.browser("alfa.dealer"))
    page.socket.send(json.dumps({"type": "open", "key": "k", "table": "TRADES"}))
    assert page.answer()["error"]["code"] == "no_token"
    alfa = connect("alfa.robot")
    alfa.token.revoke()
    assert alfa.screen.closing_code() == 4401


def test_a_socket_opens_only_so_much(market, connect, monkeypatch):
    monkeypatch.setattr(caps, "MOST_TABLES", 2)
    alfa = connect("alfa.robot", ["TRADES"])

    def code(key, table):
        return alfa.say("open", key, table=table)["error"]["code"]

    assert [code("TRADES", "ORDERS"), code("again", "TRADES")] == ["already_exists"] * 2
    alfa.open("ORDERS")
    assert code("BANK", "BANK") == "too_large"
    assert [alfa.say("close", "ORDERS")["error"], alfa.say("close", "ORDERS")["error"]["code"]] == [None, "not_found"]
    alfa.open("BANK")
