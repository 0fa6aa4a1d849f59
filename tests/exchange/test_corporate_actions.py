"""Coupons, amortisation, dividends and splits, as the timetable applies them."""

from datetime import date
from decimal import Decimal

from django.db.models import Sum

from clearing.models import Balance, Entitlement, Order, Posting, T0Position, Trade
from clearing.queries.depository import at_the_depository
from clearing.queries.market import present
from tests.day.eventful import advance
from tests.exchange.trading import RISK, code_of, place, trade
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
    market.do("publish_risk", asset="OFZ", price=1040, band=[400, 1140], **RISK)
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
