"""Offers a second, one a transaction, every second one matching."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from random import Random
from time import perf_counter

from clearing.commands import perform
from clearing.models import Order
from clearing.rules.instruments import Side
from otc.commands.offers import Offer
from portal.benchmarks.clients import client_processes
from portal.benchmarks.market import TICK, BenchmarkMarket, benchmark_market
from portal.benchmarks.measuring import BenchmarkError, Round

CLIENTS = 4
WARM_UP_SECONDS = 1


@contextmanager
def single_offers() -> Iterator[Round]:
    with benchmark_market() as market, client_processes(CLIENTS, market.database_url) as clients:
        seeds = count(step=CLIENTS)

        def offers_a_second(seconds: float) -> float:
            started = perf_counter()
            offers = sum(clients.run(partial(deal, market, seconds, next(seeds))))
            return offers / (perf_counter() - started)

        offers_a_second(WARM_UP_SECONDS)
        yield offers_a_second


def deal(market: BenchmarkMarket, seconds: float, seed: int, client: int) -> int:
    """Makes trades between any two members, in any instrument. Returns the number of offers."""
    random, deadline, offers = Random(seed + client), perf_counter() + seconds, 0
    while perf_counter() < deadline:
        instrument, central_rate = random.choice(list(market.prices.items()))
        # Each client has prices of its own, so it knows which of its offers must match.
        price = central_rate + TICK * (CLIENTS * random.randrange(-20, 20) + client)
        terms = {"instrument": instrument, "lots": random.randint(1, 10), "price": price}
        dealers, sides = random.sample(market.dealers, 2), random.sample(list(Side), 2)
        for dealer, side, status in zip(dealers, sides, (Order.Status.OPEN, Order.Status.TRADED), strict=True):
            offer = Offer.model_validate({"trade_account": dealer.trade_account, "side": side, **terms})
            if (result := perform(offer, dealer.login))["status"] != status:
                raise BenchmarkError(f"Offer {result['offer']} should be {status}, but is {result['status']}.")
            offers += 1
    return offers
