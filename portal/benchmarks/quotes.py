"""The p99, in milliseconds, from sending a best quotation to its arrival on every supplier's socket."""

import asyncio
import json
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from itertools import count, cycle
from time import monotonic, perf_counter, sleep
from typing import Any
from uuid import uuid4

from websockets.asyncio.client import ClientConnection, connect

from clearing.models import Login, Stream
from otc.models import Auction, Quotation
from otc.queries.auctions import Ladder, for_suppliers
from portal.benchmarks import market as markets
from portal.benchmarks.bare_relay import bare_layer
from portal.benchmarks.market import OPENS_AT, PRICES, TICK, BenchmarkMarket, Dealer, benchmark_market
from portal.benchmarks.measuring import BenchmarkError, Round
from portal.benchmarks.screens import PATIENCE_SECONDS, open_screens, run_round
from portal.benchmarks.web_server import web_server
from portal.models import ApiToken, Connection

INSTRUMENT = "USDRUB_TOM"
QUOTATIONS_AN_AUCTION = 50
# Each is better than the last.
ASKS = [str(PRICES["USD"] + TICK * ticks) for ticks in range(QUOTATIONS_AN_AUCTION, 0, -1)]


@contextmanager
def quotes_to_screens() -> Iterator[Round]:
    with (
        benchmark_market(markets.MEMBERS + 1) as market,
        web_server("portal.asgi:application", DATABASE_URL=market.database_url) as address,
    ):
        headers = [_headers_of(dealer) for dealer in market.dealers]

        def p99(seconds: float) -> float:
            figure = run_round(_quote(market, address, headers, seconds))
            # The server's work after its sockets close must not slow the baseline's round.
            deadline = monotonic() + PATIENCE_SECONDS
            while Connection.objects.exists() and monotonic() < deadline:
                sleep(0.1)
            return figure

        yield p99


@contextmanager
def bare_group_sends() -> Iterator[Round]:
    with web_server("portal.benchmarks.bare_relay:application") as address:
        group = uuid4().hex
        yield lambda seconds: run_round(_send_to_group(address, group, seconds))


async def _quote(market: BenchmarkMarket, address: str, headers: list[dict[str, str]], seconds: float) -> float:
    """The first member opens auctions. The others take turns to quote, each over its own socket."""
    (consumer, *suppliers), (consumers_headers, *suppliers_headers) = market.dealers, headers
    async with (
        open_screens(address, suppliers_headers) as screens,
        connect(address, additional_headers=consumers_headers, proxy=None, max_queue=None) as consumers,
    ):
        turns, deadline = cycle(zip(suppliers, screens.sockets, strict=True)), perf_counter() + seconds
        while screens.need_more(deadline):
            terms = {"trade_account": consumer.trade_account, "instrument": INSTRUMENT, "lots": 1, "seconds": 60}
            # A supplier quotes only in an auction that it has heard of.
            opened = await screens.await_news('"status": "open"', _ask(consumers, _message("open_auction", **terms)))
            for price, (supplier, socket) in zip(ASKS, turns, strict=False):
                message = _message("quote", **opened, trade_account=supplier.trade_account, side="sell", price=price)
                await screens.time(price, partial(socket.send, message))
            await screens.await_news('"status": "ended"', _ask(consumers, _message("cancel_auction", **opened)))
        return screens.p99_milliseconds()


async def _send_to_group(address: str, group: str, seconds: float) -> float:
    layer, numbers = bare_layer(), count(1)
    async with open_screens(f"{address}?{group}", [{}] * markets.MEMBERS) as screens:
        deadline = perf_counter() + seconds
        while screens.need_more(deadline):
            for price in ASKS:
                await screens.time(price, partial(layer.group_send, group, _event(next(numbers), price)))
        await layer.flush()
        return screens.p99_milliseconds()


def _event(number: int, price: str) -> dict[str, Any]:
    """What a supplier is sent of a new best quotation."""
    times = {"at": OPENS_AT, "expires_at": OPENS_AT, "near_date": OPENS_AT.date()}
    auction = Auction(number=1, instrument_id=INSTRUMENT, lots=1, quantity=Decimal(1000), **times)
    request = for_suppliers(auction, Ladder([], [Quotation(number=number, price=Decimal(price))]))
    del request["private"]
    return {"type": "event", "stream": Stream.AUCTIONS, "number": number, "changes": [request]}


def _headers_of(dealer: Dealer) -> dict[str, str]:
    _token, secret = ApiToken.issue(Login.objects.get(username=dealer.login), "benchmark")
    return {"Authorization": f"Bearer {secret}"}


def _message(command: str, **terms: Any) -> str:
    return json.dumps({"type": "command", "key": uuid4().hex, "command": command, "terms": terms})


async def _ask(socket: ClientConnection, message: str) -> Any:
    await socket.send(message)
    async with asyncio.timeout(PATIENCE_SECONDS):
        while (answer := json.loads(await socket.recv()))["type"] != "answer":
            pass
    if answer["error"]:
        raise BenchmarkError(f"The consumer's command failed: {answer['error']['message']}")
    return answer["result"]
