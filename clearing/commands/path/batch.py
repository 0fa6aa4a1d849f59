"""One attempt at a batch, inside its transaction."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import groupby
from typing import Any
from uuid import uuid4

from django.db import transaction

from clearing.commands.path.books import Books
from clearing.commands.path.command import Answer, Command, Request
from clearing.commands.path.concerns import concerned
from clearing.commands.path.needs import Locked, Needs, locks_for
from clearing.commands.path.numbers import Numbers
from clearing.commands.path.outbox import Outbox
from clearing.models import JournalEntry, Market, Stream, sql
from clearing.queries import changes
from clearing.queries.depth import depths
from clearing.queries.market import reference_at
from clearing.queries.veiling import veiled
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import POWERS
from clearing.rules.wording import gettext_noop as _

Numbered = tuple[int, Request]


class Batch:
    def __init__(self, requests: Sequence[Request], needs: Needs, recorded: JournalEntry | None = None) -> None:
        """`recorded` gives a replayed command its original number, time and numbers."""
        self.outbox = Outbox()
        self._requests = requests
        self._recorded = recorded
        self._numbers = Numbers(len(requests))
        self._entries: list[dict[str, Any]] = []
        self._writes: list[sql.Call] = []

        begin = sql.BEGIN_BATCH([each.caller for each in requests], [each.key for each in requests])
        [(self._revision, self._real_time, locked, numbers, repeats)] = sql.run(*locks_for(needs, len(requests)), begin)
        self._locked = None if needs.whole_market else Locked(needs.instruments, set(locked or ()) - {None})
        self._journal_numbers: list[int] = [recorded.number] if recorded else numbers
        earlier = JournalEntry.objects.filter(number__in=repeats) if repeats else ()
        self._answered = {(each.caller, each.key): each for each in earlier}
        self._now: datetime = self._real_time

    def run(self) -> list[Answer]:
        answers = []
        for run in self._runs():
            self._write()
            answers += self._run_together(run) if run[0][1].command.is_set_based else [self._run_alone(*run[0])]
        if self.outbox.changed_books:
            for depth in depths(sorted(self.outbox.changed_books), self._now, *self._writes):
                self.outbox.tell(Stream.of_book(depth["id"]), depth)
            self._writes = []
        journal = sql.insert(JournalEntry)(sql.as_json(self._entries))
        self.outbox.store(self._now, *self._writes, journal)
        return answers

    def _runs(self) -> Iterator[list[Numbered]]:
        numbered = zip(self._journal_numbers, self._requests, strict=True)
        for is_set_based, group in groupby(numbered, lambda each: each[1].command.is_set_based):
            run = list(group)
            yield from [run] if is_set_based else ([each] for each in run)

    def _run_together(self, run: list[Numbered]) -> list[Answer]:
        books = self._open_books([request for _number, request in run])
        answers = [self._answer(books, number, request) for number, request in run]
        self._close(books)
        return answers

    def _run_alone(self, number: int, request: Request) -> Answer:
        if request.command.keeps_writes_when_refused:
            return self._run_together([(number, request)])[0]
        books = self._open_books([request])
        with transaction.atomic():
            answer = self._answer(books, number, request)
            if answer.refusal or answer.is_repeat:
                transaction.set_rollback(True)
                return answer
        if request.command.is_market_wide:
            self._revision = uuid4()
            Market.objects.update(revision=self._revision)
        self._close(books)
        return answer

    def _open_books(self, requests: list[Request]) -> Books:
        reference = reference_at(self._revision)
        self._now = self._recorded.at if self._recorded else reference.market.time_at(self._real_time)
        self._callers = reference.callers(request.caller for request in requests)
        books = Books(reference, self._now, self._real_time, self._locked, self._numbers)
        books.load(needs_of(requests), len(requests))
        kinds: dict[type[Command], list[Request]] = {}
        for request in requests:
            kinds.setdefault(type(request.command), []).append(request)
        for kind, own in kinds.items():
            kind.load_for(books, own)
        return books

    def _close(self, books: Books) -> None:
        self._writes += books.take_writes()
        self.outbox.absorb(books.outbox)

    def _write(self) -> None:
        if self._writes:
            sql.run(*self._writes)
            self._writes = []

    def _answer(self, books: Books, number: int, request: Request) -> Answer:
        command = request.command
        if earlier := self._answered.get((request.caller, request.key)):
            return _repeat(earlier, command)
        books.caller, books.journal = self._callers[request.caller], number
        self._numbers.begin_command(self._recorded.numbers if self._recorded else None)
        try:
            _check_power(books, command)
            answer = Answer(number, command.apply(books) or {})
            books.meet_calls()
        except Refusal as raised:
            refusal = veiled(books.caller, raised, books.members)
            command.note_refusal(books, refusal)
            answer = Answer(number, {}, refusal)
        if command.is_market_wide:
            books.outbox.tell(Stream.MARKET, changes.mention("market", command.verb))
        entry = {
            "number": number,
            "at": books.now,
            "caller": request.caller,
            "key": request.key,
            "command": command.verb,
            "version": command.version,
            "terms": command.model_dump(mode="json"),
            "numbers": self._numbers.drawn,
            "outcome": JournalEntry.Outcome.REFUSED if answer.refusal else JournalEntry.Outcome.DONE,
            "answer": answer.refusal.to_json() if answer.refusal else answer.result,
        }
        if books.caller.is_house and not answer.refusal:
            entry["concerns"] = concerned(books, command)
        self._entries.append(entry)
        if len(self._requests) > 1:
            self._answered[request.caller, request.key] = JournalEntry(**entry)
        return answer


def needs_of(requests: Sequence[Request]) -> Needs:
    needs = Needs(logins={request.caller for request in requests})
    for request in requests:
        needs.whole_market |= request.command.is_market_wide
        request.command.state_needs(needs)
    return needs


def _check_power(books: Books, command: Command) -> None:
    if not books.caller.may(command.power):
        message, remedy = (_("Your roles do not allow this."), _("Ask your administrator for a role that does."))
        if any(command.power in POWERS[role] for role in books.caller.roles):
            message, remedy = _("That power is withheld from your login."), _("Ask your administrator for it.")
        raise Refusal(Code.NOT_ADMITTED, "House rules 6", message, remedy)


def _repeat(earlier: JournalEntry, command: Command) -> Answer:
    """The same key gets the first answer. Terms are compared by value, so 80.1 is 80.10."""
    if earlier.command != command.verb or type(command).model_validate(earlier.terms) != command:
        message, remedy = _("This key was used for another request."), _("Send a new request with a new key.")
        return Answer(None, {}, Refusal(Code.KEY_REUSED, "House rules 6", message, remedy))
    if earlier.outcome == JournalEntry.Outcome.REFUSED:
        return Answer(earlier.number, {}, Refusal.from_json(earlier.answer), is_repeat=True)
    return Answer(earlier.number, earlier.answer, is_repeat=True)
