"""House rules 1. In 2026, 2 March is a Monday."""

from datetime import UTC, date, datetime

import pytest

from clearing.commands.public_holidays import load_calendar
from clearing.queries.market import present
from clearing.rules.calendars import Calendar, business_date, value_dates
from clearing.rules.timetable import Timetable
from tests.house import moscow


def on(text):
    return date.fromisoformat(f"2026-{text}")


def calendar(closed="", open=""):
    return Calendar({on(day): False for day in closed.split()} | {on(day): True for day in open.split()})


WEEKDAYS = calendar()


def dates(trade_date, near, far="", rouble=WEEKDAYS, base=WEEKDAYS, quote=WEEKDAYS):
    found = value_dates(on(trade_date), near, far, rouble, [base, quote])
    return found and " ".join(f"{day:%m-%d}" for day in found if day)


def test_settlement_days_are_counted_over_a_weekend():
    assert [dates("03-05", term) for term in ("T+0", "T+1", "T+2")] == ["03-05", "03-06", "03-09"]


def test_only_the_roubles_holidays_are_left_out_of_the_count():
    assert dates("03-02", "T+2", rouble=calendar("03-03")) == "03-05"
    assert dates("03-02", "T+2", base=calendar("03-03")) == "03-04"


def test_the_counted_day_rolls_until_it_is_good_for_the_rouble_and_both_assets():
    assert dates("03-02", "T+1", rouble=calendar("03-05"), base=calendar("03-03"), quote=calendar("03-04")) == "03-06"


def test_a_working_saturday_counts_but_settles_only_what_works_on_it():
    saturday = calendar(open="03-07")
    assert dates("03-06", "T+1", rouble=saturday, base=saturday, quote=saturday) == "03-07"
    assert dates("03-06", "T+1", rouble=saturday) == "03-09"
    assert dates("03-06", "T+2", rouble=saturday) == "03-09"


@pytest.mark.parametrize("whose", ["rouble", "base", "quote"])
@pytest.mark.parametrize("far", ["", "T+1"])
def test_today_never_rolls(whose, far):
    assert dates("03-02", "T+0", far, **{whose: calendar("03-02")}) is None


def test_a_far_date_is_at_least_one_good_day_after_the_near_one():
    assert dates("03-02", "T+1", "T+2") == "03-03 03-04"
    assert dates("03-02", "T+1", "T+2", base=calendar("03-03")) == "03-04 03-05"
    assert dates("03-02", "T+1", "T+2", base=calendar("03-03 03-05")) == "03-04 03-06"


def test_weeks_run_from_the_near_date_and_roll_forward_even_out_of_the_month():
    assert dates("03-02", "T+1", "2W") == "03-03 03-17"
    assert dates("03-23", "T+1", "1W", base=calendar("03-31")) == "03-24 04-01"


@pytest.mark.parametrize(
    ("near", "tenor", "far"),
    [
        ("03-03", "1M", "04-03"),
        ("03-04", "1M", "04-06"),  # 4 April is a Saturday
        ("04-30", "1M", "05-29"),  # 30 May is a Saturday, and Monday is in June
        ("03-31", "1M", "04-30"),  # April has no 31st
        ("01-30", "1M", "02-27"),  # February ends on Saturday the 28th
        ("02-27", "1M", "03-27"),  # a month's last good day is nothing special
    ],
)
def test_months_roll_forward_unless_that_leaves_the_month(near, tenor, far):
    assert dates(near, "T+0", tenor) == f"{near} {far}"


def test_tenors_cross_the_new_year():
    far = [value_dates(on("11-03"), "T+0", tenor, WEEKDAYS, []).far for tenor in ("1M", "3M", "12M", "1Y")]
    assert far == [date(2026, 12, 3), date(2027, 2, 3), date(2027, 11, 3), date(2027, 11, 3)]


def test_the_business_date_turns_at_midnight_in_moscow():
    assert business_date(datetime(2026, 3, 2, 20, 59, 59, tzinfo=UTC)) == on("03-02")
    assert business_date(datetime(2026, 3, 2, 21, tzinfo=UTC)) == on("03-03")


@pytest.mark.parametrize(
    ("time", "is_open"), [("06:59:59", False), ("07:00", True), ("22:59:59.9", True), ("23:00", False)]
)
def test_offers_are_taken_to_the_end_of_the_last_minute(time, is_open):
    assert Timetable().takes_offers(moscow(f"2026-03-02 {time}").astimezone(UTC)) is is_open


def test_public_holidays_include_moved_days_off_and_working_weekends():
    days = {day.date: day.is_open for day in load_calendar("RUB", "RU", [2025]).days}
    # Saturday 1 November was worked, so as to rest on Monday the 3rd, before Unity Day.
    november = {day.day: is_open for day, is_open in days.items() if day.month == 11}
    assert november == {1: True, 3: False, 4: False}


def test_a_country_that_rests_on_friday_works_on_sunday():
    days = {day.date: day.is_open for day in load_calendar("SAR", "SA", [2026]).days}
    assert (days[on("07-03")], days[on("07-05")]) == (False, True)


def test_an_override_beats_a_loaded_day_survives_a_reload_and_can_be_cleared(house):
    def is_open(day):
        return present().published.calendar("USD").is_open(on(day))

    def load(*closed):
        house.do("load_calendar", asset="USD", years=[2026], days=[{"date": on(d), "is_open": False} for d in closed])

    load("03-03", "03-04")
    house.do("set_calendar", asset="USD", open=[on("03-03")], closed=[on("03-05")])
    load("03-03")
    assert [is_open(day) for day in ("03-03", "03-04", "03-05")] == [True, True, False]
    house.do("set_calendar", asset="USD", cleared=[on("03-03"), on("03-05")])
    assert [is_open(day) for day in ("03-03", "03-04", "03-05")] == [False, True, True]
    assert house.ask("set_calendar", asset="USD", open=[on("03-03")], closed=[on("03-03")]).refusal.code == "bad_terms"
