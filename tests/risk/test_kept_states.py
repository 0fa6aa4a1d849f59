"""An evening that starts from the previous one gives what the whole history gives."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from clearing.models import CalendarDay, Split
from clearing.rules.calendars import DAY
from portal.management.rating import official_days_off
from risk.models import KeptAssessment, MarketPrice, PriceFlag, TradedRate
from risk.queries import assessments
from risk.queries.subjects import observed
from tests.risk.commands import run
from tests.risk.stored_market import assessed, best, bond, curve, index, kept, listed, price, put, set_static, weekday

SHARES, BONDS = ("SBER", "GAZP", "USD"), ("A", "B", "C", "D")


def from_history(day):
    rows = list(KeptAssessment.objects.all())
    KeptAssessment.objects.all().delete()
    found = assessed(day)
    KeptAssessment.objects.bulk_create(rows)
    return found


def trade(chance, day):
    """A day's market, with something missing from it."""

    def near(middle, reach):
        return round(Decimal(middle + chance.uniform(-reach, reach)), 2)

    for code in (*SHARES, *BONDS):
        reach = chance.choice([1, 1, 12]) if code in SHARES else chance.choice([1, 1, 1, 1, 15])
        if chance.random() < 0.75:
            price(code, day, near(100, reach), chance.choice([None, 10**5, 10**7]))
        if chance.random() < 0.2:
            best(code, day, near(99.5, 1), near(100.5, 1), is_external=chance.random() < 0.5)
    if chance.random() < 0.85:
        curve(day, float(near(10, 0.3)))
    for days in (1, 30):
        if chance.random() < 0.8:
            index(day, near(16, 3), days)
    for code in ("SBER", "USD"):
        if chance.random() < 0.5:
            put(TradedRate, {"asset_id": code, "date": day, "days": 1}, rate=near(12, 6))


def rewrite(chance, day, earlier):
    """Something that earlier evenings did not know."""
    code = chance.choice((*SHARES, *BONDS))
    chance.choice(
        [
            lambda: price(code, earlier, 97),
            lambda: MarketPrice.objects.filter(asset=code, date=earlier).delete(),
            lambda: best(code, earlier, bid=102),
            lambda: curve(earlier, 11),
            lambda: index(earlier, 25),
            lambda: put(TradedRate, {"asset_id": "SBER", "date": earlier, "days": 1}, rate=-5),
            lambda: put(Split, {"asset_id": "GAZP", "date": chance.choice([day, earlier])}, ratio=Decimal("1.1")),
            lambda: set_static(code, is_computed=True, a_up=chance.choice(["0.2", "0.3"]), book_days=1),
            lambda: bond("B", interest=chance.randrange(95, 105)),
            lambda: bond("D", issuer=chance.choice(["MINFIN", "RZD"])),
            lambda: put(PriceFlag, {"asset_id": code, "date": day}, kind="jump", earlier=1, price=2, since=earlier),
            lambda: PriceFlag.objects.all().delete(),
        ]
    )()


@pytest.mark.parametrize("seed", range(4))
def test_day_by_day_is_the_same_as_from_history(house, seed):
    chance = Random(seed)
    house.do("set_calendar", asset="RUB", closed=["2026-03-09", "2026-03-10", "2026-03-20"], open=["2026-03-14"])
    set_static("USD", is_computed=True)
    for code in SHARES[:2]:
        listed(code, lot=10)
    for years, code in enumerate(BONDS, 1):
        bond(code, years, issuer="RZD" if code == "D" else "MINFIN")
    days = [date(2026, 3, 2) + timedelta(each) for each in range(26)]
    for place, day in enumerate(days):
        if chance.random() < (0.95 if day.weekday() < 5 else 0.2):
            trade(chance, day)
        if chance.random() < 0.4:
            rewrite(chance, day, chance.choice(days[: place + 1]))
        if chance.random() < 0.8:  # the others are missed
            found = kept(day)
            assert found == from_history(day), day
    assert kept(day) == assessed(day) == from_history(day)
    assert assessed(day, ["B", "SBER"]) == {code: assessed(day)[code] for code in ("B", "SBER")}


def test_the_past_is_read_again_only_where_it_has_changed(house, monkeypatch):
    listed("SBER")
    for code in BONDS[:3]:
        bond(code, issuer="RZD" if code == "C" else "MINFIN")
    for number in range(4):
        curve(weekday(number))
        for code in ("SBER", *BONDS[:3]):
            price(code, weekday(number), 100)
    kept(weekday(2))
    reread = set()

    def watched(assets, since, until):
        reread.update(assets if since == date.min else ())
        return observed(assets, since, until)

    monkeypatch.setattr(assessments, "observed", watched)
    set_static("SBER", price_tolerance=1)
    assessed(weekday(3))
    assert not reread
    price("A", weekday(1), "99.9")
    assessed(weekday(3))
    assert reread == {"A", "B"}


def test_each_evenings_rates_are_those_that_risk_rates_prints(house, tmp_path):
    """Over the May holidays, one of which is traded on."""
    chance, off, file = Random(1), official_days_off(), tmp_path / "SBER.csv"
    days = [date(2026, 4, 20) + DAY * each for each in range(30)]
    house.do("set_calendar", asset="RUB", closed=[day for day in days if day in off and day.weekday() < 5])
    assert CalendarDay.objects.filter(date="2026-05-11").exists()
    listed("SBER")
    lines, figure = ["date,price"], 100
    for day in days:
        if day.weekday() < 5 and (day not in off or day == date(2026, 5, 11)) and day != date(2026, 4, 28):
            figure = round(figure * (1 + chance.choice([-0.11, -0.01, 0.005, 0.02, 0.1])), 2)
            lines.append(f"{day},{figure}")
            file.write_text("\n".join(lines))
            price("SBER", day, figure)
            _, _, sigma, *rates = run("risk_rates", file, "--asset", "SBER")[-1].split(",")
            found = kept(day)["SBER"]
            assert found.proposed.rates == tuple(map(Decimal, rates))
            assert float(found.workings["sigma"]) == pytest.approx(float(sigma), abs=1e-4)
