"""Opening the market, its timetable, and the simulated market's clock."""

from datetime import UTC, datetime, time, timedelta
from typing import Annotated

from django.utils.translation import gettext
from pydantic import AfterValidator, AwareDatetime, Field

from clearing.commands import Books, Command, access_notices
from clearing.commands.lookups import bad_terms, not_open
from clearing.commands.orders import open_orders
from clearing.commands.path.terms import Figure, FullName, TaxNumber
from clearing.models import Market
from clearing.models.market import VAT_RATE
from clearing.queries.timetable import next_slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.timetable import Timetable
from clearing.rules.wording import gettext_noop as _

_SESSION_TIMES = ("mark_to_market_at", "preliminary_at", "securities_at", "netting_at", "settlement_at", "day_ends_at")


def _whole_minute(value: time) -> time:
    if value.tzinfo or value.second or value.microsecond:
        raise ValueError(gettext("give hours and minutes, in Moscow time"))
    return value


Minute = Annotated[time, AfterValidator(_whole_minute)]
Moment = Annotated[AwareDatetime, Field(gt=datetime(1990, 1, 1, tzinfo=UTC), lt=datetime(2199, 1, 1, tzinfo=UTC))]


class OpenMarket(Command):
    """The first command. With a starting time the market is simulated, and stays so; with none it is real."""

    power = Power.AUTOMATE
    is_market_wide = True

    simulated_from: Moment | None = None

    def apply(self, books: Books) -> None:
        if books.market.mode != Market.Mode.UNOPENED:
            raise Refusal(Code.ALREADY_EXISTS, "CR 2.1", _("The market is open already."), _("Use another database."))
        mode = Market.Mode.SIMULATED if self.simulated_from else Market.Mode.REAL
        Market.objects.update(mode=mode, opened_at=self.simulated_from or books.now, frozen_at=self.simulated_from)


class SetClock(Command):
    """Moves a simulated market's clock forward, and freezes it there or lets it run. It starts no session."""

    power = Power.OPERATE
    is_market_wide = True

    to: Moment
    frozen: bool = False

    def apply(self, books: Books) -> None:
        if not books.market.is_simulated:
            message, remedy = (_("A real market keeps real time."), _("Rehearse in the demo, or with a scenario."))
            raise Refusal(Code.NOT_ADMITTED, "House rules 1", message, remedy)
        if self.to < books.now:
            raise bad_terms("House rules 1", _("The clock never goes back."), _("Give a later time."))
        frozen_at: datetime | None = self.to if self.frozen else None
        offset = timedelta(0) if self.frozen else self.to - books.real_time
        Market.objects.update(frozen_at=frozen_at, clock_offset=offset)


class SuspendMarket(Command):
    """No offer, auction or quotation is taken until it is resumed. What is open stays, and sessions go on (CR 21.1)."""

    power = Power.OPERATE
    is_market_wide = True

    reason: FullName

    def apply(self, books: Books) -> None:
        Market.objects.update(suspension=self.reason)
        access_notices.market_suspended(books, self.reason)


class ResumeMarket(Command):
    power = Power.OPERATE
    is_market_wide = True

    def apply(self, books: Books) -> None:
        if not books.market.suspension:
            raise not_open("CR 21.2", _("The market is not suspended."))
        Market.objects.update(suspension="")
        access_notices.market_resumed(books)


class ConfigureMarket(Command):
    """New times of sessions hold from now: one that is moved into the past is not run today."""

    power = Power.OPERATE
    is_market_wide = True

    house_name: FullName
    house_tax_number: TaxNumber = ""
    vat_rate: Annotated[Figure, Field(ge=0, le=100)] = VAT_RATE
    mark_to_market_at: Minute = Timetable.mark_to_market_at
    offers_from: Minute = Timetable.offers_from
    offers_until: Minute = Timetable.offers_until
    preliminary_at: Minute = Timetable.preliminary_at
    securities_at: Minute = Timetable.securities_at
    calls_due_at: Minute = Timetable.calls_due_at
    netting_at: Minute = Timetable.netting_at
    risk_calculation_at: Minute = Timetable.risk_calculation_at
    settlement_at: Minute = Timetable.settlement_at
    day_ends_at: Minute = Timetable.day_ends_at

    def apply(self, books: Books) -> None:
        Timetable(**self.model_dump(exclude={"house_name", "house_tax_number", "vat_rate"})).check(
            books.published.currency_times.values()
        )
        if self.day_ends_at != books.market.day_ends_at and open_orders(books):
            message = _("Open offers were taken until the day's present end.")
            raise Refusal(Code.IN_USE, "CR 10.6.1", message, _("Move it when no offer is open."))
        if any(getattr(self, name) != getattr(books.market, name) for name in _SESSION_TIMES):
            retime(books)
        Market.objects.update(**self.model_dump())


def retime(books: Books) -> None:
    """New times hold from now. But while a slot is overdue they hold from the last one run, so that none is lost."""
    if next_slot(books.present).at > books.now:
        Market.objects.update(retimed_at=books.now)
