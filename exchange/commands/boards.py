"""What the exchange's staff set and stop: boards, halts, throttles, market makers and alerts."""

from typing import Annotated

from django.db.models import Q
from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.letters import close_matter
from clearing.commands.logins import Username
from clearing.commands.lookups import bad_terms, check_whole_member, find, not_found, not_open
from clearing.commands.market import Minute, Moment
from clearing.commands.orders import cancel, open_orders
from clearing.commands.path.terms import CodeOf, Figure, FullName, Name, NewCode, Number
from clearing.models import Instrument, Login, Member, Order, Stream
from clearing.models.orders import BOOK_MODES
from clearing.queries import changes
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from exchange.commands.orders import Lots
from exchange.models import Board, MakerAgreement, Pace, PriceAlert, Throttle
from exchange.queries.settings import settings_of
from exchange.rules.boards import Hours

Rate = Annotated[int, Field(ge=1, le=10**6)]


class _Setting(Command):
    power = Power.OPERATE
    is_market_wide = True


class SetBoard(_Setting):
    """Makes or replaces a board, and takes its `instruments` from any other. `MAIN` has all that no board lists.

    An open order that would outlast its board's new close is cancelled.
    """

    code: NewCode
    name: Name = ""
    morning_from: Minute | None = None
    main_from: Minute = Hours().main_from
    main_until: Minute = Hours().main_until
    evening_until: Minute | None = None
    instruments: Annotated[tuple[CodeOf, ...], Field(max_length=10_000)] = ()

    def apply(self, books: Books) -> None:
        board = Board(**self.model_dump() | {"instruments": sorted(set(self.instruments))})
        board.hours.check(books.market.day_ends_at)
        if unknown := set(self.instruments) - books.published.instruments.keys():
            raise not_found(min(unknown))
        for other in Board.objects.filter(instruments__overlap=board.instruments):
            other.instruments = sorted(set(other.instruments) - set(self.instruments))
            other.save()
        board.save()
        _cancel_what_outlasts(books)


class RemoveBoard(_Setting):
    """Its instruments go to the main board."""

    code: CodeOf

    def apply(self, books: Books) -> None:
        find(books, Board, self.code).delete()
        _cancel_what_outlasts(books)


def _cancel_what_outlasts(books: Books) -> None:
    books.republish()
    for order in open_orders(books, Q(mode__in=BOOK_MODES)):
        hours = settings_of(books.present).hours_of(order.instrument_id)
        is_early = order.is_waiting and order.activates_at and order.activates_at < hours.opens_on(books.today)
        if is_early or order.expires_at > hours.closes_on(books.today):
            cancel(books, [order], Order.Reason.HOURS)


class HaltTrading(_Setting):
    """Stops one instrument in every mode, until a time or else the day's end (TR 1.16.7, 1.21.4).

    Its orders and offers are withdrawn, unless they are to be kept, as after a technical fault.
    """

    instrument: CodeOf
    reason: FullName
    until: Moment | None = None
    keep_orders: bool = False

    def apply(self, books: Books) -> Result:
        find(books, Instrument, self.instrument)
        if (until := self.until or books.published.timetable.end_of(books.today)) <= books.now:
            raise bad_terms("TR 1.21.4", _("That time has passed."), _("Give a later time."))
        Instrument.objects.filter(code=self.instrument).update(halted_until=until, halt_reason=self.reason)
        standing = [] if self.keep_orders else open_orders(books, Q(instrument=self.instrument))
        cancel(books, standing, Order.Reason.HALTED)
        return {"cancelled": len(standing)}


class ResumeTrading(_Setting):
    instrument: CodeOf

    def apply(self, books: Books) -> None:
        if not find(books, Instrument, self.instrument).specification.is_halted(books.now):
            raise not_open("TR 1.21.4", _("{instrument} is not halted."), instrument=self.instrument)
        Instrument.objects.filter(code=self.instrument).update(halted_until=None, halt_reason="")


class SetThrottle(_Setting):
    """What each login may average over a period, on the order books (TR 1.4.3)."""

    seconds: Annotated[int, Field(ge=1, le=600)]
    actions_a_second: Rate
    errors_a_second: Rate

    def apply(self, books: Books) -> None:
        Throttle.objects.update_or_create(defaults=self.model_dump())


class LiftThrottle(Command):
    """The member has said that its program is mended."""

    power = Power.OPERATE

    username: Username

    def state_needs(self, needs: Needs) -> None:
        needs.logins.add(self.username)

    def apply(self, books: Books) -> None:
        member, row = find(books, Login, self.username).member_id, Pace.objects.filter(login=self.username).first()
        if row is None or not row.is_suspended_on(books.today):
            raise not_open("TR 1.4.3", _("{login} is not suspended."), login=self.username)
        row.is_suspended, row.actions, row.errors = False, 0, 0
        row.save()
        close_matter(f"throttled {self.username}"[:64])
        books.outbox.tell_members(changes.mention("login", self.username), member)


class SetMarketMaker(_Setting):
    """It is to show `lots` on each side within `spread` per cent, for `minutes` of the main session (TR 1.6.3)."""

    member: CodeOf
    instrument: CodeOf
    spread: Annotated[Figure, Field(gt=0, le=100)]
    lots: Lots
    minutes: Annotated[int, Field(ge=1, le=1440)]
    sufficient_lots: Lots | None = None

    def apply(self, books: Books) -> None:
        member, instrument = find(books, Member, self.member), find(books, Instrument, self.instrument)
        terms = self.model_dump(exclude={"member", "instrument"})
        MakerAgreement.objects.update_or_create(terms, member=member, instrument=instrument)
        books.outbox.tell_members(changes.mention("member", self.member), self.member)


class RemoveMarketMaker(_Setting):
    member: CodeOf
    instrument: CodeOf

    def apply(self, books: Books) -> None:
        if not MakerAgreement.objects.filter(member=self.member, instrument=self.instrument).delete()[0]:
            raise not_found(f"{self.member} {self.instrument}")
        books.outbox.tell_members(changes.mention("member", self.member), self.member)


class ClosePriceAlert(Command):
    """Records what was found. A trade that should not stand is cancelled by a correction."""

    power = Power.OPERATE

    trade: Number
    finding: FullName

    def state_needs(self, needs: Needs) -> None:
        needs.members.update(PriceAlert.objects.filter(trade=self.trade).values_list("taker", flat=True))

    def apply(self, books: Books) -> None:
        if (alert := find(books, PriceAlert, self.trade)).closed_at:
            raise not_open("TR 1.13.3", _("That alert has been closed."))
        alert.closed_at, alert.closed_by, alert.finding = books.now, books.caller.login, self.finding
        alert.save()
        books.outbox.tell(Stream.OPERATOR, changes.mention("price_alert", self.trade))


class ChooseCrossTradeRule(Command):
    """When a new order would trade with one for the same person, its rest is dropped; or the older is withdrawn."""

    power = Power.SET_RIGHTS
    is_market_wide = True

    member: CodeOf
    withdraw_older: bool

    def apply(self, books: Books) -> None:
        check_whole_member(books)
        Member.objects.filter(code=find(books, Member, self.member).code).update(withdraws_older=self.withdraw_older)
        books.outbox.tell_members(changes.mention("member", self.member), self.member)
