"""The requests that a fetch makes of one source."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil
from typing import NamedTuple

from clearing.models import Asset, Security
from clearing.queries.market import Present
from clearing.rules.calendars import DAY
from clearing.rules.money import RUB
from portal.fetching.client import Client
from portal.fetching.sources import BANK, FX, SNAPSHOTS, Download, Source

ROWS_A_PAGE = 100
# A day's results come out late, and may be corrected, so its last days are asked for again.
UNSETTLED = timedelta(days=1)


@dataclass(frozen=True)
class Wanted:
    """With no `since`, whatever is lacking up to today."""

    since: date | None = None
    until: date | None = None
    sources: frozenset[str] = frozenset()
    assets: frozenset[str] = frozenset()
    publish: bool = True
    list_new: bool = False


class Request(NamedTuple):
    about: str
    download: Callable[[Client], Download]
    codes: frozenset[str]
    resumes_on: date  # for these codes, once it is stored


def codes_of(source: Source, wanted: Wanted, from_exchange: frozenset[str], today: date) -> set[str]:
    listed = Asset.objects.filter(kind__in=source.kinds).exclude(code=RUB)
    matured = Security.objects.filter(matures__lte=wanted.since or today).values("asset")
    codes = set(listed.exclude(code__in=matured).values_list("code", flat=True))
    if wanted.assets:
        codes &= wanted.assets
    if source.codes:
        return set(source.codes) if codes or source.name in wanted.sources else set()
    # The two publishers' prices differ, so an asset keeps to one unless it and the other are both named.
    is_chosen = wanted.assets and len({FX.name, BANK.name} & wanted.sources) == 1
    if source.kinds is FX.kinds and not (is_chosen and source in (FX, BANK)):
        return codes - from_exchange if source is BANK else codes & from_exchange
    return codes


def requests(source: Source, first: Mapping[str, date], until: date, now: Present) -> Iterator[Request]:
    """From each code's first day. It is asked by day or by code, whichever takes fewer pages."""
    if source.stands_for_days is not None:
        yield from _timeless(source, first, until, now.today)
        return
    by_first: dict[date, set[str]] = defaultdict(set)
    for code, since in first.items():
        if since <= until:
            by_first[since].add(code)
    settled = min(until + DAY, now.today - UNSETTLED)
    by_day: dict[date, set[str]] = defaultdict(set)
    for since, codes in sorted(by_first.items()):
        days = [since + DAY * count for count in range((until - since).days + 1)]
        days = [day for day in days if day.weekday() < 5 or now.published.is_settlement_day(day)]
        pages_by_day = source.pages_a_day * len(set(days) - by_day.keys())
        if source.of_code and not (source.of_day and pages_by_day < len(codes) * ceil(len(days) / ROWS_A_PAGE)):
            for code in sorted(codes):
                yield Request(code, _asking(source.of_code, code, since, until), frozenset([code]), settled)
        else:
            for day in days:
                by_day[day] |= codes
    for day, codes in sorted(by_day.items()):
        assert source.of_day
        yield Request(str(day), _asking(source.of_day, day), frozenset(codes), min(day + DAY, settled))


def _timeless(source: Source, first: Mapping[str, date], until: date, today: date) -> Iterator[Request]:
    due = sorted(code for code, day in first.items() if day <= today)
    again = today + timedelta(source.stands_for_days or 0)
    if source.of_code:
        yield from (
            Request(code, _asking(source.of_code, code, today, today), frozenset([code]), again) for code in due
        )
    elif source.of_day and (until >= today or source not in SNAPSHOTS):
        yield Request("", _asking(source.of_day, today), frozenset(due), again)


def _asking(download: Callable[..., Download], *terms: object) -> Callable[[Client], Download]:
    return lambda client: download(client, *terms)
