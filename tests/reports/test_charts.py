import re
from datetime import date, timedelta
from decimal import Decimal
from xml.etree.ElementTree import fromstring

import pytest
from django.utils import translation

from reports.renderers.charts import Band, Line, Marks, time_chart
from reports.rules.scales import round_dates, round_levels, thinned

DAY = date(2024, 1, 1)


def series(*values):
    return [(DAY + timedelta(ahead), Decimal(value)) for ahead, value in enumerate(values)]


def drawn(chart, kind):
    return [each.get("d") for each in fromstring(chart)[0].iter("path") if kind in each.get("class").split()]


@pytest.mark.parametrize(
    ("low", "high", "levels"),
    [
        ("3", "97", "0 20 40 60 80 100"),
        ("-0.012", "0.011", "-0.015 -0.01 -0.005 0 0.005 0.01 0.015"),
        ("0", "0", "-1 -0.5 0 0.5 1"),
        ("50", "50", "44 46 48 50 52 54 56"),
    ],
)
def test_levels_are_round_and_take_in_every_value(low, high, levels):
    assert round_levels(Decimal(low), Decimal(high)) == [Decimal(each) for each in levels.split()]


def test_dates_fall_on_mondays_months_or_years():
    assert round_dates(date(2024, 1, 3), date(2024, 1, 20), 4) == ("day", [date(2024, 1, 8), date(2024, 1, 15)])
    assert round_dates(DAY, date(2024, 8, 9), 3) == ("month", [DAY, date(2024, 4, 1), date(2024, 7, 1)])
    assert round_dates(date(2019, 5, 5), date(2024, 8, 9), 3) == ("year", [date(2020, 1, 1), date(2022, 1, 1), DAY])
    assert round_dates(DAY, DAY, 9) == ("day", [DAY])


def test_a_long_series_is_thinned_and_keeps_its_ends_and_extremes():
    points = series(*({777: 90, 3001: -40}.get(place, place % 7) for place in range(5000)))
    kept = thinned(points, 100)
    assert len(kept) <= 400
    assert kept == sorted(kept)
    assert {points[0], points[777], points[3001], points[-1]} <= set(kept)


def test_a_step_line_holds_each_value_until_the_next():
    (path,) = drawn(time_chart("Rate", [Line("S1", series(0, 0, 0, 6, 6), is_stepped=True)], width=468), "line")
    # Four days are 400 wide, from 34; 0 is at the foot and 6 at the top.
    assert path == "M34 236L334 236L334 10L434 10"


def test_no_points_one_point_and_a_constant_are_drawn_soundly():
    assert "nothing to draw" in time_chart("Price", [Line("Price", [])])
    for points in (series(5), series(5, 5, 5), series(0, 0)):
        band = Band("Band", [(day, value, value) for day, value in points])
        chart = time_chart("Price", [Line("Price", points)], bands=[band])
        assert re.fullmatch(r"M[\d. ]+(L[\d. ]+|m-8 0h16)", *drawn(chart, "line"))
        assert len(drawn(chart, "band")) == 1


def test_it_is_named_keyed_and_told_apart_without_colour_or_styles():
    lines = [Line("<b>", series(1, 2)), Line("<b>", series(-1, -2)), Line("Other", series(2, 3))]
    chart = time_chart('A "name"', lines, marks=[Marks("Breach", series(3)), Marks("Unused", [])], unit="%")
    svg, keys = fromstring(chart)
    assert svg.get("aria-label") == 'A "name"'
    assert ["".join(each.itertext()) for each in keys] == ["<b>", "Other", "Breach"]
    assert [each.get("stroke-dasharray") for each in svg.findall("path[@stroke-dasharray]")] == ["none", "none", "6 3"]
    assert [each.text for each in svg.iter("title")] == ["Breach, 2024-01-01: 3%"]
    assert "style" not in chart


def test_the_axes_are_in_the_readers_notation():
    with translation.override("ru"):
        chart = time_chart("Цена", [Line("Цена", series("1000", "1002.5"))])
    assert {"1\u00a0000,5", "02.01.2024"} <= {each.text for each in fromstring(chart).iter("text")}
