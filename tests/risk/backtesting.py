"""Prices for a backtest, and running one without a worker."""

from datetime import date, timedelta

import pytest

from clearing import reactions
from risk.models import BacktestResult, BacktestVerdict
from risk.tasks import backtests
from risk.tasks.backtests import run_backtest

FIRST = date(2026, 2, 2)  # a Monday; the first day off after it is 23 February


def weekdays(count, first=FIRST):
    days = (first + timedelta(ahead) for ahead in range(2 * count + 3))
    return [day for day in days if day.weekday() < 5][:count]


def store_prices(house, asset, prices, first=FIRST):
    dated = zip(weekdays(len(prices), first), prices, strict=True)
    house.do("import_prices", prices=[{"date": day, "asset": asset, "price": str(price)} for day, price in dated])


def tried(house, date_from="2000-01-01", date_to="2030-01-01", **terms):
    """The backtest's number."""
    with reactions.offline():
        number = house.do("request_backtest", by="risk", date_from=date_from, date_to=date_to, **terms)["backtest"]
        run_backtest(number)
    return number


def verdict(number, code, side="down", basis="current"):
    return BacktestVerdict.objects.get(result__backtest=number, result__code=code, side=side, basis=basis)


def days_of(number, code, basis="current"):
    return BacktestResult.objects.get(backtest=number, code=code).tried.get(basis, [])


@pytest.fixture
def unprinted(monkeypatch):
    """Printing takes longer than all the rest."""
    monkeypatch.setattr(backtests, "worked_out", lambda backtest: None)
