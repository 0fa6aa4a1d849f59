"""Who may trade in which way and in which instruments, and how much at a time (OTC 7, 8)."""

from decimal import Decimal
from typing import Annotated

from django.db.models import Q
from pydantic import Field

from clearing.commands import Books, Command, Result, access_notices, orders
from clearing.commands.logins import announce_change, leave_to_administrators, login_changed
from clearing.commands.lookups import bad_terms, find, not_open
from clearing.commands.members import supplier_dismissed
from clearing.commands.notices import tell_member_and_operator
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Number
from clearing.commands.restrictions import cover_demanded, member_suspended
from clearing.commands.rights import ChangeOfRights, Username, lapse_stale
from clearing.models import Login, Member, Mode, Order
from clearing.models.orders import BOOK_MODES
from clearing.queries import changes
from clearing.queries.rights import Rights, rights_of
from clearing.queries.scope import visible
from clearing.rules.access import ALL_INSTRUMENTS, Access
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from otc.commands.batches import end_batch
from otc.commands.floor import Floor, withdraw_quotations
from otc.commands.streaming import withdraw_stream
from otc.models import Application, Auction, Batch, Forwarding, Quotation
from otc.queries.auctions import is_live


class _OnAccess(Command):
    """With no instruments named it means all, those listed later too."""

    username: Username
    access: Access
    instruments: Annotated[tuple[CodeOf, ...], Field(max_length=1000)] = ()

    def _login(self, books: Books) -> Login:
        login = _members_login(books, self.username)
        for code in self.instruments:
            if code not in books.published.instruments:
                raise bad_terms("CR 9.1", _("There is no instrument {code}."), _("Choose from the List."), code=code)
        return login


class ApplyForAccess(_OnAccess, ChangeOfRights):
    """It goes to the house once a second person has approved it."""

    shown = ("is_active",)

    def changed(self, books: Books) -> Login:
        return self._login(books)

    def after(self, login: Login) -> Rights:
        return super().after(login) | {
            "access": {self.access.value: sorted(set(self.instruments)) or [ALL_INSTRUMENTS]}
        }

    def carry_out(self, books: Books, login: Login, asked_by: str) -> Result:
        member = login.member_id or ""
        application = Application.objects.create(
            number=books.numbers.draw(Series.APPLICATION),
            at=books.now,
            member_id=member,
            applied_by=asked_by,
            username=self.username,
            access=self.access,
            instruments=sorted(set(self.instruments)),
        )
        tell_member_and_operator(books, member, changes.mention("application", application.number))
        access_notices.applied(books, member, self.username, self.access, application.number)
        return {"application": application.number}


class _AnswerApplication(Command):
    power = Power.OPERATE
    is_market_wide = True

    application: Number

    def _answer(self, books: Books, status: Application.Status) -> Application:
        application = find(books, Application, self.application)
        if application.status != Application.Status.WAITING:
            raise not_open("OTC 7", _("Application {application} has been answered."), application=self.application)
        application.status, application.answered_at = status, books.now
        application.save()
        tell_member_and_operator(books, application.member_id, changes.mention("application", application.number))
        about = application.member_id, application.username, application.access, application.number
        access_notices.answered(books, *about, is_granted=status == Application.Status.GRANTED)
        return application


class GrantApplication(_AnswerApplication):
    """It adds to what the login has."""

    def apply(self, books: Books) -> None:
        application = self._answer(books, Application.Status.GRANTED)
        login = Login.objects.get(username=application.username)
        granted = {*login.access.get(application.access, ()), *(application.instruments or [ALL_INSTRUMENTS])}
        login.access[application.access] = [ALL_INSTRUMENTS] if ALL_INSTRUMENTS in granted else sorted(granted)
        login.save(update_fields=["access"])
        if application.access == Access.SUPPLIER:
            Member.objects.filter(code=application.member_id).update(is_supplier=True)


class DenyApplication(_AnswerApplication):
    """The house need give no reason (OTC 7.5)."""

    def apply(self, books: Books) -> None:
        self._answer(books, Application.Status.DENIED)


class RevokeAccess(_OnAccess):
    """The member or the house ends a login's access, in some instruments or in all. Only an application renews it."""

    power = Power.SET_RIGHTS
    is_market_wide = True

    def apply(self, books: Books) -> None:
        login = self._login(books)
        held = set(login.access.pop(self.access, ()))
        if self.instruments:
            held = set(books.published.instruments) if ALL_INSTRUMENTS in held else held
            if left := sorted(held - set(self.instruments)):
                login.access[self.access.value] = left
        login.save(update_fields=["access"])
        if self.access is Access.SUPPLIER:
            withdraw_quotations(books, login.member_id or "", login.username, self.instruments)
        if held and books.caller.is_house:
            access_notices.revoked(books, login.member_id or "", login.username, self.access)
        books.outbox.tell_members(changes.mention("login", login.username), login.member_id)


class SetDealCap(ChangeOfRights):
    """The most that one deal of this dealer may be worth, in RUB. With none given, there is no cap.

    A lower cap holds at once. A higher one, or none, waits for a second person.
    """

    shown = ("is_active", "deal_cap")

    cap: Annotated[Figure, Field(gt=0)] | None = None

    def changed(self, books: Books) -> Login:
        login = _members_login(books, self.username)
        before = rights_of(login, self.shown)
        login.deal_cap = self.cap
        if self.can_wait(before, self.after(login)):
            leave_to_administrators(books, login.member)
        return login

    def can_wait(self, before: Rights, after: Rights) -> bool:
        return before["deal_cap"] is not None and (self.cap is None or self.cap > Decimal(before["deal_cap"]))

    def carry_out(self, books: Books, login: Login, asked_by: str) -> None:
        login.save(update_fields=["deal_cap"])
        lapse_stale(books, login)
        announce_change(books, login)


class SuspendAccess(Command):
    """For every login of the member, ending whatever it has open in that way (OTC 8.4-8.6); or restores it."""

    power = Power.OPERATE
    is_market_wide = True

    member: CodeOf
    access: Access
    suspended: bool = True

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.member)
        if self.suspended != (self.access in member.suspended_access):
            access_notices.suspended(books, member.code, self.access, is_suspended=self.suspended)
        others = set(member.suspended_access) - {self.access}
        member.suspended_access = sorted(others | {self.access} if self.suspended else others)
        member.save(update_fields=["suspended_access"])
        if self.suspended:
            _end_all_in(books, member.code, self.access)
        books.outbox.tell_members(changes.mention("member", member.code), member.code)


def end_every_access(books: Books, member: str) -> None:
    """Access goes with admission (OTC 8.3)."""
    for access in Access:
        _end_all_in(books, member, access)


def end_supplying(books: Books, member: str) -> None:
    for login in Login.objects.filter(member=member, access__has_key=Access.SUPPLIER):
        del login.access[Access.SUPPLIER]
        login.save(update_fields=["access"])
        books.outbox.tell_members(changes.mention("login", login.username), member)
    withdraw_quotations(books, member)


def end_quoting(books: Books, login: Login) -> None:
    """Left standing, its quotations would fail their checks, and count against its member."""
    if login.member_id and not login.caller.may(Power.QUOTE):
        withdraw_quotations(books, login.member_id, login.username)
    elif login.member_id and login.accounts:
        beyond = Quotation.objects.exclude(number__in=visible(Quotation, login.caller))
        withdraw_quotations(books, login.member_id, login.username, among=beyond)


def withdraw_uncovered(books: Books, member: str) -> None:
    withdraw_quotations(books, member)


login_changed.register(end_quoting)
member_suspended.register(end_every_access)
cover_demanded.register(withdraw_uncovered)
supplier_dismissed.register(end_supplying)


def _end_all_in(books: Books, member: str, access: Access) -> None:
    match access:
        case Access.OFFERS:
            waiting = Forwarding.objects.filter(informing_member=member, status=Forwarding.Status.WAITING)
            own, sent_on = Q(member=member, mode__in=[Mode.CCP, Mode.FORWARDED]), Q(number__in=waiting.values("offer"))
            standing = orders.open_orders(books, own | sent_on)
            orders.cancel(books, standing, Order.Reason.SUSPENDED)
        case Access.CONSUMER:
            for auction in Auction.objects.filter(is_live(books.now), member=member):
                Floor(books, auction).end(Auction.Status.CANCELLED)
        case Access.SUPPLIER:
            withdraw_quotations(books, member)
            withdraw_stream(books, member)
            quotes = orders.open_orders(books, Q(member=member, mode=Mode.QUOTE))
            orders.cancel(books, quotes, Order.Reason.SUSPENDED)
        case Access.BOOK:
            own = Q(member=member) | Q(trading_member=member)
            orders.cancel(books, orders.open_orders(books, own, Q(mode__in=BOOK_MODES)), Order.Reason.SUSPENDED)
        case Access.PROVIDERS:
            for batch in Batch.objects.filter(member=member, status=Batch.Status.RUNNING):
                end_batch(books, batch, Batch.Status.CANCELLED)


def _members_login(books: Books, username: str) -> Login:
    login = find(books, Login, username)
    if not (login.member and login.member.is_clearing) or login.member.is_provider:
        message = _("Only a clearing member's logins deal OTC.")
        raise bad_terms("OTC 7.1", message, _("Name a dealer of a clearing member."))
    return login
