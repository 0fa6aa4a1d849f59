"""What an order passes on its way to a book: the checks of an offer, with its board's hours (CR 13; TR 1.9)."""

from dataclasses import dataclass
from datetime import datetime

from clearing.commands import Books
from clearing.commands.lookups import bad_terms, own_levels
from clearing.models import Order, Stream
from clearing.rules.accounts import Level
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Specification
from clearing.rules.refusals import Code, Refusal
from clearing.rules.repo import RepoTerms, terms_at
from clearing.rules.wording import gettext_noop as _
from exchange.queries.repo import day_terms
from exchange.queries.settings import settings_of
from otc.commands.entry import Admitted, Intent, check_access, check_levels
from otc.rules.offers import check_not_suspended


@dataclass
class BookIntent(Intent):
    """A trading member sends it too, on the accounts that it runs."""

    own_id: str = ""
    rest: str = Order.Rest.QUEUE
    attributes: tuple[str, ...] = ()
    peak: int | None = None
    activates_at: datetime | None = None
    replaces: int | None = None

    def check_sender(self, books: Books) -> list[Level]:
        levels = own_levels(books, self.trade_account, self.sender)
        check_levels(books, levels)
        account = levels[0].account
        for member in filter(None, (account.member, account.trading_member)):
            check_access(books.members[member], self.sender, self.access, self.instrument)
        return levels

    def check_hours(self, books: Books) -> datetime:
        """One with an activation time may be sent before its board opens."""
        check_not_suspended(books.published, books.now, self.instrument)
        hours = settings_of(books.present).hours_of(self.instrument)
        hours.check_open(books.valuation, max(books.now, self.activates_at or books.now))
        return hours.closes_on(books.today)

    def admit(self, books: Books) -> Admitted:
        admitted = super().admit(books)
        if self.activates_at and self.activates_at >= admitted.deadline:
            message, remedy = _("It would expire at {time}, before it became active."), _("Give an earlier time.")
            raise Refusal(Code.MARKET_CLOSED, "CR 16.4", message, remedy, time=admitted.deadline)
        return admitted

    def repo_terms(self, books: Books, instrument: Specification, dates: ValueDates) -> RepoTerms:
        """All of a day's orders have one price and discount, so that any two can trade."""
        if self.lots and self.value is not None:
            raise bad_terms("OPS Appendix 1", _("An order on a book has lots or a value."), _("Give one of them."))
        books.hold_lock(Stream.of_book(instrument.code))
        entered = [each for each in books.unsaved_orders if each.instrument_id == instrument.code]
        return terms_at(instrument, *day_terms(books.valuation, instrument, dates.near, entered), self.asked)

    def order(self, books: Books, admitted: Admitted, identity: str) -> Order:
        order = super().order(books, admitted, identity)
        order.alias = Order.alias_of(self.trade_account, self.own_id) if self.own_id else None
        order.rest, order.attributes, order.peak = self.rest, list(self.attributes) or None, self.peak
        order.activates_at, order.replaces = self.activates_at, self.replaces
        return order
