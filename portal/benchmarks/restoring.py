"""Seconds to get a busy day's market back from its backup."""

import atexit
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta
from functools import cache
from io import StringIO
from itertools import islice
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory, mkdtemp
from time import perf_counter

from django.core.management import CommandError, call_command

from clearing import reactions
from clearing.commands import COMMANDS, Request, execute, perform
from clearing.commands.market import SetClock
from clearing.tasks.sessions import run_inline
from otc.commands.offers import Offer
from portal.benchmarks.market import OPENS_AT, TICK, BenchmarkMarket, benchmark_market
from portal.benchmarks.measuring import BenchmarkError, Round
from portal.proofs.backups import back_up
from portal.proofs.elsewhere import in_another_home
from portal.proofs.manifest import DUMP
from portal.proofs.programs import run_client
from portal.proofs.restoring import PG_RESTORE
from portal.scratch import scratch_database
from reports.models import Report
from reports.tasks.rendering import render_report
from reports.tasks.seals import seal_journal

OFFERS, REPORTS, BATCH = 100_000, 10, 1000
_KEY = secrets.token_hex(32)


def whole_restore() -> AbstractContextManager[Round]:
    return _timing(lambda folder: call_command("restore", folder, stdout=StringIO()))


def plain_pg_restore() -> AbstractContextManager[Round]:
    return _timing(lambda folder: run_client(*PG_RESTORE, str(folder / DUMP)))


@contextmanager
def _timing(restore: Callable[[Path], object]) -> Iterator[Round]:
    folder = busy_backup()

    def seconds(_length: float) -> float:
        with TemporaryDirectory() as home, in_another_home(Path(home), _KEY), scratch_database(has_tables=False):
            started = perf_counter()
            try:
                restore(folder)
            except CommandError as error:
                raise BenchmarkError(f"The restore failed. {error}") from None
            return perf_counter() - started

    yield seconds


@cache
def busy_backup() -> Path:
    """Both sides restore the same one."""
    home = Path(mkdtemp(prefix="novate-benchmark-"))
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    with in_another_home(home, _KEY), benchmark_market() as market, reactions.offline():
        _live_a_day(market)
        made = back_up(home / "backup")
    size = sum(each.stat().st_size for each in (home / "backup").rglob("*") if each.is_file())
    sys.stderr.write(f"The backup has {made.journal.commands} commands and {len(made.files)} files: {size:,} bytes.\n")
    return home / "backup"


def _live_a_day(market: BenchmarkMarket) -> None:
    offers = islice(_matching_offers(market), OFFERS)
    while batch := list(islice(offers, BATCH)):
        execute(batch)
    perform(SetClock(to=OPENS_AT + timedelta(days=1), frozen=True))
    run_inline(perform(COMMANDS["begin_session"].model_validate({"kind": "preliminary"}))["session"])
    for number in Report.objects.order_by("number").values_list("number", flat=True)[:REPORTS]:
        render_report(number)
    seal_journal()


def _matching_offers(market: BenchmarkMarket) -> Iterator[Request]:
    random = Random(0)
    while True:
        instrument, central_rate = random.choice(list(market.prices.items()))
        price = central_rate + TICK * random.randrange(-80, 80)
        terms = {"instrument": instrument, "lots": random.randint(1, 10), "price": price}
        for dealer, side in zip(random.sample(market.dealers, 2), ("buy", "sell"), strict=True):
            offer = Offer.model_validate({"trade_account": dealer.trade_account, "side": side, **terms})
            yield Request(offer, dealer.login)
