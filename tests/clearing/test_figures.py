from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clearing.rules.figures import AmbiguousFigure, FigureError, format_figure, parse_figure


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 000,50", "1000.50"),
        ("1,000.50", "1000.50"),
        ("1.000,50", "1000.50"),
        ("1\u00a0000\u202f000", "1000000"),
        ("1\u2009000,125", "1000.125"),
        ("1'000’000.5", "1000000.5"),
        ("1,000,000", "1000000"),
        ("1.000.000", "1000000"),
        ("80.1025", "80.1025"),
        ("80,1025", "80.1025"),
        ("80.125", "80.125"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        (",5", "0.5"),
        ("5.", "5"),
        (" +12 ", "12"),
        ("-12,5", "-12.5"),
        ("−1 200", "-1200"),
        ("-0.00", "0.00"),
    ],
)
def test_typed_figures_are_read_exactly(text: str, expected: str) -> None:
    assert str(parse_figure(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("", " ", "-", ".", "ten", "NaN", "Infinity", "1e3", "1_000", "--1", "1-", "١٢", "{0}", "9" * 61),
        *("1,00,000", "10 00", "1 000,000.5", "1.2.3", "1,000,00", "0,000,001", "1000 000", "1,5.0"),
    ],
)
def test_junk_and_bad_grouping_are_refused(text: str) -> None:
    with pytest.raises(FigureError, match="figure") as caught:
        parse_figure(text)
    assert not isinstance(caught.value, AmbiguousFigure)


@pytest.mark.parametrize(
    ("text", "whole", "thousands", "decimals"),
    [
        ("1,000", False, "1000", "1"),
        ("12,345", False, "12345", "12.345"),
        ("-1,500", False, "−1500", "−1.5"),
        ("1,000", True, "1000", "1"),
        ("1.000", True, "1000", "1"),
    ],
)
def test_a_figure_with_two_readings_is_asked_about(text: str, whole: bool, thousands: str, decimals: str) -> None:
    with pytest.raises(AmbiguousFigure, match="Which did you mean") as caught:
        parse_figure(text, whole=whole)
    assert caught.value.values == {"text": text, "thousands": thousands, "decimals": decimals}
    assert parse_figure(thousands, whole=whole) == parse_figure(decimals, whole=whole) * 1000


def test_a_count_has_no_fraction() -> None:
    assert str(parse_figure("1 000,00", whole=True)) == "1000"
    with pytest.raises(FigureError, match="not a whole number"):
        parse_figure("1.5", whole=True)


@pytest.mark.parametrize(
    ("value", "places", "signed", "expected"),
    [
        ("1234567.5", 2, False, "1,234,567.50"),
        ("-1234.5000", None, False, "−1,234.5"),
        ("80.102500", 2, False, "80.1025"),
        ("100.00", None, False, "100"),
        ("1E+6", None, True, "+1,000,000"),
        ("1E-9", 2, False, "0.000000001"),
        ("-0.000", 2, True, "0.00"),
        ("-1", 0, True, "−1"),
        ("1.00000000000000000000000000000001", 0, False, "1.00000000000000000000000000000001"),
    ],
)
def test_figures_are_shown_in_full(value: str, places: int | None, signed: bool, expected: str) -> None:
    assert format_figure(Decimal(value), places, signed=signed) == expected


@settings(derandomize=True, deadline=None, database=None)
@given(st.decimals(-(10**15), 10**15, places=6), st.integers(1, 8), st.booleans())
def test_a_shown_figure_can_be_typed_back(value: Decimal, places: int, signed: bool) -> None:
    assert parse_figure(format_figure(value, places, signed=signed)) == value
