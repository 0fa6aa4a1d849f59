"""A quarter's disclosure: the risk manager asks for it, a worker works it out, and the risk manager publishes it."""

from typing import Annotated

from pydantic import Field, StringConstraints

from clearing.commands import Books, Command, Result
from clearing.commands.lookups import bad_terms, find, not_open
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import Day, Number
from clearing.models import Stream
from clearing.queries import changes
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from reports.models import Disclosure, DisclosureWork
from reports.queries.disclosures import quarters_so_far
from reports.rules.quarters import PATTERN, Quarter

WAKE_TASK = "reports.wake_disclosures"
CLAUSE = "House rules 9"

Status = Disclosure.Status
FigureText = Annotated[str, StringConstraints(pattern=r"^-?[0-9]+(\.[0-9]+)?$")]


class PrepareDisclosure(Command):
    """A worker works out the quarter's figures, and makes their files. A quarter that has not ended is provisional."""

    power = Power.SET_RISK
    is_market_wide = True

    quarter: Annotated[str, StringConstraints(pattern=PATTERN), Field(description="As 2026-Q1.")]

    def apply(self, books: Books) -> Result:
        quarters = quarters_so_far(books.market, books.today)
        if Quarter.parse(self.quarter) not in quarters:
            message, remedy = _("The market has no figures for {quarter}."), _("Choose one from {first} to {last}.")
            raise bad_terms(
                CLAUSE, message, remedy, quarter=self.quarter, first=str(quarters[0]), last=str(quarters[-1])
            )
        if waiting := Disclosure.objects.filter(quarter=self.quarter, status=Status.WAITING).first():
            message, remedy = (
                _("Disclosure {number}, of this quarter, is still being made."),
                _("Wait until it is ready."),
            )
            raise Refusal(Code.IN_USE, CLAUSE, message, remedy, number=waiting.number)
        number = books.numbers.draw(Series.DISCLOSURE)
        asked = Disclosure(number=number, quarter=self.quarter, requested_by=books.caller.login, at=books.now)
        asked.save(force_insert=True)
        DisclosureWork.objects.create(disclosure=asked)
        books.outbox.wake(WAKE_TASK)
        _announce(books, asked)
        return {"disclosure": number}


class RecordDisclosure(Command):
    """What a worker found in one view of the books, on the day `seen_on`."""

    power = Power.AUTOMATE
    is_market_wide = True

    disclosure: Number
    seen_on: Day
    figures: dict[str, FigureText | None]

    def apply(self, books: Books) -> None:
        found = find(books, Disclosure, self.disclosure)
        if found.status != Status.WAITING:
            raise not_open(CLAUSE, _("Disclosure {number} has been worked out."), number=found.number)
        last = found.period.last
        found.status = Status.READY if self.seen_on > last else Status.PROVISIONAL
        found.journal, found.date_to, found.figures = books.journal, min(self.seen_on, last), self.figures
        found.save()
        _announce(books, found)


class PublishDisclosure(Command):
    """Its files become anyone's, with no login, for good. It replaces the quarter's earlier one."""

    power = Power.SET_RISK
    is_market_wide = True

    disclosure: Number

    def apply(self, books: Books) -> None:
        found = find(books, Disclosure, self.disclosure)
        if found.published_at:
            raise not_open(CLAUSE, _("Disclosure {number} has been published."), number=found.number)
        if found.status == Status.WAITING:
            message, remedy = _("Disclosure {number} is still being made."), _("Wait until it is ready.")
            raise Refusal(Code.NOT_OPEN, CLAUSE, message, remedy, number=found.number)
        if found.status == Status.PROVISIONAL:
            message = _("Disclosure {number} was made before its quarter ended.")
            remedy = _("Prepare another after {day}, and publish that.")
            raise Refusal(Code.NOT_OPEN, CLAUSE, message, remedy, number=found.number, day=found.period.last)
        standing = Disclosure.objects.filter(quarter=found.quarter, status=Status.PUBLISHED)
        if newer := standing.filter(number__gt=found.number).first():
            raise not_open(CLAUSE, _("A later one, disclosure {number}, has been published."), number=newer.number)
        standing.update(status=Status.REPLACED)
        found.status, found.published_at, found.published_by = Status.PUBLISHED, books.now, books.caller.login
        found.save()
        _announce(books, found)


def _announce(books: Books, disclosure: Disclosure) -> None:
    books.outbox.tell(Stream.OPERATOR, changes.mention("disclosure", disclosure.number))
