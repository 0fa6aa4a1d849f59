"""Coupons, amortisation, dividends and splits, as the timetable applies them."""

from datetime import date
from decimal import Decimal

from django.db.models import Sum

from clearing.models import Balance, Entitlement, Notice, Order, Posting, ShortLimit, T0Position, Trade
from clearing.queries.depository import at_the_depository
from clearing.queries.market import present
from risk.models import Proposal
from tests.day.eventful import advance
from tests.exchange.trading import RISK, SPOT, code_of, place, send, trade
from tests.path.audits import assert_right_and_replayable
from tests.web.reading import press, words


def liquidity():
    rows = Posting.objects.filter(account=None, book="liquidity").order_by().values_list("asset")
    return {asset: total for asset, total in rows.annotate(Sum("amount")) if total}


def test_a_coupon_goes_to_who_holds_the_bond_that_morning_and_redemption_ends_it(market):
    market.do("deposit", account="B1", asset="OFZ", amount=100)
    market.do("transfer_position", account="B1", asset="OFZ", amount=10, to="t0")
    trade("A3T", "B1T", 30, 100, "OFZ_T1")
    advance(market, "2026-03-04 12:00")
    market.do("publish_risk", asset="OFZ", price=1040, band=[940, 1140], **RISK)
    trade("G1T", "B1T", 20, 100, "OFZ_T1")  # settles on the coupon's day, so the seller keeps it
    advance(market, "2026-03-05 06:30")
    paid = Decimal("540.64")
    assert dict(Entitlement.objects.values_list("account", "amount")) == {
        "A1": 30 * paid,
        "A2": 30 * paid,
        "A3": 30 * paid,
        "B1": 70 * paid,
    }
    assert present().published.risk("OFZ").price == 1040 - paid

    advance(market, "2026-03-10 23:55")
    assert not Balance.objects.filter(asset="OFZ").exists()
    assert not T0Position.objects.exists()
    assert market.held("G1") == 10_000_000 + 20 * (Decimal("500.56") - 500)
    assert (liquidity(), at_the_depository(date(2026, 3, 10))) == ({}, {})
    assert_right_and_replayable()


def test_one_who_failed_to_deliver_pays_the_dividend(market):
    market.do("record_dividend", asset="OKA", record_date="2026-03-03", amount="1.255")
    market.do("deposit", account="B1", asset="OKA", amount=30)
    trade("A1T", "B1T", 10)
    assert code_of(market.ask("apply_corporate_action", asset="OKA", kind="dividend", date="2026-03-03")) == "bad_terms"
    advance(market, "2026-03-04 06:30")
    assert list(Entitlement.objects.values_list("account", "quantity", "amount")) == [
        ("A1", 100, Decimal("125.50")),
        ("B1", -70, Decimal("-87.85")),
    ]
    assert (
        code_of(market.ask("apply_corporate_action", asset="OKA", kind="dividend", date="2026-03-03"))
        == "already_exists"
    )
    market.do("deposit", account="B1", asset="OKA", amount=70)
    advance(market, "2026-03-04 23:55")
    assert market.held("A1") == 10_000_000 - 10_000 + Decimal("125.50")
    assert set(liquidity()) <= {"RUB"}
    assert_right_and_replayable()


def test_a_split_changes_what_is_held_and_owed_and_the_price_but_no_limit(market):
    market.do("record_split", asset="OKA", date="2026-03-03", ratio=10)
    market.do("deposit", account="B1", asset="OKA", amount=100)
    trade("A1T", "B1T", 4)
    advance(market, "2026-03-03 06:00")
    limits = [market.standing(code).limit for code in ("A1", "B1")]
    advance(market, "2026-03-03 06:30")
    assert [market.standing(code).limit for code in ("A1", "B1")] == limits
    assert present().published.risk("OKA").band == (7, 13)
    assert (
        code_of(market.ask("propose_cancellation", "operator", trade=Trade.objects.first().pk, reason="A slip"))
        == "not_open"
    )
    advance(market, "2026-03-03 17:00")
    assert (market.held("A1", "OKA"), market.held("B1", "OKA"), market.held("B1")) == (400, 600, 10_004_000)
    assert (liquidity(), at_the_depository(date(2026, 3, 3))) == ({}, {"OKA": 1000})
    assert_right_and_replayable()


def test_the_operator_applies_a_late_consolidation_and_fractions_are_paid_for(market):
    market.do("deposit", account="A1", asset="OKA", amount=25)
    market.do("deposit", account="B1", asset="OKA", amount=15)
    advance(market, "2026-03-03 11:00")
    standing = place("G1T", "buy")
    market.do("record_split", asset="OKA", date="2026-03-03", ratio="0.1")
    browser = market.browser("operator")
    assert "Apply it" in words(browser.get("/depository/actions/"))
    press(browser, "/depository/actions/apply/", "/depository/actions/", asset="OKA", kind="split", date="2026-03-03")
    assert list(Entitlement.objects.values_list("account", "change", "amount")) == [("A1", -23, 500), ("B1", -14, 500)]
    assert Order.objects.get(pk=standing).reason == "corporate"
    advance(market, "2026-03-03 23:55")
    assert liquidity() == {"OKA": 1, "RUB": -1000}  # the house has bought the two halves
    assert_right_and_replayable()


def entitled():
    return dict(Entitlement.objects.values_list("account", "amount"))


def list_bond(market, code, terms=None, **lists):
    security = {"asset": code, "kind": "bond", "face_value": 1000, "matures": "2026-09-03", **(terms or {})}
    market.do("import_prices", securities=[security], **lists)
    market.do("publish_risk", asset=code, price=1040, band=[940, 1140], **RISK)
    market.do("add_instrument", code=f"{code}_T1", base=code, lot=1, **SPOT)


COUPON = {"start": "2025-09-04", "end": "2026-03-05", "interest": "40.64"}


def test_a_run_on_the_eve_has_already_taken_the_coupon_off_the_price(market):
    last = {"start": "2026-03-05", "end": "2026-09-03", "interest": "40.64", "repaid": 1000}
    list_bond(market, "LONG", schedules=[{"asset": "LONG", "periods": [COUPON, last]}])
    advance(market, "2026-03-04 12:00")
    market.do(
        "import_prices",
        publish=False,
        curves=[{"date": "2026-03-04", "figures": ["800", "0", "0", "2", *"0" * 9]}],
        prices=[{"asset": "LONG", "date": "2026-03-04", "price": 100}],
        indices=[{"family": "RUSFAR", "days": 1, "date": "2026-03-04", "rate": "8"}],
    )
    advance(market, "2026-03-04 21:00")
    if (proposal := Proposal.objects.filter(asset="LONG").latest("run_id")).status == "waiting":
        market.do("approve_proposals", run=proposal.run_id, assets=["LONG"])
    valuation = present().valuation
    assert abs(valuation.forward("LONG", date(2026, 3, 5)) - 1000) < 1  # par, and a day's carry
    advance(market, "2026-03-05 07:00")
    assert present().published.risk("LONG").price == 1000


def test_a_bond_bought_on_the_eve_is_valued_without_what_its_seller_is_paid(market):
    advance(market, "2026-03-04 12:00")
    trade("G1T", "B1T", 10_000, 100, "OFZ_T1")
    # It pays 500 for each, and gets 1,040 less the 540.64 that is paid tomorrow.
    assert present().valuation.forward("OFZ", date(2026, 3, 5)) == Decimal("499.36")
    assert market.standing("G1").limit < 10_000_000 - 6_400


def test_a_seller_passes_on_the_coupon_if_a_holiday_puts_off_the_delivery(market):
    market.do("deposit", account="B1", asset="OFZ", amount=100)
    advance(market, "2026-03-03 12:00")
    trade("A2T", "B1T", 70, 100, "OFZ_T1")
    market.do("set_calendar", asset="RUB", closed=["2026-03-04"])
    advance(market, "2026-03-05 21:00")
    assert entitled() == {"A1": Decimal("37844.80"), "A2": Decimal("37844.80"), "B1": Decimal("16219.20")}
    assert_right_and_replayable()


def test_an_estimated_coupon_is_reported_and_goes_to_the_seller_however_late(market):
    list_bond(market, "EST", {"next_coupon": COUPON})
    market.do("deposit", account="B1", asset="EST", amount=100)
    advance(market, "2026-03-04 12:00")
    trade("G1T", "B1T", 100, 100, "EST_T1")
    advance(market, "2026-03-05 17:30")
    notices = Notice.objects.filter(matter="coupon EST 2026-03-05")
    assert (market.held("G1", "EST"), notices.get().is_closed) == (100, False)
    market.do("apply_corporate_action", "operator", asset="EST", kind="coupon", date="2026-03-05")
    assert (entitled(), notices.get().is_closed) == ({"B1": 4064}, True)
    assert_right_and_replayable()


def test_a_split_converts_yesterdays_price_and_the_limits_of_short_sales(market):
    market.do("record_split", asset="OKA", date="2026-03-03", ratio=10)
    trade("G1T", "B1T", 1, 100)
    market.do("set_short_limit", trade_account="A1T", asset="OKA", quantity=100)
    market.do("set_sponsored_access", member="ALFA", code="F", logins=["alfa.dealer"], price_variance=5)
    advance(market, "2026-03-03 10:00")
    assert ShortLimit.objects.get().quantity == 1000
    assert [code_of(send("A1T", "buy", 1, price, by="alfa.dealer")) for price in (10, 11)] == [None, "sponsor_limit"]
