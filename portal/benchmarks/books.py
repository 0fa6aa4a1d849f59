"""Order-book commands a second, in batches of 200: each client plays an exchange's log in a share of its own."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cache, partial
from itertools import cycle, islice
from pathlib import Path
from time import perf_counter

from clearing.commands import COMMANDS, Request, execute, perform
from clearing.models import Order
from clearing.rules.instruments import Side
from exchange.commands import orders
from portal.benchmarks.clients import client_processes
from portal.benchmarks.market import Dealer, benchmark_market
from portal.benchmarks.measuring import Round
from portal.benchmarks.offers import CLIENTS, WARM_UP_SECONDS
from portal.benchmarks.order_log import Step, invented_log, read_log, steps_of

BATCH = 200
REAL_LOG = "orders/lobster_AAPL.csv"


@contextmanager
def batches_of_orders() -> Iterator[Round]:
    with benchmark_market() as market, client_processes(CLIENTS, market.database_url) as clients:
        for client in range(CLIENTS):
            list_share(f"SHARE{client}")

        def commands_a_second(seconds: float) -> float:
            started = perf_counter()
            return sum(clients.run(partial(play, market.dealers, seconds))) / (perf_counter() - started)

        commands_a_second(WARM_UP_SECONDS)
        yield commands_a_second


def list_share(code: str) -> None:
    risk = {
        "rates": (17, 23, 30),
        "limits": (10**6, 10**7),
        "band": (1, 2000),
        "carry": [{"days": 1, "rate": 15, "up": 4, "down": 4}],
    }
    instrument = {"kind": "spot", "quote": "RUB", "near": "T+1", "lot": 1, "tick": "0.01", "fee": "0.01", "fee_min": 1}
    for verb, terms in (
        ("add_asset", {"code": code, "kind": "share"}),
        ("publish_risk", {"asset": code, "price": 585, **risk}),
        ("add_instrument", {"code": code, "base": code, **instrument}),
    ):
        perform(COMMANDS[verb].model_validate(terms))


def request_of(step: Step, instrument: str, dealers: Sequence[Dealer]) -> Request:
    """Half of the dealers buy and half sell, so that none meets its own order."""
    dealer = dealers[step.id % (len(dealers) // 2) * 2 + (step.side is Side.SELL)]
    names = {
        "trade_account": dealer.trade_account,
        "instrument": instrument,
        "own_id": str(step.id) * (not step.is_incoming),
    }
    if not step.lots:
        return Request(orders.WithdrawOrder(**names), dealer.login)
    rest = Order.Rest.CANCEL if step.is_incoming else Order.Rest.QUEUE
    terms = {"side": step.side, "lots": Decimal(step.lots), "price": step.price, "rest": rest}
    return Request(orders.Order.model_validate(names | terms), dealer.login)


def play(dealers: Sequence[Dealer], seconds: float, client: int) -> int:
    """From where it stopped in the last round, among a quarter of the members. Returns the number of commands."""
    steps, own, commands = _steps(), dealers[client::CLIENTS], 0
    deadline = perf_counter() + seconds
    while perf_counter() < deadline:
        commands += len(execute([request_of(each, f"SHARE{client}", own) for each in islice(steps, BATCH)]))
    return commands


@cache
def _steps() -> Iterator[Step]:
    """The real log may not be shipped. Without it, one like it is invented."""
    path = Path(os.environ.get("NOVATE_PRICE_SAMPLES", "")) / REAL_LOG
    return cycle(list(steps_of(read_log(path) if path.is_file() else invented_log())))
