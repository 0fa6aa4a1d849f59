"""A table's rows, and then only its changes."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet

from clearing.rules.roles import Caller
from portal.bridge.cursors import Held, Identity, as_cursor, digest_of, read_cursor
from portal.bridge.fields import Fields, Row
from portal.bridge.sight import Sight, Tape
from portal.bridge.table import OF_AN_ACCOUNT, Feed, Since, Table

# How much one update reads: of a register that opens, of the member's events, and of everyone's trades.
MOST_RECORDS = 500
MOST_EVENTS = 500
MOST_TAPE = 2000
_ACCOUNT = "BANKACCID"


class TableUpdate(NamedTuple):
    """Drop every row if it `is_whole`, and each that has all the values of one in `removed`. Then put `rows` by `keys`.

    Send the `cursor` for the next update: at once, if it `has_more`.
    """

    table: str
    keys: list[str]
    is_whole: bool
    removed: list[dict[str, Any]]
    rows: list[dict[str, Any]]
    cursor: str
    has_more: bool

    @property
    def has_news(self) -> bool:
        return bool(self.is_whole or self.removed or self.rows)


class _Difference(NamedTuple):
    rows: list[Row]
    removed: list[Row]
    is_whole: bool = False


class OpenTable:
    """A request makes one from its cursor. A socket keeps it, and so remembers more rows than a cursor can."""

    def __init__(self, table: Table, asked: Fields, caller: Caller, cursor: str = "") -> None:
        self.table, self.asked = table, asked
        given = asked.model_dump(include=set(table.parameters.model_fields))
        self.subject = digest_of([table.name, table.columns, given, caller.login])
        self._held = read_cursor(cursor, self.subject) if cursor else None
        self._identity = list(dict.fromkeys([*table.keys, *([_ACCOUNT] if table.is_by_account else ())]))

    def update(self, sight: Sight) -> TableUpdate:
        """If it fails, nothing is taken to have been sent."""
        held, now = self._held, self._present(sight)
        if held is None or held.scope != now.scope or held.events > now.events:
            found, now = self._compare(sight, now._replace(known={}), now)
            page, now = self._page(sight, now, None)
            found = _Difference(found.rows + page, [], is_whole=True)
        elif held.opened_to is not None:
            page, now = self._page(sight, held, held.opened_to)
            found = _Difference(page, [])
        else:
            found, now = self._changes(sight, held, now)
        self._held, table = now, self.table
        is_behind = now.events < sight.last_event or (table.is_on_tape and now.trades < sight.tape.trades)
        has_more = now.opened_to is not None or is_behind
        return TableUpdate(table.name, table.keys, found.is_whole, found.removed, found.rows, as_cursor(now), has_more)

    def _present(self, sight: Sight) -> Held:
        basis = self.table.feed and (self.table.feed.basis(sight), sight.catalogue.renamed)
        scope = digest_of([sight.today, sight.firm, sorted(sight.caller.accounts), basis])
        marks = sight.present.market.revision.hex[:12], sight.present.now.isoformat()
        stamp, tape = digest_of(self.table.stamp(sight, self.asked)), sight.tape if self.table.is_on_tape else Tape()
        return Held(self.subject, scope, *marks, stamp, sight.last_event, *tape, None, "", None)

    def _changes(self, sight: Sight, held: Held, now: Held) -> tuple[_Difference, Held]:
        table, feed = self.table, self.table.feed
        if feed:
            now = now._replace(
                events=min(now.events, held.events + MOST_EVENTS), trades=min(now.trades, held.trades + MOST_TAPE)
            )
        is_overrun = now.events > held.events + MOST_EVENTS and table.kinds != ()
        is_stale = is_overrun or table.kinds is None or (held.revision, held.stamp) != (now.revision, now.stamp)
        changes = sight.changes(held.events, now.events) if feed or (table.kinds and not is_stale) else []
        tapes = (Tape(each.trades, each.amendments) for each in (held, now))
        since = Since(datetime.fromisoformat(held.at), changes, *tapes)
        kinds = {change["kind"] for change in changes if table.is_about(change)}.intersection(table.kinds or ())
        if kinds and not is_stale and table.is_by_account and kinds <= OF_AN_ACCOUNT:
            found, now = self._compare(replace(sight, only=since.ids(*kinds)), held, now)
        elif kinds or is_stale:
            found, now = self._compare(sight, held, now)
        else:
            found, now = _Difference([], []), now._replace(digest=held.digest, known=held.known)
        if feed:
            records = feed.records(sight).filter(feed.changed(sight, since)).order_by("number")
            found.rows.extend(self._rows_of(sight, feed, list(records)))
            found.removed.extend(feed.removed(sight, since))
        return found, now

    def _compare(self, sight: Sight, held: Held, now: Held) -> tuple[_Difference, Held]:
        rows = self._identified(map(self.table.shown, self.table.read(sight, self.asked)))
        digests = {identity: digest_of(row) for identity, row in rows.items()}
        is_partial = sight.only is not None
        now = now._replace(digest="" if is_partial else digest_of(sorted(digests.values())))
        if held.known is None and is_partial:
            return _Difference(list(rows.values()), [{_ACCOUNT: code} for code in sight.registers]), now
        if held.known is None:
            is_new = now.digest != held.digest
            found = _Difference(list(rows.values()) if is_new else [], [], is_new and not self.table.feed)
            return found, now._replace(known=digests)
        kept = {each: digest for each, digest in held.known.items() if self._was_not_read(sight, each)}
        gone = [each for each in held.known if each not in kept and each not in rows]
        changed = [row for identity, row in rows.items() if held.known.get(identity) != digests[identity]]
        removed = [dict(zip(self.table.keys, each, strict=False)) for each in gone]
        return _Difference(changed, removed), now._replace(known=kept | digests)

    def _was_not_read(self, sight: Sight, identity: Identity) -> bool:
        return sight.only is not None and identity[self._identity.index(_ACCOUNT)] not in sight.only

    def _page(self, sight: Sight, held: Held, after: int | None) -> tuple[list[Row], Held]:
        """Its marks stay those of the first page, so the changes that follow cover all that happened meanwhile."""
        if (feed := self.table.feed) is None:
            return [], held
        records = feed.records(sight)
        after = _last_before_today(sight, records) if after is None else after
        page = list(records.filter(number__gt=after).order_by("number")[:MOST_RECORDS])
        opened_to = page[-1].number if len(page) == MOST_RECORDS else None
        return self._rows_of(sight, feed, page), held._replace(opened_to=opened_to)

    def _rows_of(self, sight: Sight, feed: Feed, records: list[Any]) -> list[Row]:
        known = sight.catalogue.instruments
        of_today = (each for each in records if each.trade_date == sight.today and each.instrument_id in known)
        shown = (self.table.shown(row) for each in of_today for row in feed.rows(sight, each))
        return list(self._identified(shown).values())

    def _identified(self, rows: Iterable[Row]) -> dict[Identity, Row]:
        return {tuple(row[name] for name in self._identity): row for row in rows}


def _last_before_today(sight: Sight, records: QuerySet[Any]) -> int:
    """Found from the end, so that no opening reads the days before."""
    earlier = records.model._default_manager.filter(trade_date__lt=sight.today).order_by("-number")
    return earlier.values_list("number", flat=True).first() or 0
