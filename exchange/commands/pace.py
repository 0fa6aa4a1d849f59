"""Counts each login's actions and refusals on the order books, and suspends one that has too many (TR 1.4.3)."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import timedelta

from clearing.commands import Books
from clearing.commands.letters import write
from clearing.models import Notice
from clearing.models.letters import Topic
from clearing.rules.calendars import business_date
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _
from exchange.models import Pace
from exchange.models.senders import SAVE_PACES
from exchange.queries.settings import settings_of, sponsors_of
from exchange.rules.sponsors import check_within

CLAUSE = "TR 1.4.3"


class Paces:
    def __init__(self, books: Books) -> None:
        self._books = books
        self._rows: dict[str, Pace] = {}

    def load(self, logins: Collection[str]) -> None:
        if new := set(logins) - self._rows.keys():
            now = self._books.now
            self._rows |= {each: Pace(login_id=each, second=now, period_from=now) for each in new}
            self._rows |= Pace.objects.in_bulk(new)

    @contextmanager
    def action(self, *, is_withdrawal: bool = False) -> Iterator[None]:
        """Around one command of the caller's. A withdrawal counts, but is never refused: it only lessens risk."""
        books = self._books
        if books.caller.member is None:
            yield
            return
        row = self._now(books.caller.login)
        if row.is_suspended_on(books.today) and not is_withdrawal:
            message = _("Your login is suspended for too many actions or refusals.")
            raise Refusal(Code.THROTTLED, CLAUSE, message, _("Mend the program, and tell the exchange."))
        row.actions, row.in_second = row.actions + 1, row.in_second + 1
        try:
            if not is_withdrawal:
                self._check_sponsors()
            yield
        except Refusal:
            row.errors += 1
            raise
        finally:
            self._judge(row)
            books.save(SAVE_PACES, row)

    def _now(self, login: str) -> Pace:
        self.load([login])
        row, now = self._rows[login], self._books.now
        if now >= row.second + timedelta(seconds=1):
            row.second, row.in_second = now, 0
        if now >= row.period_from + timedelta(seconds=settings_of(self._books.present).throttle.seconds):
            row.period_from, row.actions, row.errors = now, 0, 0
        return row

    def _check_sponsors(self) -> None:
        for limits in sponsors_of(self._books.present, self._books.caller.login):
            if limits.actions_a_second is not None:
                actions = sum(self._now(login).in_second for login in limits.logins)
                check_within(limits, _("Actions a second"), actions, limits.actions_a_second)

    def _judge(self, row: Pace) -> None:
        books, most = self._books, settings_of(self._books.present).throttle
        is_over = row.actions > most.actions_a_second * most.seconds or row.errors > most.errors_a_second * most.seconds
        if is_over and not row.is_suspended_on(books.today):
            row.is_repeated = bool(row.suspended_at and business_date(row.suspended_at) == books.today)
            row.is_suspended, row.suspended_at, row.actions, row.errors = True, books.now, 0, 0
            subject = _("{login} is suspended from the order books")
            body = _("It sent too many orders, or had too many refused. Its open orders stand, and can be withdrawn.")
            for member, page in ((books.caller.member, "/exchange/settings/"), (None, "/supervision/")):
                matter, kind = f"throttled {row.login_id}"[:64], Notice.Kind.FAILURE
                write(books, member, Topic.NOTICE, matter, subject, body, page=page, kind=kind, login=row.login_id)
