"""Rows and changes make a fresh opening, and cost no more than they must."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing.models import Trade
from clearing.rules.roles import MEMBER_ROLES
from portal.bridge import cursors, updates
from portal.bridge.interface import TABLES
from portal.live import hub, tables
from tests.api.program import error_of
from tests.bridge.market import BORROW, LEND, SPOT, TRANSFER, busy_day, cancel_trade
from tests.bridge.terminal import Copy, Poller, columns
from tests.exchange.trading import COUPONS, place, trade


@pytest.mark.parametrize("login", ["beta.robot", "alfa.limited"])
def test_every_table_at_every_step_of_a_busy_day(market, login):
    market.do("add_login", username="alfa.limited", member="ALFA", roles=sorted(MEMBER_ROLES), accounts=["A2"])
    firm = Poller(login)
    for _step in busy_day(market):
        for name in TABLES:
            firm.table(name)


def test_every_table_on_the_socket_and_with_cursors_too_short_for_any_row(market, connect, monkeypatch):
    monkeypatch.setattr(cursors, "_MOST_KNOWN", -1)
    alfa = connect("alfa.robot", TABLES)
    for _step in busy_day(market):
        for name in TABLES:
            alfa.table(name)


def test_only_what_has_changed_is_sent(market):
    alfa = Poller("alfa.robot")
    place("A1T", "buy", 1, 98)
    for name in TABLES:
        assert alfa.poll(name)["is_whole"]
    market.clock("2026-03-02 10:05")  # market-wide, so all is read again
    for name in TABLES:
        assert columns([alfa.poll(name)], "is_whole removed rows") == [(False, [], [])], name
    new = alfa.transact("ORDER", SPOT)["ORDERNO"]
    assert columns(alfa.poll("ORDERS")["rows"], "ORDERNO") == [(new,)]
    assert columns(alfa.poll("POSITIONS")["rows"], "BANKACCID TAG") == [("A1", "UTSL")]
    assert columns(alfa.poll("SECURITIES")["rows"], "SECBOARD SECCODE BID") == [("TQY1", "OKA", "99.00")]
    alfa.poll("RM_HOLD")
    alfa.transact("WD_ORDERS")
    gone = {
        "FIRMID": "ALFA",
        "ACCOUNT": "A1T",
        "BANKACCID": "A1",
        "ASSET": "OKA",
        "DATE": "2026-03-03",
        "RMPOSTYPE": "",
    }
    assert columns([alfa.poll("RM_HOLD")], "is_whole removed rows") == [(False, [gone], [])]


def test_a_table_too_long_for_its_cursor_is_replaced_account_by_account(market, monkeypatch):
    monkeypatch.setattr(cursors, "_MOST_KNOWN", 2)
    alfa = Poller("alfa.robot")
    alfa.poll("POSITIONS")
    market.do("allocate", account="A3", asset="RUB", amount=1)
    update = alfa.poll("POSITIONS")
    assert (update["removed"], columns(update["rows"], "BANKACCID")) == ([{"BANKACCID": "A3"}], [("A3",)] * 2)


def test_a_change_reads_the_same_however_long_the_table(market):
    alfa, read = Poller("alfa.robot"), []
    for more in (1, 20):
        for place_in_turn in range(more):
            trade("A1T", "B1T")
            market.open_account(f"C{more}-{place_in_turn}", parent="A1")
        names = ("ORDERS", "TRADES", "ALL_TRADES", "POSITIONS")
        for name in names:
            alfa.poll(name)
        trade("A1T", "B1T")
        counts = []

        def count(execute, sql, parameters, many, context, counts=counts):
            done = execute(sql, parameters, many, context)
            counts.append(max(context["cursor"].rowcount, 0) * ("pg_locks" not in sql))
            return done

        with connection.execute_wrapper(count):
            assert [len(alfa.poll(name)["rows"]) for name in names] == [1, 1, 1, 1]
        read.append((len(counts), sum(counts)))
    assert read[0] == read[1]


def test_no_table_opens_with_a_query_for_each_row(market):
    alfa, counts = Poller("alfa.robot"), []
    for more in (1, 4):
        for each in range(more):
            market.open_account(f"C{more}-{each}", parent="A1")
            market.do("set_multiplier", account=f"C{more}-{each}", asset="OKA", factor=2)
            market.offer("A1T", "buy", 1, "16", "OKA_Y0Y1", counterparty="BETA")
            market.offer("B1T", "sell", 1, "16", "OKA_Y0Y1", counterparty="ALFA")
            market.do("report_execution", trades=[Trade.objects.filter(member="ALFA").first().number])
            trade("A1T", "B1T")
            alfa.transact("COMPLEX_TRANSFER", TRANSFER)
        alfa.fresh("SECURITIES")  # the market is loaded once
        with CaptureQueriesContext(connection) as queries:
            for name in TABLES.keys() - {"ONEORDER", "ONENEGDEAL"}:
                alfa.fresh(name)
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_a_long_opening_and_a_long_absence_come_in_parts(market, connect, monkeypatch):
    for name in ("MOST_RECORDS", "MOST_EVENTS", "MOST_TAPE"):
        monkeypatch.setattr(updates, name, 2)
    monkeypatch.setattr(tables, "ROWS_A_MESSAGE", 1)
    alfa = Poller("alfa.robot")
    first, *_rest = (place("A1T", "buy", 1, 90 + each) for each in range(5))
    copy = alfa.polled["ORDERS"] = Copy()
    assert copy.apply(alfa.read("bridge/tables/ORDERS/"))["has_more"]
    market.do("cancel", offer=first)  # its page has been sent
    assert columns(alfa.table("ORDERS"), "STATUS") == [("W",), *[("O",)] * 4]
    for name in ("ALL_TRADES", "POSITIONS"):
        alfa.poll(name)
    for _each in range(4):
        place("B1T", "sell", 1, 90)
    assert [len(alfa.table(name)) for name in ("ORDERS", "ALL_TRADES", "POSITIONS")] == [5, 4, 6]
    assert max(len(each["rows"]) for each in copy.updates) == 2

    terminal = connect("alfa.robot", ["ORDERS"])
    assert len(terminal.table("ORDERS")) == 5
    assert {len(each["rows"]) for each in terminal.pushed["ORDERS"].updates} == {1}


def test_a_cursor_resumes_on_another_socket_and_by_either_door(market, connect):
    first = connect("alfa.robot", ["NEGDEALS"])
    old = first.transact("CCP_REPO_NEGDEAL", BORROW)
    first.table("NEGDEALS")
    first.screen.cut_off()
    new = first.transact("CCP_REPO_NEGDEAL", BORROW)
    for copy in (first.pushed["NEGDEALS"], first.polled["NEGDEALS"]):
        second = connect("alfa.robot", [])
        second.open("NEGDEALS", copy)
        assert (copy.updates[-1]["is_whole"], columns(copy.updates[-1]["rows"], "DEALNO")) == (
            False,
            [(new["DEALNO"],)],
        )
        assert columns(second.table("NEGDEALS"), "DEALNO") == [(old["DEALNO"],), (new["DEALNO"],)]


def test_the_socket_is_woken_by_events_and_falls_silent_on_closing(market, connect, monkeypatch):
    monkeypatch.setattr(hub, "HEARTBEAT_SECONDS", 3600)
    beta = connect("beta.robot", ["NEGDEALS", "EXT_ORDERBOOK"])
    for name, act in (
        ("NEGDEALS", lambda: market.offer("A1T", "buy", 1, "16", "OKA_Y0Y1", counterparty="BETA")),
        ("EXT_ORDERBOOK", lambda: place("A1T", "buy", 1, 16, "OKA_Y0Y1")),
    ):
        act()
        assert len(beta.table(name)) == 1
    assert beta.say("close", "NEGDEALS")["result"] == {}
    sent = len(beta.pushed["NEGDEALS"].updates)
    market.offer("A1T", "buy", 1, "16", "OKA_Y0Y1", counterparty="BETA")
    place("A1T", "buy", 1, 15, "OKA_Y0Y1")
    assert (len(beta.table("EXT_ORDERBOOK")), len(beta.pushed["NEGDEALS"].updates)) == (2, sent)


def test_an_order_expires_unswept_and_a_new_day_opens_afresh(market):
    alfa = Poller("alfa.robot")
    alfa.transact("ORDER", SPOT)
    assert alfa.row("ORDERS")["STATUS"] == "O"
    market.clock("2026-03-02 19:00")
    assert columns(alfa.poll("ORDERS")["rows"], "STATUS") == [("C",)]
    market.clock("2026-03-03 10:00")
    assert columns([alfa.poll("ORDERS")], "is_whole rows") == [(True, [])]


def test_a_cancelled_trade_leaves_the_tape(market):
    alfa, gama = Poller("alfa.robot"), Poller("gama.robot")
    trade("A1T", "B1T")
    [printed] = gama.table("ALL_TRADES")
    cancel_trade(market, Trade.objects.first().number)
    assert gama.poll("ALL_TRADES")["removed"] == [{"TRADENO": printed["TRADENO"]}]
    assert (gama.table("ALL_TRADES"), alfa.row("TRADES")["STATUS"]) == ([], "C")


def test_a_cursor_serves_only_its_own_table_and_login(market):
    alfa = Poller("alfa.robot")
    cursor = alfa.fresh("SECURITIES").cursor
    for who, name, query in (
        (alfa, "BOARDS", {"cursor": cursor}),
        (alfa, "SECURITIES", {"cursor": cursor, "BOARDID": "PSRP"}),
        (Poller("beta.robot"), "SECURITIES", {"cursor": cursor}),
        *((alfa, "SECURITIES", {"cursor": bad}) for bad in (cursor[:-8], "A" * 40, "ж", "1", "A" * 5000)),
    ):
        response = who.get(f"bridge/tables/{name}/", **query)
        assert (error_of(response), response.json()["problems"][0]["field"]) == ((400, "malformed"), "cursor")


def test_a_trading_member_hears_of_reports_and_a_revised_coupon_reaches_the_second_leg(market):
    trad, alfa = Poller("trad.dealer"), Poller("alfa.robot")
    market.offer("A3T", "buy", 1, "16", "OFZ_1W", counterparty="BETA")
    market.offer("B1T", "sell", 1, "16", "OFZ_1W", counterparty="ALFA")
    trad.table("USTRADES")
    for each in Trade.objects.all():
        market.do("report_execution", trades=[each.number])
    assert sorted(columns(trad.table("USTRADES"), "STATUS")) == [("M",), ("U",)]
    alfa.table("TRADES")
    periods = [COUPONS[0], COUPONS[1] | {"interest": 5}]
    market.do("import_prices", schedules=[{"asset": "OFZ", "periods": periods}])
    # Four of the period's five days.
    assert ("j", "4.00") in columns(alfa.table("TRADES"), "TRADETYPE ACCRUEDINT")


def test_a_bonds_prolongation_has_a_clean_price_and_a_value_answers_for_the_lots_that_it_buys(market):
    beta, terms = Poller("beta.robot"), {"QUANTITY": 0, "REPOORDERVALUE": "92500"}
    number = Poller("alfa.robot").transact("CCP_REPO_NEGDEAL", BORROW | terms)["DEALNO"]
    beta.transact("CCP_REPO_NEGDEAL", LEND | terms | {"ACCEPTEDORDERNO": number})
    market.offer("B1T", "buy", 10, "16", "OFZ_1W")
    market.offer("G1T", "sell", 10, "16", "OFZ_1W")
    market.run()
    # 1,040 less 179 of 182 days of 40.64.
    first_legs = [each for each in beta.table("TRADES") if (each["SECBOARD"], each["TRADETYPE"]) == ("TADM", "J")]
    assert [(Decimal(each["PRICE"]), each["ACCRUEDINT"]) for each in first_legs] == [(Decimal("1000.03"), "399.70")]
