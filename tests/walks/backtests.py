"""The house's backtests, which no member sees."""

from risk.models import BacktestResult
from tests.risk.backtesting import store_prices, tried
from tests.walks import HOUSE, Pages, Routes, Rule

REQUEST = {"date_from": "2026-02-02", "date_to": "2026-03-02", "positions": "today"}


def make(house):
    store_prices(house, "USD", [80] * 12 + [60] * 4)
    done = tried(house, name="A <crisis>", parameters={"q": "2"}, positions="today")
    waiting = house.do("request_backtest", **REQUEST)["backtest"]
    results = dict(BacktestResult.objects.values_list("code", "pk"))
    return {"backtest": done, "waiting": waiting, "result": results["USD"], "accounts_result": results["B1"]}


PAGES = Pages(
    make,
    {
        "backtests": Rule(HOUSE),
        "new-backtest": Rule(HOUSE, sent=REQUEST),
        "backtest": Rule(HOUSE, "backtest"),
        "backtest-pdf": Rule(HOUSE, "backtest"),
        "backtest-result": Rule(HOUSE, "result"),
        "cancel-backtest": Rule(HOUSE, "waiting", sent={}),
    },
)
ROUTES = Routes(
    make,
    houses={"backtests", "backtest-verdicts", "backtest-breaches"},
    others={"backtest", "backtest-pdf", "backtest-result"},
    actions={"backtests": ("risk", REQUEST), "backtest-cancel": ("risk", {}, "waiting")},
    hidden={"backtest-cancel"},
)
