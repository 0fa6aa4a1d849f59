"""Races in auctions, on providers' quotations and on forwarded pairs end as some serial order would."""

from decimal import Decimal
from functools import partial
from random import Random

from django.db.models import Sum

from clearing.models import Trade
from otc.models import Auction, Forwarding, Quotation, StreamedQuotation
from otc.tasks.due import run_batches, sweep
from tests.otc.dealing import (
    TOM,
    add_provider,
    forward,
    forwarding_code,
    from_providers,
    make_suppliers,
    open_auction,
    outcomes,
    quote,
    stream,
)
from tests.path.audits import assert_right_and_replayable, at_once


def sold_by(member):
    return Trade.objects.filter(member=member, side="sell").aggregate(lots=Sum("lots", default=0))["lots"]


def test_taking_a_quotation_while_its_supplier_changes_it_trades_at_the_price_shown_or_not_at_all(house):
    make_suppliers(house, "beta.dealer")
    traded = 0
    for turn in range(12):
        terms = {"auction": open_auction(house, lots=1), "trade_account": "B1T", "side": "sell"}
        shown = house.do("quote", price="80.10", **terms)["quote"]
        take = partial(house.ask, "take_quote", "alfa.dealer", quote=shown)
        change = partial(house.ask, "quote", "beta.dealer", price="80.50", **terms)
        withdraw = partial(house.ask, "withdraw_quote", "beta.dealer", quote=shown)
        taken, changed = at_once(take, withdraw if turn % 3 == 0 else change)
        assert outcomes([taken, changed]) == {"done": 1, "not_open": 1}
        assert (taken.refusal is None) == (taken.journal < changed.journal)
        traded += taken.refusal is None
    assert list(Trade.objects.values_list("price", flat=True)) == [Decimal("80.10")] * 2 * traded
    assert_right_and_replayable()


def test_an_auction_that_is_taken_many_times_at_once_trades_once(house):
    make_suppliers(house, "beta.dealer", "gama.dealer")
    auction = open_auction(house)
    prices = {quote(house, auction, code, price): price for code, price in (("B1T", "80.10"), ("G1T", "80.20"))}
    numbers = [*prices] * 4
    answers = at_once(*(partial(house.ask, "take_quote", "alfa.dealer", quote=each) for each in numbers))
    assert outcomes(answers) == {"done": 1, "not_open": 7}
    [won] = (number for number, answer in zip(numbers, answers, strict=True) if not answer.refusal)
    assert list(Trade.objects.values_list("price", flat=True)) == [Decimal(prices[won])] * 2
    assert_right_and_replayable()


def test_a_supplier_that_is_taken_in_many_auctions_at_once_stays_within_its_limit_and_its_bar(house):
    # Selling ten lots at 80.10 takes 80,000 + 80 + 25, and gains 680 only once it has traded.
    make_suppliers(house, "gama.dealer")
    house.do("withdraw", account="G1", asset="RUB", amount=10_000_000 - 3 * 80_105)
    house.do("set_auction_limits", supplier_bar=2, consumer_bar=9, untraded_alert=9, failures_alert=9)
    asked = [quote(house, open_auction(house, code), "G1T", "80.10") for code in ("A1T", "B1T") * 4]
    answers = at_once(*(partial(house.ask, "take_quote", quote=each) for each in asked))
    assert outcomes(answers) == {"done": 3, "supplier_failed": 2, "not_open": 3}
    assert_right_and_replayable()


def test_a_number_that_is_named_before_it_is_announced_is_answered_in_the_journals_order(house):
    make_suppliers(house, "beta.dealer")
    for _ in range(6):
        auction = open_auction(house, lots=1)
        asked = quote(house, auction, "B1T", "80")
        early = {"auction": auction + 1, "trade_account": "B1T", "side": "sell", "price": "80"}
        at_once(
            partial(open_auction, house, "G1T", 1),
            partial(house.ask, "quote", "beta.dealer", **early),
            partial(house.ask, "take_quote", "gama.dealer", quote=asked + 1),
        )
    assert Auction.objects.count() == 12
    assert_right_and_replayable()


def test_members_that_want_one_streamed_quotation_share_no_more_than_it(house):
    add_provider(house)
    stream(house, asks={"80.10": 25})
    answers = at_once(*(partial(from_providers, house, code, 10) for code in ("A1T", "B1T", "G1T") * 2))
    assert [each.result["filled"] for each in sorted(answers, key=lambda each: each.journal)] == [10, 10, 5, 0, 0, 0]
    assert (sold_by("LP"), StreamedQuotation.objects.count()) == (25, 0)
    assert_right_and_replayable()


def test_parallel_offers_or_auctions_keep_within_a_providers_credit_limit(house):
    # A lot sold for today or tomorrow is 80,000 RUB of it, and a lot of a swap 160,000.
    add_provider(house, credit_limit=30 * 80_000)
    for instrument in (TOM, "USDRUB_TOD"):
        stream(house, asks={"80.10": 1000}, instrument=instrument)
    spot = [
        partial(from_providers, house, code, 7, instrument=instrument)
        for code in ("A1T", "B1T", "G1T")
        for instrument in (TOM, "USDRUB_TOD")
    ]
    at_once(*spot)
    assert sold_by("LP") == 30

    house.do("add_provider", code="SWAPS", credit_limit=3 * 160_000)
    auctions = [open_auction(house, code, 1, "USD_TOM1M") for code in ("A1T", "B1T", "G1T") * 2]
    asked = [quote(house, each, "SWAPS-1T", "1") for each in auctions]
    answers = at_once(*(partial(house.ask, "take_quote", quote=each) for each in asked))
    assert outcomes(answers) == {"done": 3, "supplier_failed": 3}
    assert_right_and_replayable()


def test_a_forwarded_pair_is_traded_refused_or_deleted_but_only_one_of_them(house):
    number = forward(house, forwarding_code(house, "A1T"), counter_code=forwarding_code(house, "B1T")).result
    jobs = [
        partial(house.ask, "declare_ready", "gama.dealer", **number),
        partial(house.ask, "refuse_forwarded", "gama.dealer", **number),
        partial(house.ask, "delete_offer", "operator", offer=Forwarding.objects.get().offer),
    ]
    assert outcomes(at_once(*jobs * 3)) == {"done": 1, "not_open": 8}
    assert_right_and_replayable()


def test_the_whole_desk_at_once_on_a_running_clock_can_be_replayed(house):
    make_suppliers(house, "alfa.dealer", "beta.dealer", "gama.dealer")
    add_provider(house, credit_limit=5_000_000)
    house.do("set_clock", to="2026-03-02T10:00+03:00")

    def deal(member, trade_account):
        random, ask = Random(member), partial(house.ask, by=f"{member.lower()}.dealer")
        own = {"trade_account": trade_account, "instrument": TOM}
        ask("start_batch", side="buy", lots=9, seconds=3, slices=3, randomness="0.5", **own)
        for _ in range(8):
            auction = ask("open_auction", lots=random.choice([1, 2000]), seconds=5, **own).result.get("auction", 1)
            for other in Auction.objects.filter(status="open").exclude(member=member):
                ask("quote_both_ways", auction=other.number, trade_account=trade_account, bid="79.9", ask="80.1")
            ask("offer_to_providers", side=random.choice(["buy", "sell"]), lots=5, **own)
            if shown := Quotation.objects.filter(auction__member=member, status="open").first():
                ask("take_quote", quote=shown.number)
            if random.random() < 0.3:
                ask("withdraw_all_quotes", member=member)
                ask("cancel_auction", auction=auction)

    def serve():
        for _ in range(8):
            stream(house, seconds=1, bids={"79.95": 8}, asks={"80.05": 8})
            run_batches()
            sweep()

    at_once(serve, *(partial(deal, member, f"{member[0]}1T") for member in ("ALFA", "BETA", "GAMA")))
    assert Trade.objects.filter(mode="provider").exists()
    assert Auction.objects.filter(status__in=["traded", "failed"]).exists()
    assert_right_and_replayable()
