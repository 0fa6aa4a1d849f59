"""The methodology on stored data: what each kind of asset is given, and what holds one back."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing.models import CouponPeriod, Dividend, Split
from clearing.rules.calendars import Calendar
from portal.hold_wording import hold_text
from risk.models import PriceFlag, TradedRate
from risk.queries.bond_histories import bond_histories
from risk.rules.static_parameters import resolve
from tests.risk.stored_market import (
    FIRST,
    assessed,
    best,
    bond,
    curve,
    index,
    listed,
    price,
    prices,
    put,
    set_static,
    weekday,
)

D = Decimal
pytestmark = pytest.mark.usefixtures("house")


def test_a_shares_parameters():
    listed("SBER", lot=10)
    prices("SBER", "300.1234")
    index(FIRST, 16)
    index(FIRST, 17, days=13)
    proposed = assessed(FIRST)["SBER"].proposed
    assert (proposed.price, proposed.places) == (D("300.123"), 3)
    assert proposed.rates == (9, D("14.5"), D("20.5"))  # 3 × 3, and that × √2.5 and √5
    assert proposed.band == (D("285.282"), D("314.964"))  # ± 9 / 1.82 %
    assert proposed.carry == ((1, 16, 3, 5), (7, D("16.5"), 3, 5), (30, 17, 3, 5), (90, 17, 3, 5))
    assert proposed.repo_band[0] == (1, D("13.25"), D("17.65"))  # 16 − 5 / 1.82, 16 + 3 / 1.82
    assert (proposed.repo_discount, proposed.rollover_rate, proposed.limits) == (7, 0, (0, 0))


def test_only_computed_assets_are_assessed_and_later_data_is_not_read():
    listed("SBER")
    listed("GAZP", static={"is_computed": False})
    for code in ("SBER", "GAZP", "USD"):
        prices(code, 100, 101, 102)
    before = assessed(weekday(2))
    price("SBER", weekday(3), 50)
    index(weekday(3), 20)
    put(Split, {"asset_id": "SBER", "date": weekday(3)}, ratio=2)
    assert list(before) == ["SBER"]
    assert assessed(weekday(2)) == before


def test_a_currency_takes_its_swap_rates_or_else_a_fallback(house):
    set_static("USD", is_computed=True, key_terms="1 30")
    prices("USD", "80.12345678")
    flat = assessed(FIRST)["USD"].proposed
    assert (flat.price, flat.carry) == (D("80.123457"), ((1, 0, 15, 15), (30, 0, 15, 15)))
    assert (flat.repo_band, flat.repo_discount, flat.rollover_rate) == ((), None, None)
    typed = [{"days": 7, "rate": 12, "up": 2, "down": 4}]
    house.do("set_standing_rates", asset="USD", rates=[1, 2, 3], limits=[1, 2], band_width=5, carry=typed)
    assert assessed(FIRST)["USD"].proposed.carry == ((7, 12, 2, 4),)
    put(TradedRate, {"asset_id": "USD", "date": FIRST, "days": 1}, rate=D("14.6"))
    assert assessed(FIRST)["USD"].proposed.carry == ((1, D("14.6"), 3, 3), (30, D("14.6"), 3, 3))


def test_an_old_index_gives_way_to_the_flat_curve():
    listed("SBER")
    index(FIRST, 16)
    for number in (10, 11):
        price("SBER", weekday(number), 100)
    assert [assessed(weekday(number))["SBER"].proposed.carry[0] for number in (10, 11)] == [
        (1, 16, 3, 5),
        (1, 10, 15, 15),
    ]


def test_a_scarce_security_has_a_wider_estimate_downwards():
    listed("SBER")
    prices("SBER", 100)
    index(FIRST, 16)
    put(TradedRate, {"asset_id": "SBER", "date": FIRST, "days": 1}, rate=4, close=D("-20.1"))
    proposed = assessed(FIRST)["SBER"].proposed
    assert proposed.carry[:2] == ((1, 16, 3, D("41.25")), (7, 16, 3, 5))  # 16 + 20.1 + 5, rounded up
    assert proposed.rollover_rate == proposed.repo_band[0].low == D("-6.66")  # 16 − 41.25 / 1.82


def test_a_dividend_lowers_the_rollover_rate_for_two_days():
    listed("SBER")
    prices("SBER", *[100] * 6)
    index(FIRST, 16)
    put(Dividend, {"asset_id": "SBER", "record_date": weekday(4) + timedelta(1)}, amount=2)
    # The record date is a Saturday, so Thursday and Friday, with N = 3: −15 × 2 / 100 × 365 / 3 = −36.5.
    assert [assessed(weekday(number))["SBER"].proposed.rollover_rate for number in range(1, 5)] == [0, -37, -37, 0]


def test_best_prices_adjust_the_close_and_carry_a_day_with_no_trades():
    listed("SBER")
    prices("SBER", 100)
    best("SBER", FIRST, bid=101, ask=103)
    best("SBER", weekday(1), ask=99)
    best("SBER", weekday(1), ask=98, is_external=True)
    assert [assessed(weekday(number))["SBER"].proposed.price for number in range(3)] == [101, 99, 99]
    set_static("SBER", use_external=True)
    assert assessed(weekday(1))["SBER"].proposed.price == 98


def test_a_book_that_settles_later_is_discounted():
    listed("SBER", static={"book_days": 2})
    prices("SBER", "100.1")
    index(FIRST, "18.25")
    assert assessed(FIRST)["SBER"].proposed.price == 100


def test_a_split_is_no_move():
    for code, last in (("SBER", 10), ("GAZP", 100)):
        listed(code)
        prices(code, 100, 100, 100, last)
    put(Split, {"asset_id": "SBER", "date": weekday(3)}, ratio=10)
    found = assessed(weekday(3))
    assert (found["SBER"].proposed.price, found["SBER"].proposed.rates) == (10, found["GAZP"].proposed.rates)


def test_the_houses_days_off_raise_the_rate_before_them(house):
    listed("SBER")
    prices("SBER", 100)
    house.do("set_calendar", asset="RUB", closed=["2026-03-03", "2026-03-04"])
    price("SBER", date(2026, 3, 2), 100)
    assert assessed(date(2026, 3, 2))["SBER"].proposed.rates[0] == 13  # 9 × √2


def test_a_working_saturday_is_one_of_the_days_ahead(house):
    listed("SBER")
    house.do("set_calendar", asset="RUB", closed=["2026-03-09", "2026-03-10"], open=["2026-03-07"])
    price("SBER", date(2026, 3, 5), 100)
    # The period is Friday and Saturday, and on Friday it runs over the days off.
    assert [assessed(date(2026, 3, day))["SBER"].proposed.rates[0] for day in (5, 6)] == [9, 13]


def test_without_ewma_the_rates_are_the_minimums():
    listed("SBER", static={"is_ewma": False, "s1_min": "3.3", "lk1": 7, "lk2": 9})
    prices("SBER", 100, 130, 90)
    proposed = assessed(weekday(2))["SBER"].proposed
    assert (proposed.rates, proposed.limits) == ((D("3.3"), 4, 5), (7, 9))


def test_limits_follow_a_usual_days_turnover():
    listed("SBER")
    prices("SBER", *[100] * 11, turnover=3_790_000)
    price("SBER", weekday(3), 100, turnover=10**12)
    assert assessed(weekday(9))["SBER"].proposed.limits == (0, 0)  # half of the 20 days had none
    assert assessed(weekday(10))["SBER"].proposed.limits == (3000, 15_000)


def test_a_certificate():
    listed("GCC", "certificate", static={"repo_index": "SHARES BONDS"})
    index(FIRST, 1, family="SHARES")
    index(FIRST, 2, family="BONDS")
    proposed = assessed(FIRST)["GCC"].proposed
    assert (proposed.price, proposed.rates, proposed.band, proposed.repo_discount) == (1, (0, 0, 0), (1, 1), 0)
    assert (proposed.carry[0].rate, proposed.repo_band[0].low) == (D("1.5"), D("0.01"))


def test_a_bonds_parameters():
    bond("OFZ")
    curve(FIRST, 8)
    index(FIRST, 10)
    prices("OFZ", 100)
    found = assessed(FIRST)["OFZ"]
    # At par it yields its coupon of 10 %, and its modified duration is (1 − 1.1^−2) / 0.1.
    assert (found.workings["z"], found.workings["duration"]) == ("2.0000", "1.7355")
    assert found.proposed.price == D("1000.27")  # with tomorrow's 100 / 365
    assert found.proposed.rates == (3, 5, 7)  # 3 × 1.7355 × (0.2 + 0.3) = 2.6, rounded up
    assert found.proposed.band == (D("983.78"), D("1016.76"))
    # (1000.27 × (1 + 3 / 182) × (1 + 11.65 / 36500) − 0.55) / 10
    assert found.workings["book_band"].endswith(" 101.6532")
    assert bond_histories(["OFZ"], FIRST, {"OFZ": resolve("bond", {"q": 6})}, Calendar()) == {
        "OFZ": {FIRST: (D("1000.27"), (D("5.5"), 9, D("12.5")))}
    }


def test_on_the_eve_of_a_repayment_the_price_is_of_what_is_left():
    bond("OFZ", static={"use_external": True})
    eve = FIRST + timedelta(364)
    CouponPeriod.objects.filter(repaid=0).update(repaid=400)
    CouponPeriod.objects.filter(repaid=1000).update(repaid=600, interest=60)
    curve(eve)
    price("OFZ", eve, 99)
    assert assessed(eve)["OFZ"].proposed.price == 594
    assert assessed(eve + timedelta(1))["OFZ"].proposed.price == D("594.16")  # and 60 / 365


def test_a_bond_in_dollars_takes_the_evenings_central_rate():
    bond("EURO", face_currency="USD")
    curve(FIRST, 5, "USD")
    prices("EURO", 100)
    assert assessed(FIRST)["EURO"].hold.code == "no_rate"  # the published one is of March
    set_static("USD", is_computed=True)
    prices("USD", 90)
    assert assessed(FIRST, ["EURO"])["EURO"].proposed.price == D("1000.27") * 90


def two_bonds(days=3):
    for code in ("A", "B"):
        bond(code)
        prices(code, *[100] * days, turnover=10**6)
    for number in range(days + 1):
        curve(weekday(number))


def test_an_untraded_bond_follows_its_issuer_and_the_curve():
    two_bonds()
    price("A", weekday(3), 99, turnover=10**6)
    found = assessed(weekday(3))
    assert 99 < D(found["A"].workings["net"]) < D(found["B"].workings["net"]) < D("99.9")
    curve(weekday(4), 11)
    assert D(found["B"].workings["net"]) - D(assessed(weekday(4))["B"].workings["net"]) > D("1.6")


def test_a_bond_priced_far_from_its_issuers_spread_is_not_drawn_to_it():
    two_bonds(days=1)
    bond("LINKER", interest=20)
    price("LINKER", FIRST, 100, turnover=1000)  # it yields 2 %, and the others 10 %
    assert float(assessed(weekday(1))["LINKER"].workings["net"]) == pytest.approx(100, abs=0.01)
    set_static("LINKER", issuer_gap=100)
    # At 10 % it is worth 2 / 1.1 + 102 / 1.21, and its own trades weigh next to nothing.
    assert float(assessed(weekday(1))["LINKER"].workings["net"]) == pytest.approx(86.12, abs=0.1)


def test_a_bond_that_lags_behind_its_issuers_fall_goes_on_following_it():
    two_bonds()
    set_static("A", use_external=True)
    for number in range(3, 20):
        price("A", weekday(number), 90, turnover=10**6)
        curve(weekday(number))
    assert D(assessed(weekday(3))["B"].workings["net"]) > 94
    assert float(assessed(weekday(19))["B"].workings["net"]) == pytest.approx(90, abs=0.2)


def test_a_distressed_bond_does_not_start_at_the_least_rate():
    bond("JUNK", years=1, interest=0)
    curve(FIRST)
    prices("JUNK", 20)
    found = assessed(FIRST)["JUNK"]
    # It yields 400 %, so its modified duration is 1 / 5. 3 × 0.2 × (0.2 + 39) = 23.52.
    assert (found.workings["z"], found.workings["sigma_z"], found.proposed.rates[0]) == ("390.0000", "39.0000", 24)


def test_a_bond_whose_prices_could_not_be_evaluated_is_not_said_to_have_none():
    bond("OFZ")
    prices("OFZ", 100)
    assert assessed(weekday(1))["OFZ"].hold.code == "no_curve"
    curve(weekday(1))
    assert assessed(weekday(1))["OFZ"].hold.code == "unusable_prices"


def test_a_bonds_trades_stand_with_use_external_and_its_best_prices_bind():
    two_bonds()
    set_static("A", use_external=True)
    price("A", weekday(3), 99, turnover=10**6)
    best("B", weekday(3), ask=98, is_external=True)
    assert [D(each.workings["net"]) for each in assessed(weekday(3)).values()] == [99, 98]
    assert D(assessed(weekday(4))["A"].workings["net"]) == 99


def flag(code, day):
    put(PriceFlag, {"asset_id": code, "date": day}, kind="jump", earlier=100, price=50, since=day)


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda day: price("A", day, 80, turnover=10**6), "far_from_trades"),
        (lambda day: price("A", day, 10**9, turnover=10**9), "no_yield"),
        (lambda day: price("A", day, "1e400", turnover=10**9), "fault"),
        (lambda day: best("A", day, bid=10**9), "no_yield"),
        (lambda day: flag("A", day), "jump"),
        (lambda day: CouponPeriod.objects.filter(asset="A").delete(), "no_coupons"),
        (lambda day: CouponPeriod.objects.filter(asset="A", repaid__gt=0).delete(), "no_coupons"),
    ],
)
def test_one_bonds_bad_data_holds_it_alone_and_leaves_its_issuer_as_if_it_were_not_there(spoil, code):
    two_bonds()
    price("B", weekday(3), "99.9", turnover=10**6)
    spoil(weekday(3))
    found = assessed(weekday(3))
    assert (found["A"].proposed, found["A"].hold.code) == (None, code)
    assert hold_text(found["A"].hold)
    set_static("A", is_computed=False)
    assert found["B"].proposed == assessed(weekday(3))["B"].proposed


def test_what_else_holds_an_asset_back():
    for code in ("GOOD", "NONE", "OLD", "PENNY", "HUGE", "JUMP"):
        listed(code)
    day = weekday(4)
    prices("GOOD", 100, 100)
    prices("OLD", 100)
    price("PENNY", day, "0.0234")
    price("HUGE", day, "1e400")
    price("JUMP", day, 50)
    flag("JUMP", day)
    for code in ("NOCURVE", "UNTRADED", "REPAID"):
        bond(code, face_currency="USD" if code == "NOCURVE" else "RUB")
    CouponPeriod.objects.filter(asset="REPAID", repaid=0).update(end=weekday(5), repaid=1000)
    CouponPeriod.objects.filter(asset="REPAID", end__gt=weekday(5)).delete()
    curve(day)
    for code in ("NOCURVE", "REPAID"):
        price(code, day, 100)
    found = assessed(day)
    assert found.pop("GOOD").proposed.price_date == weekday(1)
    assert {code: each.hold.code for code, each in found.items()} == {
        "NONE": "no_price",
        "OLD": "stale_price",
        "PENNY": "too_coarse",
        "HUGE": "fault",
        "JUMP": "jump",
        "NOCURVE": "no_curve",
        "UNTRADED": "no_price",
        "REPAID": "matured",
    }
    assert all("{" not in hold_text(each.hold) for each in found.values())


def test_it_writes_nothing_and_its_queries_do_not_grow_with_the_market():
    def queries():
        assessed(weekday(2))
        with CaptureQueriesContext(connection) as captured:
            assessed(weekday(2))
        assert not any(each["sql"].startswith(("INSERT", "UPDATE", "DELETE")) for each in captured)
        return len(captured)

    two_bonds()
    listed("SBER")
    few = queries()
    for number in range(5):
        bond(f"B{number}", issuer=str(number))
        listed(f"S{number}", static={"q": number + 1})
        for code in (f"B{number}", f"S{number}"):
            prices(code, 100, 101)
    assert queries() == few


def test_an_issuer_is_not_worked_out_while_all_its_bonds_are_stale():
    for code in ("QUIET", "UNTRADED"):
        bond(code, static={"stale_days": 2})
    curve(FIRST)
    price("QUIET", FIRST, 100)
    assert assessed(weekday(2))["QUIET"].proposed
    found = assessed(weekday(3))
    assert {code: (each.hold.code, each.state) for code, each in found.items()} == {
        "QUIET": ("stale_price", {}),
        "UNTRADED": ("no_price", {}),
    }
    best("QUIET", weekday(3), bid=99, ask=101)
    assert assessed(weekday(3))["QUIET"].proposed
