"""The market that benchmarks trade in, opened by the real commands and audited afterwards."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from redis import RedisError

from clearing import reactions
from clearing.commands import COMMANDS, Command, Request, execute
from clearing.models import JournalEntry
from clearing.queries.audit import first_difference
from clearing.rules.calendars import MOSCOW
from clearing.rules.roles import SYSTEM
from portal.benchmarks.databases import durable_database
from portal.benchmarks.measuring import BenchmarkError
from portal.messaging import redis_client
from portal.scratch import url_of

MEMBERS = 200
OPENS_AT = datetime(2026, 3, 2, 10, tzinfo=MOSCOW)  # a Monday
PRICES = {"USD": Decimal(80), "EUR": Decimal(90), "CNY": Decimal(11), "CHF": Decimal(100)}
TICK = Decimal("0.0025")
COLLATERAL = 10**12


class Dealer(NamedTuple):
    login: str
    trade_account: str  # of level 3


class BenchmarkMarket(NamedTuple):
    database_url: str
    dealers: list[Dealer]
    prices: dict[str, Decimal]  # by instrument


@contextmanager
def benchmark_market(size: int | None = None) -> Iterator[BenchmarkMarket]:
    try:
        redis_client().ping()
    except RedisError as error:
        raise BenchmarkError(f"Events must be published, but Redis does not answer: {error}") from None
    members = [f"M{number:03}" for number in range(1, (size or MEMBERS) + 1)]
    with durable_database() as name:
        with reactions.offline():
            for answer in execute([Request(command, SYSTEM) for command in _opening(members)]):
                answer.or_raise()
        yield BenchmarkMarket(
            url_of(name),
            [Dealer(f"{member.lower()}.dealer", f"{member}-3T") for member in members],
            {f"{asset}RUB_TOM": price for asset, price in PRICES.items()},
        )
        if refused := JournalEntry.objects.filter(outcome=JournalEntry.Outcome.REFUSED).first():
            raise BenchmarkError(f"A command was refused ({refused.command}: {refused.answer['code']}).")
        if difference := first_difference():
            raise BenchmarkError(f"The books are wrong after the benchmark. {difference}")


def _opening(members: list[str]) -> Iterator[Command]:
    yield _command("open_market", simulated_from=OPENS_AT)
    for asset, price in PRICES.items():
        yield from _listing(asset, price)
    for member in members:
        yield _command("add_member", code=member, category="B", supplier=True)
        yield _command("add_login", username=f"{member.lower()}.dealer", member=member, roles=["dealer"])
    for member in members:
        for level in (1, 2, 3):
            place = {"parent": f"{member}-{level - 1}"} if level > 1 else {"member": member}
            yield _command("add_account", code=f"{member}-{level}", **place)
            yield _command("add_trade_account", code=f"{member}-{level}T", account=f"{member}-{level}")
    for member in members:
        for level, verb in enumerate(("deposit", "allocate", "allocate"), 1):
            yield _command(verb, account=f"{member}-{level}", asset="RUB", amount=COLLATERAL)
    yield _command("set_clock", to=OPENS_AT, frozen=False)


def _listing(asset: str, price: Decimal) -> Iterator[Command]:
    yield _command("add_asset", code=asset, kind="currency")
    yield _command(
        "publish_risk",
        asset=asset,
        price=price,
        rates=(10, 12, 14),
        limits=(10**6, 10**7),
        band=(price - 2, price + 2),
        carry=[{"days": 1, "rate": 15, "up": 4, "down": 4}],
    )
    terms = {"lot": 1000, "tick": TICK, "fee": "0.0015", "fee_min": 25}
    yield _command("add_instrument", code=f"{asset}RUB_TOM", kind="spot", base=asset, quote="RUB", near="T+1", **terms)


def _command(verb: str, /, **terms: Any) -> Command:
    return COMMANDS[verb].model_validate(terms)
