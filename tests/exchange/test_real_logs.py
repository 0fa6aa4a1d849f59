"""Two exchanges' own records, which may not be committed. NOVATE_PRICE_SAMPLES names the folder that holds `orders`."""

import csv
import os
from decimal import Decimal
from itertools import islice
from pathlib import Path
from random import Random

import pytest
from django.db.models import Sum

from clearing import reactions
from clearing.commands import Request, execute
from clearing.models import Balance, Order, Posting, Trade
from clearing.queries.audit import first_difference
from clearing.rules.roles import SYSTEM
from clearing.tasks.sessions import run_inline
from portal.benchmarks.books import list_share, request_of
from portal.benchmarks.market import Dealer
from portal.benchmarks.order_log import invented_log, read_log, steps_of
from tests.exchange.trading import RISK, SPOT
from tests.house import command

DATA = Path(os.environ.get("NOVATE_PRICE_SAMPLES", "")) / "orders"
with_samples = pytest.mark.skipif(not DATA.is_dir(), reason="NOVATE_PRICE_SAMPLES names no folder with `orders` in it")


def open_members(house, count):
    dealers = [Dealer(SYSTEM, f"M{number}T") for number in range(count)]
    for number in range(count):
        house.do("add_member", code=f"M{number}", category="B")
        house.open_account(f"M{number}", member=f"M{number}")
        house.do("deposit", account=f"M{number}", asset="RUB", amount=10**10)
    return dealers


def in_batches(requests):
    requests = iter(requests)
    with reactions.offline():
        while batch := list(islice(requests, 500)):
            yield from (each.or_raise() for each in execute(batch))


def replay(house, events):
    """For each visible fill, the id that the exchange filled, and those that our book did."""
    list_share("AAPL")
    dealers, steps = open_members(house, 6), list(steps_of(events))
    results = list(in_batches(request_of(each, "AAPL", dealers) for each in steps))
    trades = Trade.objects.select_related("order").in_bulk()
    assert first_difference() is None
    return [
        (str(step.id), [trades[trades[each].match].order.own_id for each in result["trades"]])
        for step, result in zip(steps, results, strict=True)
        if step.is_incoming
    ]


def test_an_invented_log_is_followed_exactly(house):
    fills = replay(house, invented_log()[:2000])
    assert len(fills) > 50
    assert all(ours == [real] for real, ours in fills)
    assert not Order.objects.filter(status="open").exists()


@with_samples
def test_our_book_picks_the_order_that_nasdaq_did(house):
    fills = replay(house, read_log(DATA / "lobster_AAPL.csv"))
    same = sum(ours == [real] for real, ours in fills)
    print(f"{same} of {len(fills)}")
    assert same >= 0.98 * len(fills) > 1000


@with_samples
def test_a_real_day_of_sberbank_clears_and_settles(house):
    with (DATA / "SBER_ticks_2016-10-27.csv").open() as file:
        ticks = [(Decimal(row["<LAST>"]), int(row["<VOL>"])) for row in csv.DictReader(file, delimiter=";")]
    house.do("add_asset", code="SBER", kind="share")
    house.do("publish_risk", asset="SBER", price=150, band=[135, 165], **RISK)
    house.do("add_instrument", code="SBER_T1", base="SBER", lot=10, **SPOT)
    house.do("add_venue", code="MOEX")
    accounts, chance = [each.trade_account for each in open_members(house, 10)], Random(1)
    for account in accounts:
        house.do("allow_venue", trade_account=account, venue="MOEX")
        house.do("deposit", account=account[:-1], asset="SBER", amount=3_000_000)

    def commands():
        for number, (price, shares) in enumerate(ticks):
            terms = {"member": "MOEX", "lots": Decimal(shares) / 10, "price": price}
            for side, account in zip(("buy", "sell"), chance.sample(accounts, 2), strict=True):
                yield command(
                    "register_order",
                    own_id=f"{side}{number}",
                    trade_account=account,
                    instrument="SBER_T1",
                    side=side,
                    **terms,
                )
            yield command("report_trade", own_id=str(number), buy_id=f"buy{number}", sell_id=f"sell{number}", **terms)

    assert sum("match" in each for each in in_batches(Request(each, SYSTEM) for each in commands())) == len(ticks)
    listed = [
        {"own_id": str(at), "instrument": "SBER_T1", "lots": shares // 10, "price": price}
        for at, (price, shares) in enumerate(ticks)
    ]
    assert house.do("reconcile_venue", member="MOEX", date="2026-03-02", trades=listed) == {
        "agreed": len(ticks),
        "breaks": [],
    }
    assert Trade.objects.filter(side="buy").aggregate(volume=Sum("quantity"))["volume"] == 28_739_200

    house.clock("2026-03-03 17:00")
    with reactions.offline():
        run_inline(house.do("begin_session", kind="netting_and_settlement", asset="*securities")["session"])
    assert not Balance.objects.exclude(book="collateral").exists()
    the_houses = Posting.objects.filter(account=None, book="liquidity").order_by().values_list("asset")
    assert dict(the_houses.annotate(Sum("amount"))) == {"RUB": 0, "SBER": 0}
    assert first_difference() is None
