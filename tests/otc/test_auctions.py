"""What each party to an auction is told, and what the house counts (OTC 8-10). Scenarios have the rest."""

from decimal import Decimal

import pytest

from clearing.commands import Request, execute
from clearing.models import JournalEntry, Member, Order, RefusedOrder, Trade
from clearing.queries.market import present
from clearing.rules.roles import SYSTEM
from otc.models import Auction, Quotation
from otc.queries.auctions import excesses, open_requests, own_auctions, shown_quotations
from otc.tasks.due import sweep
from tests.house import USD, command, moscow
from tests.otc.dealing import add_provider, caller, make_suppliers, open_auction, quote, told
from tests.path.audits import assert_right_and_replayable


@pytest.fixture(autouse=True)
def suppliers(house):
    make_suppliers(house, "beta.dealer", "gama.dealer")


def requests(username):
    return open_requests(caller(username), present().now)


def beyond_limits():
    return excesses(present().today, present().now)


def test_a_supplier_sees_the_best_prices_and_the_name_only_if_it_is_shown(house):
    hidden, _shown = open_auction(house), open_auction(house, show_name=True)
    quote(house, hidden, "B1T", "80.20")
    best = quote(house, hidden, "G1T", "80.15")
    first, second = requests("beta.dealer")
    assert (first["consumer"], second["consumer"]) == (None, "ALFA")
    assert (first["best_bid"], first["best_ask"]) == (None, {"quote": best, "price": "80.1500"})
    assert not any(word in str(first) for word in ("ALFA", "alfa", "A1", "GAMA", "G1"))
    assert requests("alfa.dealer") == requests("beta.viewer") == []
    assert own_auctions(caller("beta.dealer"), present().now) == []


def test_a_provider_hears_only_of_swaps_and_of_no_name_or_price(house):
    add_provider(house)
    open_auction(house, show_name=True)
    swap = open_auction(house, instrument="USD_TOM1M", show_name=True)
    quote(house, swap, "B1T", "1")
    [request] = requests("lp.feed")
    assert (request["id"], request["consumer"], request["best_ask"]) == (swap, None, None)


def test_with_best_only_the_consumer_hears_nothing_of_a_worse_quotation(house):
    auction = open_auction(house, best_only=True)
    first = quote(house, auction, "B1T", "80.20")
    heard = told("ALFA", "auction")
    quote(house, auction, "G1T", "80.20")
    assert told("ALFA", "auction") == heard
    better = quote(house, auction, "G1T", "80.10")
    house.do("take_quote", quote=better)
    history = shown_quotations(caller("alfa.viewer"), Auction.objects.get())
    assert dict(history.values_list("number", "status")) == {first: "lost", better: "traded"}
    assert not shown_quotations(caller("beta.dealer"), Auction.objects.get())


def test_an_unchanged_price_keeps_its_quotation(house):
    terms = {"auction": open_auction(house), "trade_account": "B1T"}
    first = house.do("quote_both_ways", bid="79.9", ask="80.2", **terms)
    second = house.do("quote_both_ways", bid="79.90", ask="80.1", **terms)
    assert second["bid"] == first["bid"]
    assert Quotation.objects.get(number=first["ask"]).status == "replaced"


def test_only_the_supplier_learns_why_it_failed(house):
    house.do("withdraw", account="G1", asset="RUB", amount=9_999_000)
    asked = quote(house, open_auction(house), "G1T", "80.10", by="gama.dealer")
    refusal = house.ask("take_quote", "alfa.dealer", quote=asked).refusal
    assert (refusal.code, refusal.names, refusal.figures) == ("supplier_failed", {}, {"price": Decimal("80.10")})
    noted = RefusedOrder.objects.get()
    assert (noted.member_id, noted.login, noted.code, noted.refusal.account) == ("GAMA", "gama.dealer", "limit", "G1")
    assert not Order.objects.exists()


def test_the_operator_is_alerted_beyond_each_limit_and_not_at_it(house):
    house.do("set_auction_limits", supplier_bar=9, consumer_bar=9, untraded_alert=2, failures_alert=1)
    house.do("withdraw", account="G1", asset="RUB", amount=9_999_000)
    traded, cancelled, _left, _also_left = (open_auction(house, seconds=each) for each in (60, 60, 10, 20))
    house.ask("take_quote", quote=quote(house, traded, "G1T", "80"))
    house.do("take_quote", quote=quote(house, traded, "B1T", "80"))
    assert (beyond_limits(), told("operator", "excess")) == ([], [])

    house.ask("take_quote", quote=quote(house, cancelled, "G1T", "80"))
    house.do("cancel_auction", auction=cancelled)
    house.clock("2026-03-02 10:00:10")
    assert beyond_limits() == [("GAMA", "supplier", 2, 1)]
    house.clock("2026-03-02 10:00:20")
    assert beyond_limits() == [("ALFA", "consumer", 3, 2), ("GAMA", "supplier", 2, 1)]
    sweep()
    assert [each["id"] for each in told("operator", "excess")] == ["GAMA", "ALFA"]

    # An alert bars no one: that is the operator's choice.
    quote(house, open_auction(house), "G1T", "80")
    house.clock("2026-03-03 10:00")
    assert beyond_limits() == []
    assert_right_and_replayable()


def test_the_sweep_writes_down_the_deadline_once_and_tells_everyone(house):
    quote(house, open_auction(house), "B1T", "80")
    house.clock("2026-03-02 10:05")
    assert requests("beta.dealer") == []
    sweep()
    sweep()
    assert JournalEntry.objects.filter(command="expire_auctions").count() == 1
    assert Auction.objects.get().ended_at == Quotation.objects.get().ended_at == moscow("2026-03-02 10:01")
    heard = told("ALFA", "auction"), told("BETA", "quotation"), told("auctions", "request")
    assert [each[-1]["status"] for each in heard] == ["expired", "lost", "ended"]


def test_a_quotation_that_the_band_has_left_behind_is_not_traded(house):
    asked = quote(house, open_auction(house), "B1T", "83")
    house.do("publish_risk", **USD | {"band": ["78", "82"]})
    assert house.ask("take_quote", quote=asked).refusal.code == "price_band"
    assert Auction.objects.get().status == "failed"


def test_a_change_of_calendar_cancels_the_auction_instead_of_moving_its_date(house):
    asked = quote(house, open_auction(house), "B1T", "80")
    house.do("set_calendar", asset="USD", closed=["2026-03-03"])
    assert house.ask("take_quote", quote=asked).refusal.code == "not_open"
    assert (Auction.objects.get().status, Trade.objects.count()) == ("cancelled", 0)


def test_commands_in_one_batch_see_each_other(house):
    auction = open_auction(house)
    asked = quote(house, auction, "B1T", "80.20")
    again = [command("quote", auction=auction, trade_account="G1T", side="sell", price=each) for each in ("81", "82")]
    batch = [*again, command("take_quote", quote=asked), again[0], command("take_quote", quote=asked)]
    answers = execute([Request(each, SYSTEM) for each in batch])
    assert [each.refusal and each.refusal.code for each in answers] == [None, None, None, "not_open", "not_open"]
    assert list(Quotation.objects.values_list("status", flat=True)) == ["lost", "replaced", "traded"]
    assert_right_and_replayable()


def test_another_member_can_touch_neither_an_auction_nor_a_quotation(house):
    auction = open_auction(house)
    asked = quote(house, auction, "B1T", "80", by="beta.dealer")
    for verb, terms in (
        ("cancel_auction", {"auction": auction}),
        ("take_quote", {"quote": asked}),
        ("take_quote", {"quote": asked + 1}),
        ("withdraw_quote", {"quote": asked}),
        ("withdraw_all_quotes", {"member": "BETA"}),
        ("keep_quotes", {"member": "BETA", "keep": True}),
    ):
        assert house.ask(verb, "gama.dealer", **terms).refusal.code == "not_found", verb
    assert Quotation.objects.get().status == "open"
    house.do("keep_quotes", "beta.dealer", member="BETA", keep=True)
    assert Member.objects.get(keeps_quotes=True).code == "BETA"
    assert_right_and_replayable()


def test_suspending_a_supplier_withdraws_its_quotations_until_it_is_restored(house):
    auction = open_auction(house)
    asked = quote(house, auction, "B1T", "80")
    house.do("suspend_access", "operator", member="BETA", access="supplier")
    assert Quotation.objects.get(number=asked).status == "withdrawn"
    again = {"auction": auction, "trade_account": "B1T", "side": "sell", "price": "80"}
    assert house.ask("quote", "beta.dealer", **again).refusal.clause == "OTC 8.1"
    house.do("suspend_access", "operator", member="BETA", access="supplier", suspended=False)
    assert house.ask("quote", "beta.dealer", **again).refusal is None
