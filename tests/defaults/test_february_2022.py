"""The week of 21 February 2022 against a member that is short of dollars and gold on thin collateral.

The real closes may not be committed: NOVATE_PRICE_SAMPLES names their folder. An invented week always runs.
"""

import os
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from clearing.models import Contract, Default, MarginCall, Session
from clearing.queries.audit import first_difference
from clearing.queries.ledger import house_balances
from clearing.rules.portfolio import Book
from clearing.rules.roles import THE_SYSTEM
from risk.price_files import read_prices
from tests.day.eventful import advance
from tests.defaults.failing import FREE, MILLION, contribute, declare, shares
from tests.house import House, moscow
from tests.path.audits import assert_right_and_replayable

DATA = Path(os.environ.get("NOVATE_PRICE_SAMPLES", ""))
DAYS = (18, 21, 22, 24, 25)  # the 23rd was a holiday for settlement
INVENTED = {"USD": (70, 72, 71, 78, 76), "GLD": (4000, 4130, 4150, 4600, 4400)}
LOT = {"USD": 1000, "GLD": 10}
SOLD = {"USD": 5_000_000, "GLD": 40_000}
CLIENTS_DOLLARS = 100_000
RATE, HALF_BAND = Decimal("0.05"), Decimal("0.025")
FUNDS = {"LEVR": 10 * MILLION, "DEEP": 30 * MILLION, "SAFE": 10 * MILLION}
CAPITAL = 5 * MILLION


def real_closes():
    files = {"USD": DATA.glob("fx/moex_usd_tom_*.json"), "GLD": [DATA / "fx" / "GLDRUB_TOM.csv"]}
    closes = {}
    for asset, paths in files.items():
        pages = (page for page in map(Path.read_bytes, paths) if b"2022" in page)
        found = {each.date: each.price for page in pages for each in read_prices(page, asset).prices}
        closes[asset] = [found[date(2022, 2, day)] for day in DAYS]
    return closes


class February(House):
    """Each morning's parameters are on the close before it: 5 per cent of risk, and a band half as wide."""

    def __init__(self, closes):
        self.closes = {day: {asset: Decimal(closes[asset][place]) for asset in LOT} for place, day in enumerate(DAYS)}

    def open(self):
        self.do("open_market", simulated_from=moscow("2022-02-21 06:00"))
        self.do("set_calendar", asset="RUB", closed=["2022-02-23"])
        for login in ("operator", "second"):
            self.do("add_login", username=login, roles=["operations"])
        for asset, lot in LOT.items():
            self.do("add_asset", code=asset, kind="metal" if asset == "GLD" else "currency")
            terms = {"base": asset, "quote": "RUB", "lot": lot, "tick": "0.0001", **FREE}
            self.do("add_instrument", code=asset, kind="future", expires="2022-03-01", **terms)
        self.do("add_capital", kind="dedicated_capital", amount=CAPITAL)
        self.publish(18)
        for member, amount in FUNDS.items():
            self.do("add_member", code=member, category="B")
            self.open_account(member, member=member)
            contribute(self, member, member, amount)
        self.do("add_client", member="LEVR", code="GRAIN")
        self.open_account("GRAIN", member="LEVR", purpose="segregated", client="GRAIN")
        self.open_account("HAVEN", member="SAFE", purpose="clients")
        roubles = {
            "LEVR": self.value(18) * RATE + MILLION,
            "GRAIN": MILLION,
            "DEEP": 900 * MILLION,
            "SAFE": 90 * MILLION,
        }
        for account, amount in roubles.items():
            self.do("deposit", account=account, asset="RUB", amount=amount)
        for asset, quantity in SOLD.items():
            self.do("deposit", account="DEEP", asset=asset, amount=quantity)

    def value(self, day):
        return sum(quantity * self.closes[day][asset] for asset, quantity in SOLD.items())

    def publish(self, day):
        for asset, price in self.closes[day].items():
            band = [price * (1 - HALF_BAND), price * (1 + HALF_BAND)]
            self.do("publish_risk", asset=asset, price=price, rates=[5, 5, 5], limits=[10**8, 10**9], band=band)

    def morning(self, day, closes_of):
        advance(self, f"{day} 06:00")
        self.publish(closes_of)
        advance(self, f"{day} 06:30")
        advance(self, f"{day} 10:00")
        assert first_difference() is None


def replay_week(closes):
    house = February(closes)
    house.open()
    advance(house, "2022-02-21 10:00")
    for asset, quantity in SOLD.items():
        house.trade("DEEPT", "LEVRT", quantity // LOT[asset], house.closes[18][asset], asset)
    house.offer("GRAINT", "buy", CLIENTS_DOLLARS // 1000, house.closes[18]["USD"], "USD", client="GRAIN")
    house.offer("DEEPT", "sell", CLIENTS_DOLLARS // 1000, house.closes[18]["USD"], "USD")
    paid_in = house.held("LEVR")

    def called(day):
        return house.value(day) - house.value(18) + house.value(day) * RATE - paid_in

    # Monday's move brings a call, which it meets. Tuesday's gives some back.
    house.morning("2022-02-22", 21)
    assert house.standing("LEVR").margin_call == called(21) > 0
    house.do("deposit", account="LEVR", asset="RUB", amount=called(21))
    paid_in += called(21)
    house.morning("2022-02-24", 22)
    assert house.standing("LEVR").margin_call == 0

    # Thursday's brings one that it does not meet, and that no trade could.
    house.morning("2022-02-25", 24)
    assert house.standing("LEVR").margin_call == called(24) > house.value(24) * RATE
    advance(house, "2022-02-25 17:30")
    assert list(MarginCall.objects.values_list("status", flat=True)) == ["closing", "met"]
    number = declare(house, "LEVR")

    porting = house.do("apply_for_porting", member="LEVR", client="GRAIN", recipient="SAFE", reference="Letter")
    house.do("consent_to_porting", account="HAVEN", **porting)
    assert house.do("execute_porting", **porting) == {"contracts": 1}

    house.do("close_out", default=number)
    house.do("apply_waterfall", default=number)
    deficit = house.value(24) - house.value(18) - paid_in
    mutual = deficit - FUNDS["LEVR"] - CAPITAL
    default = Default.objects.get()
    assert (default.deficit, default.uncovered) == (deficit, 0)
    assert shares(default)[1:] == [
        ("contribution", "LEVR", FUNDS["LEVR"]),
        ("dedicated_capital", None, CAPITAL),
        ("others_contributions", "DEEP", mutual * 3 / 4),
        ("others_contributions", "SAFE", mutual / 4),
    ]
    assert first_difference() is None

    # Friday's move reaches the client at its new member, and the contracts are delivered with no one short.
    house.morning("2022-02-28", 25)
    house.do("deposit", account="HAVEN", asset="RUB", amount=10 * MILLION)
    advance(house, "2022-03-01 06:30")
    advance(house, "2022-03-01 23:59")
    assert house.standing("HAVEN").account.portfolio.holdings() == {
        "RUB": 11 * MILLION - CLIENTS_DOLLARS * house.closes[18]["USD"],
        "USD": CLIENTS_DOLLARS,
    }
    assert set(Contract.objects.values_list("status", flat=True)) <= {"terminated", "delivered", "offset"}
    assert not Session.objects.filter(finished_at=None).exists()
    assert house_balances(THE_SYSTEM, Book.LIQUIDITY) == house_balances(THE_SYSTEM, Book.DEFAULT_LOSS) == {}
    assert_right_and_replayable()


@pytest.mark.skipif(not DATA.name, reason="NOVATE_PRICE_SAMPLES is not set")
def test_the_real_week(database):
    closes = real_closes()
    assert (closes["USD"][3], closes["GLD"][3]) == (Decimal("85.25"), 5330)
    replay_week(closes)


def test_an_invented_week(database):
    replay_week(INVENTED)
