"""Fetches each source in turn, and imports what it gave. A source that fails keeps what it has, and stops no other."""

from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta

from django.conf import settings
from django.core.management.base import CommandError

from clearing.queries.market import present
from portal.fetching import bookmarks
from portal.fetching.client import Client, FetchError, Unreachable
from portal.fetching.plans import Request, Wanted, codes_of, requests
from portal.fetching.sources import BANK, COUPONS, FX, SNAPSHOTS, SOURCES, Source
from portal.management.importing import run_import
from risk.commands.prices import ImportPrices
from risk.price_files.market_files import MarketFile, read_market_file
from risk.price_files.prices import NO_PRICES, PriceFileError
from risk.price_files.records import MarketData, Record

RECORDS_AN_IMPORT = 20_000
MOST_FAILURES_IN_A_ROW = 10
MOST_UNREACHED_IN_A_ROW = 2
# A day whose file cannot be read may yet be corrected; after this it would only hold the later days back.
MENDED_WITHIN = timedelta(days=7)

Say = Callable[[str], object]
Look = Callable[[MarketFile], object]


class _Unreadable(FetchError):
    pass


def fetch(wanted: Wanted, say: Say, instead_of_saving: Look | None = None) -> list[str]:
    """Returns the failures, each of which has also been said."""
    failures = []
    with closing(Client(settings.FETCHING)) as client:
        for source in SOURCES:
            if not wanted.sources or source.name in wanted.sources:
                failures += _Fetching(client, source, wanted, say, instead_of_saving).run()
    return failures


class _Fetching:
    """Files are gathered into few imports, since each takes the whole market's lock."""

    def __init__(self, client: Client, source: Source, wanted: Wanted, say: Say, look: Look | None) -> None:
        self._client, self._source, self._wanted, self._look = client, source, wanted, look
        self._say: Say = lambda line: say(f"{source.name}: {line}")
        self._lists_new = wanted.list_new and source in SNAPSHOTS
        self._keeps_bookmarks = not (wanted.since or look)
        self._records: dict[tuple[type, Hashable], Record] = {}
        self._reached: dict[str, date] = {}
        self._broken: set[str] = set()  # their bookmarks must not pass what failed
        self._failures: list[str] = []
        self._counts: Counter[str] = Counter()

    def run(self) -> list[str]:
        source, wanted, now = self._source, self._wanted, present()
        codes = codes_of(source, wanted, self._client.setup.from_exchange, now.today)
        if not (codes or self._lists_new):
            return []
        if wanted.since:
            first = dict.fromkeys(codes, wanted.since if source.stands_for_days is None else now.today)
        else:
            first = bookmarks.first_days(source, codes, now.today)
        if self._keeps_bookmarks:
            bookmarks.mark(source, first)  # or a later price, from elsewhere, would hide what is lacking now
        in_a_row = 0
        for request in requests(source, first, wanted.until or now.today, now):
            try:
                self._take(request)
                in_a_row = 0
            except FetchError as error:
                self._fail(f"{request.about}: {error}" if request.about else str(error))
                if not (isinstance(error, _Unreadable) and request.resumes_on < now.today - MENDED_WITHIN):
                    self._broken |= request.codes
                in_a_row += 1
                if in_a_row >= (MOST_UNREACHED_IN_A_ROW if isinstance(error, Unreachable) else MOST_FAILURES_IN_A_ROW):
                    self._say(f"given up, after {in_a_row} failures in a row.")
                    break
            if len(self._records) >= RECORDS_AN_IMPORT:
                self._save()
        self._save()
        if self._counts:
            self._say(
                "Files: {files}, of which with nothing wanted: {empty}. Records: {records}.".format_map(self._counts)
            )
        return self._failures

    def _take(self, request: Request) -> None:
        file = self._read(request)
        records = list(file.data.records()) if file else []
        self._counts.update(files=1, empty=int(not records), records=len(records))
        if not records and self._source in (FX, BANK):
            self._say(f"{request.about}: the publisher has no price for that period.")
        if file and self._look:
            self._look(file)
        elif records:
            self._records |= {(type(each), each.key): each for each in records}
        self._reached |= dict.fromkeys(request.codes - self._broken, request.resumes_on)

    def _read(self, request: Request) -> MarketFile | None:
        source = self._source
        if (content := request.download(self._client)) is None:
            return None
        try:
            file = read_market_file(content, request.about if source.is_unnamed else None)
        except PriceFileError as error:
            # A perpetual bond has no whole schedule, and asking again will not give it one.
            if source is COUPONS:
                self._say(f"{request.about} keeps the coupons that it has. {error}")
            elif error.message != NO_PRICES:
                raise _Unreadable(str(error)) from None
            return None
        data = file.data
        if source.section:
            data = MarketData.holding(data.sections.get(source.section, ()))
        if not source.codes and not (self._lists_new and not self._wanted.assets):
            kept = self._wanted.assets if self._lists_new else request.codes
            data = data.keeping(lambda each: each.subject in kept)
        return replace(file, data=data)

    def _save(self) -> None:
        records, reached = self._records, self._reached
        self._records, self._reached = {}, {}
        if records:
            choices = {"publish": self._wanted.publish, "list_new": self._lists_new}
            command = ImportPrices.of(MarketData.holding(records.values()), f"fetched: {self._source.name}", **choices)
            try:
                for line in run_import(command):
                    self._say(line)
            except CommandError as error:
                self._fail(str(error))
                self._broken |= reached.keys()
                return
        if self._keeps_bookmarks:
            bookmarks.mark(self._source, reached)

    def _fail(self, why: str) -> None:
        self._failures.append(f"{self._source.name}: {why}")
        self._say(f"failed. {why}")
