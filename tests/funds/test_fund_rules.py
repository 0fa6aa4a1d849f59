from datetime import date
from decimal import Decimal

import pytest

from clearing.rules.calendars import Calendar
from clearing.rules.funds import STRESS_THRESHOLD, deadline, in_turn, stress_requirement
from clearing.rules.market import Publications
from tests.house import moscow


@pytest.mark.parametrize(
    ("loss", "required"),
    [("-1", "0"), ("500000", "0"), ("500000.001", "500000.01"), ("700000.50", "700000.50")],
)
def test_stress_collateral_is_called_whole_once_it_is_above_the_threshold(loss, required):
    assert stress_requirement(Decimal(loss), STRESS_THRESHOLD) == Decimal(required)


@pytest.mark.parametrize(
    ("made", "days", "due"),
    [
        (date(2026, 3, 2), 1, "2026-03-03"),
        (date(2026, 3, 2), 5, "2026-03-10"),  # 3, 4, 5, 6 and, Monday being a holiday, 10 March
        (date(2026, 3, 7), 1, "2026-03-10"),  # made on the Saturday
    ],
)
def test_a_deadline_counts_settlement_days(made, days, due):
    published = Publications(decimals={"RUB": 2}, calendars={"RUB": Calendar({date(2026, 3, 9): False})})
    assert deadline(published, made, days) == moscow(f"{due} 17:30")


def test_each_call_is_cleared_before_the_next_gets_any():
    assert in_turn(Decimal(7), map(Decimal, (5, 4, 3))) == [5, 2, 0]
    assert in_turn(Decimal(20), map(Decimal, (5, 4))) == [5, 4]
