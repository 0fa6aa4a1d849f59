"""Quarters, and what may be published of members' figures."""

from datetime import date
from decimal import Decimal

from reports.rules.anonymity import breakdown, by_member, share_of_largest, total
from reports.rules.quarters import Quarter, quarters_between
from tests.house import moscow


def amounts(*figures):
    return by_member((f"M{place}", each) for place, each in enumerate(figures))


def test_a_quarter_runs_from_midnight_to_midnight_in_moscow():
    last = Quarter.parse("2027-Q4")
    assert (last.first, last.last, last.end) == (date(2027, 10, 1), date(2027, 12, 31), moscow("2028-01-01 00:00"))
    assert [str(each) for each in quarters_between(last.last, date(2028, 4, 1))] == ["2027-Q4", "2028-Q1", "2028-Q2"]
    assert [Quarter.of(date(2026, month, 1)).number for month in range(1, 13)] == sorted([1, 2, 3, 4] * 3)


def test_a_sum_needs_three_members_or_none():
    assert [total(amounts(*each)) for each in ([], [1], [1, 2], [1, 2, 0], [1, 2, 3])] == [0, None, None, None, 6]
    assert total(by_member([("ALFA", 1), ("ALFA", 2), ("BETA", 3)])) is None  # three accounts, of two members


def test_one_part_that_is_withheld_takes_the_others_with_it():
    assert breakdown({"own": amounts(1, 2, 3), "clients": amounts()}) == {"own": 6, "clients": 0}
    assert breakdown({"own": amounts(1, 2, 3), "clients": amounts(4)}) == {"own": None, "clients": None}


def test_the_share_of_the_five_largest_needs_ten_members():
    assert share_of_largest(amounts(*range(1, 10))) is None
    assert share_of_largest(amounts(*range(1, 11))) == Decimal("72.73")  # (10 + 9 + 8 + 7 + 6) / 55
