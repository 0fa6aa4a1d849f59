"""Bonds and the zero curve: figures worked out here, and the exchange's own."""

import csv
import json
from datetime import date, timedelta
from decimal import Decimal
from math import exp, log
from statistics import median

import pytest
from django.core.management import CommandError

from clearing.rules.coupons import Coupon, accrued_interest, gross_price
from risk.price_files.bonds import read_zero_curves
from risk.rules.bonds import fixed_coupons
from risk.rules.zero_curve import ZeroCurve
from tests.risk.commands import DATA, needs_samples, run

START = date(2025, 1, 1)
# Two yearly coupons of 10%, bought on the first day of the first.
BOND = {"SECID": "SU26001", "BOARDID": "TQOB", "SETTLEDATE": "2025-01-01", "NEXTCOUPON": "2026-01-01"}
BOND |= {"MATDATE": "2027-01-01", "COUPONPERIOD": 365, "COUPONVALUE": 100, "COUPONPERCENT": 10, "FACEVALUE": 1000}
CURVE_HEADER = "params\n\ntradedate;tradetime;B1;B2;B3;T1;" + ";".join(f"G{place}" for place in range(1, 10))


def day(number):
    return START + timedelta(number)


def snapshot(folder, price=100, **changed):
    bonds = [BOND | changed, BOND | {"BOARDID": "SPOB"}, BOND | {"SECID": "RU000A", "MATDATE": "0000-00-00"}]
    blocks = {
        "securities": {"columns": list(BOND), "data": [list(each.values()) for each in bonds]},
        "marketdata_yields": {"columns": ["SECID", "BOARDID", "PRICE"], "data": [["SU26001", "TQOB", price]]},
    }
    (folder / "bonds.json").write_text(json.dumps(blocks))
    return folder / "bonds.json"


def flat_curves(folder, yields, t1="1,0"):
    rows = [f"{at};18:00:00;{log(1 + each) * 10_000:.6f};0;0;{t1}".replace(".", ",") for at, each in yields.items()]
    (folder / "curve.csv").write_text("\n".join([CURVE_HEADER, *(row + ";0" * 9 for row in rows)]))
    return folder / "curve.csv"


def test_interest_accrues_by_the_day_is_rounded_for_one_bond_and_is_nothing_on_the_coupons_day():
    coupons = [Coupon(day(0), day(182), Decimal("40.64")), Coupon(day(182), day(364), Decimal("40.64"), Decimal(1000))]
    # 40.64 / 182 = 0.2233.
    expected = {0: "0", 1: "0.22", 91: "20.32", 181: "40.42", 182: "0", 183: "0.22", 364: "0"}
    assert {at: accrued_interest(coupons, day(at)) for at in expected} == {k: Decimal(v) for k, v in expected.items()}


def test_a_price_is_of_the_face_value_that_is_left():
    half = Decimal(500)
    coupons = [Coupon(day(0), day(100), Decimal(20), half), Coupon(day(100), day(200), Decimal(10), half)]
    assert [gross_price(coupons, day(at), Decimal(98)) for at in (50, 150)] == [980 + 10, 490 + 5]


def test_a_short_first_coupon_is_followed_by_whole_ones():
    coupons = fixed_coupons(Coupon(day(0), day(100), Decimal("27.40")), day(464), Decimal(1000), Decimal(10))
    whole = Decimal("49.86")  # 100 × 182 / 365
    assert [each[1:] for each in coupons[1:]] == [(day(282), whole, 0), (day(464), whole, 1000)]


def test_the_curve_runs_from_its_short_rate_to_its_long_one_and_each_correction_peaks_at_its_centre():
    curve = ZeroCurve(1000, -400, 50, 2, [0] * 9)
    assert [curve.yield_at(years) for years in (1e-6, 1e7)] == pytest.approx([exp(0.06) - 1, exp(0.1) - 1], abs=1e-6)
    # The third centre is 0.6 + 0.6 × 1.6 = 1.56 years, and its width 1.536.
    bell = ZeroCurve(0, 0, 0, 1, [0, 0, 100, *[0] * 6])
    assert [bell.yield_at(1.56), bell.yield_at(3.096)] == pytest.approx([exp(0.01) - 1, exp(0.01 / exp(1)) - 1])


def test_a_bond_at_par_yields_its_coupon_and_its_spread_is_over_the_last_curve_before_it_settles(tmp_path):
    curves = flat_curves(tmp_path, {"2024-12-27": 0.01, "2024-12-30": 0.08, "2025-01-01": 0.2})
    # (100 / 1.1 + 2 × 1,100 / 1.21) / 1,000 = 1.909 years.
    assert run("bond_yields", snapshot(tmp_path), "--curve", curves)[1:] == [
        "SU26001,2025-01-01,0.00,100,10.0000,696.8,200.0"
    ]
    assert run("bond_yields", snapshot(tmp_path, price=0))[1] == "SU26001,2025-01-01,0.00,,,,"
    assert run("bond_yields", snapshot(tmp_path, price=10**6))[1] == "SU26001,2025-01-01,0.00,1000000,,,"


@pytest.mark.parametrize(
    ("changed", "cause"),
    [
        ({"MATDATE": "2027-01-05"}, "Row 1: the coupons of SU26001"),
        ({"COUPONPERIOD": 0}, "Row 1: the coupons of SU26001"),
        ({"COUPONVALUE": None}, "Row 1: COUPONVALUE is empty"),
        ({"NEXTCOUPON": "soon"}, "not a date"),
        ({"BOARDID": "SPOB"}, "no fixed-coupon OFZ"),
    ],
)
def test_a_bad_snapshot_is_refused_with_its_cause(tmp_path, changed, cause):
    with pytest.raises(CommandError, match=cause):
        run("bond_yields", snapshot(tmp_path, **changed))


def test_a_curve_that_is_stale_or_no_curve_is_refused(tmp_path):
    bonds = snapshot(tmp_path)
    with pytest.raises(CommandError, match="14 days before 2025-01-01"):
        run("bond_yields", bonds, "--curve", flat_curves(tmp_path, {"2024-12-01": 0.08}))
    with pytest.raises(CommandError, match="Row 4: these cannot be"):
        run("bond_yields", bonds, "--curve", flat_curves(tmp_path, {"2024-12-30": 0.08}, t1="0"))
    with pytest.raises(CommandError, match="No zero curve"):
        run("bond_yields", bonds, "--curve", bonds)


@needs_samples
def test_the_figures_are_the_exchanges_own():
    file, curves = DATA / "bonds/iss_securities.json", DATA / "bonds/gcurve_parameters.csv"
    ours = {row["bond"]: row for row in csv.DictReader(run("bond_yields", file, "--curve", curves))}
    blocks = json.loads(file.read_text())
    terms, yields = (
        {row[0]: dict(zip(block["columns"], row, strict=True)) for row in block["data"] if row[1] == "TQOB"}
        for block in (blocks["securities"], blocks["marketdata_yields"])
    )
    assert [float(row["accrued"]) == terms[code]["ACCRUEDINT"] for code, row in ours.items()] == [True] * 28

    def errors(column, theirs):
        return [abs(float(ours[code][column]) - yields[code][theirs]) for code in ours.keys() & yields.keys()]

    assert len(ours.keys() & yields.keys()) == 27  # one has no last price
    assert max(errors("yield", "EFFECTIVEYIELD")) < 0.01
    assert max(errors("duration", "DURATION")) <= 1
    assert median(errors("z_spread", "ZSPREADBP")) < 2


@needs_samples
def test_the_curve_gives_the_published_yields():
    curves, differing = read_zero_curves((DATA / "bonds/gcurve_parameters.csv").read_bytes()), set()
    for row in csv.DictReader((DATA / "bonds/gcurve_yields.csv").read_text().splitlines()):
        if curve := curves.pop(date.fromisoformat(published := row.pop("date")), None):
            errors = (abs(curve.yield_at(float(term[1:])) * 100 - float(each)) for term, each in row.items() if each)
            differing |= {published} if max(errors) > 0.00501 else set()
    # On those two days the exchange's own files disagree.
    assert (curves, differing) == ({}, {"2017-02-14", "2018-11-12"})
