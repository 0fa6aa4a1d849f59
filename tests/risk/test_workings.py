"""Workings and derived figures as the pages show them."""

from decimal import Decimal

from django.utils import translation

from clearing.models import Dividend
from clearing.rules.parameters import KeyTerm, RiskParameters
from portal.workings import derived_rows, working_rows
from risk.models import TradedRate
from tests.risk.stored_market import assessed, best, bond, curve, index, listed, prices, put, set_static, weekday

D = Decimal
SBER = RiskParameters(
    "SBER", D(300), [D(17), D(23), D(30)], [0, 0], [D(272), D(328)], [KeyTerm(1, D("14.6"), D("7.3"), D("21.9"))], 3
)
USD = RiskParameters("USD", D(80), [D(10)] * 3, [0, 0], [D(76), D(84)], [KeyTerm(1, D("7.3"), D(0), D(0))])


def test_every_kept_figure_has_its_row(house):
    listed("SBER")
    bond("EURO", face_currency="USD")
    set_static("USD", is_computed=True)
    day = weekday(2)
    for code in ("SBER", "EURO", "USD"):
        prices(code, 100, 100, 101, turnover=1000)
        best(code, day, 99, 102)
    curve(weekday(0), 5, "USD")
    index(day, 16)
    put(TradedRate, {"asset_id": "SBER", "date": day, "days": 1}, rate=4)
    put(Dividend, {"asset_id": "SBER", "record_date": weekday(3)}, amount=2)
    found = assessed(day)
    for each in found.values():
        assert len(working_rows(each.workings)) == len(each.workings.keys() - {"kind", "currency"})
    assert ("Face value on the next Trading Day", "", "1,000", "USD", "RM 8.10") in working_rows(found["EURO"].workings)
    with translation.override("ru"):
        assert working_rows(found["SBER"].workings)[0] == ("Цена закрытия", "P_close", "101", "RUB", "RM 6.1")


def test_what_follows_from_a_securitys_parameters():
    assert [(row.clause, row.value) for row in derived_rows(SBER, {"kind": "share", "x_ir": "2"}, USD)] == [
        ("RM 15", "−0.06 … 0.18"),  # 300 × −7.3 / 36500, and 300 × 21.9 / 36500
        ("RM 12.2", "−51 … 51"),
        ("RM 12.4", "261"),  # 17 / √2 = 12.02, so 13 % off
        ("RM 22.1", "328"),
        ("RM 22.1", "272"),
        ("RM 22.1", "300"),
        ("RM 6.1", "3.75"),
        ("RM 11.2", "3.4 … 4.1"),
        ("RM 13.7", "6.8"),  # 1.146 / 1.073
        ("RM 16.2", "−3.65 … 10.95"),  # (14.6 − 7.3) / 1.0002, less 21.9 / 2 and plus 7.3 / 2
    ]


def test_a_currency_is_collateral_at_its_lower_bound():
    assert derived_rows(USD, {})[-1][2:] == ("72", "RUB", "RM 21.1")
