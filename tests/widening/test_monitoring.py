"""RM 17.1-17.6. The band is 76 to 84, so with w 0.1 a price is near above 83.2 or below 76.8; and u is 10 seconds."""

from datetime import timedelta
from decimal import Decimal

import pytest

from clearing.models import JournalEntry, Notice
from clearing.queries.market import present
from risk.models.widenings import BandAlert, Widening
from risk.queries import best_prices
from risk.rules.monitoring import BestPrice
from risk.tasks.monitoring import watch_bands
from tests.house import MONDAY, USD


def after(house, seconds):
    """The alerts' statuses, oldest first, on the tick that comes then."""
    house.do("set_clock", to=present().now + timedelta(seconds=seconds), frozen=True)
    watch_bands()
    return list(BandAlert.objects.order_by("id").values_list("status", flat=True))


def bid(house, *accounts, price="83.90"):
    numbers = [house.offer(account, "buy", 1, price) for account in accounts]
    watch_bands()
    return numbers


def set_static(house, **values):
    house.do("set_static_parameters", asset="USD", values={name: str(value) for name, value in values.items()})


def evening(house, **static):
    set_static(house, **static)
    house.clock(f"{MONDAY} 19:00")


def test_an_alert_is_raised_after_u_seconds_and_waits_by_day(house):
    set_static(house, autochange=True)
    bid(house, "A1T", "G1T")
    assert [after(house, 9), after(house, 1), after(house, 600)] == [["timing"], ["waiting"], ["waiting"]]
    alert = BandAlert.objects.get()
    assert (alert.best, alert.level, alert.members, alert.units) == (Decimal("83.868"), 84, ["ALFA", "GAMA"], 2000)
    [notice] = Notice.objects.filter(kind="market")
    assert (notice.member, notice.subject) == (None, "USD: best prices stay near the upper bound of the price band")
    assert not Widening.objects.exists()

    house.do("widen", by="risk", asset="USD", side="up", reason="Bids")
    assert after(house, 60) == ["widened"]
    assert (BandAlert.objects.get().login, Notice.objects.get(pk=notice.pk).is_closed) == ("risk", True)


@pytest.mark.parametrize(
    ("side", "price", "terms", "near"),
    [
        # Tomorrow's price carries 0.032.
        ("buy", "83.2325", {}, "up"),
        ("buy", "83.2300", {}, None),
        ("buy", "83.2000", {"instrument": "USDRUB_TOD"}, None),  # "less than", so not at just that distance
        ("sell", "76.8300", {}, "down"),
        ("sell", "76.8325", {}, None),
        ("sell", "83.9000", {}, None),
        ("buy", "76.1000", {}, None),
        ("buy", "83.9000", {"counterparty": "GAMA"}, None),
    ],
)
def test_which_offers_are_near(house, side, price, terms, near):
    house.offer("B1T", side, 1, price, **terms)
    assert [bound.side for bound in best_prices.sample(present())] == ([near] if near else [])


def test_a_break_starts_the_time_again_and_only_changes_are_journalled(house):
    [offer] = bid(house, "A1T")
    after(house, 4), after(house, 4)
    assert JournalEntry.objects.filter(command="note_best_prices").count() == 1
    house.do("cancel", offer=offer)
    assert after(house, 1) == []
    bid(house, "A1T")
    assert [after(house, 9), after(house, 1)] == [["timing"], ["waiting"]]


@pytest.mark.parametrize(
    ("verb", "terms"),
    [
        ("set_static_parameters", {"asset": "USD", "values": {"monitoring": "false"}}),
        ("suspend_market", {"reason": "A fault"}),
        ("publish_risk", USD | {"band": ["76", "83"]}),  # the bid is left outside, where no one can take it
    ],
)
def test_what_stops_the_watch(house, verb, terms):
    bid(house, "A1T")
    house.do(verb, **terms)
    assert after(house, 60) == []


def test_a_bid_left_outside_the_band_does_not_hide_its_members_next(house):
    bid(house, "A1T")
    house.do("publish_risk", **USD | {"band": ["76", "83"]})
    bid(house, "A1T", price="83")
    assert BandAlert.objects.get().best == Decimal("82.968")


def test_a_waiting_alert_outlasts_its_prices_but_not_its_parameters(house):
    [offer] = bid(house, "A1T")
    after(house, 10)
    house.do("cancel", offer=offer)
    assert (after(house, 1), BandAlert.objects.get().left_at) == (["waiting"], present().now)
    house.do("publish_risk", **USD)
    assert after(house, 1) == ["lapsed"]


def test_a_dismissal_holds_until_another_member_joins(house):
    bid(house, "A1T")
    dismissal = {"by": "risk", "asset": "USD", "side": "up", "reason": "One lot"}
    assert house.ask("dismiss_band_alert", **dismissal).refusal.code == "not_open"
    after(house, 10)
    house.do("dismiss_band_alert", **dismissal)
    assert after(house, 600) == ["dismissed"]
    bid(house, "G1T")
    assert after(house, 10) == ["dismissed", "waiting"]


def test_the_evening_widens_by_itself_up_to_the_cap(house):
    evening(house, autochange=True, autochange_max_evening=2, u_evening=30)
    for price in ("83.90", "85.70", "87.50"):  # each near the bound that the last has moved by 1.76
        bid(house, "A1T", "G1T", price=price)
        assert after(house, 29)[-1] == "timing"
        statuses = after(house, 1)
    assert statuses == ["widened", "widened", "waiting"]
    assert list(Widening.objects.values_list("risk_after", "is_automatic")) == [
        (Decimal("14.4"), True),
        (Decimal("12.2"), True),
    ]
    assert house.ask("widen_automatically", asset="USD", side="up").refusal.code == "not_open"
    house.do("widen", by="risk", asset="USD", side="up", reason="The cap binds no person")


def test_without_autochange_nothing_shifts_by_itself(house):
    evening(house, autochange=False)
    bid(house, "A1T", "G1T")
    assert after(house, 600) == ["waiting"]


def test_one_member_moves_no_limits_and_a_second_must_stay_as_long(house):
    evening(house, autochange=True)
    bid(house, "A1T", "A2T")
    assert after(house, 600) == ["waiting"]
    bid(house, "G1T")
    assert [after(house, 9), after(house, 1)] == [["waiting"], ["widened"]]


def test_a_provider_backs_a_price_and_an_auctions_quotation_does_not(house):
    house.do("change_member", code="GAMA", supplier=True)
    auction = house.do("open_auction", trade_account="B1T", instrument="USDRUB_TOM", lots=1, seconds=60)["auction"]
    house.do("quote", auction=auction, trade_account="G1T", side="buy", price="83.95")
    house.offer("A1T", "buy", 1, "83.90")
    [pressure] = best_prices.sample(present()).values()
    assert (pressure.best, pressure.members, pressure.is_broad) == (Decimal("83.918"), ("ALFA", "GAMA"), False)

    house.do("add_provider", code="LP")
    levels = [{"price": "83.50", "lots": 5}, {"price": "83.40", "lots": 7}]
    house.do("stream_quotes", trade_account="LP-1T", instruments=[{"instrument": "USDRUB_TOM", "bids": levels}])
    [pressure] = best_prices.sample(present()).values()
    assert (pressure.units, pressure.is_broad) == (7000, True)


def test_swaps_press_on_the_nearest_key_terms_band_by_day_alone(house):
    flat = {"rate": "14.6", "up": "3.65", "down": "3.65"}
    house.do("publish_risk", **USD | {"carry": [{"days": days} | flat for days in (1, 30, 90)]})
    # The far leg is 32 days off, so a swap at x pays (x + 0.032) × 36500 / (80 × 32) a year, and 18.25 at 1.248.
    # Within 3 × 0.1 / 1.82 = 0.165 of that is above 1.2364.
    house.offer("A1T", "buy", 1, "1.2364", instrument="USD_TOM1M")
    assert after(house, 1) == []
    house.offer("A1T", "buy", 1, "1.2365", instrument="USD_TOM1M")
    assert [after(house, 1), after(house, 299), after(house, 1)] == [["timing"], ["timing"], ["waiting"]]
    assert BandAlert.objects.values_list("term", "side", "level").get() == (30, "up", Decimal("18.25"))
    house.clock(f"{MONDAY} 19:00")
    assert best_prices.sample(present()) == {}


def test_another_market_plugs_in_its_prices(house, monkeypatch):
    def book(now, zones):
        return [BestPrice("USDRUB_TOD", "sell", "BETA", Decimal(76), 3, is_backed=True)]

    monkeypatch.setattr(best_prices, "SOURCES", [*best_prices.SOURCES, book])
    assert [(bound.side, each.units) for bound, each in best_prices.sample(present()).items()] == [("down", 3000)]
