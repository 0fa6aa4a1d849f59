"""A session begins by closing its pool, goes member by member, and ends by checking that the house is flat."""

from typing import Annotated

from django.db.models import Q, QuerySet
from pydantic import AwareDatetime, StringConstraints

from clearing.commands import (
    Books,
    Command,
    Needs,
    Result,
    borrowing,
    fixings,
    margin_calls,
    marking,
    netting,
    settlement,
)
from clearing.commands.certificates import revalue_pools
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import bad_terms, find, not_found, own_account, still_running
from clearing.commands.open_repo import extend_open_repos
from clearing.commands.outgoing import lapse_overdue
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Number
from clearing.models import Notice, Session, SessionStep, SettlementAccount, Stream
from clearing.models.letters import Topic
from clearing.queries import changes
from clearing.queries.pools import takes_part, waiting_nettings
from clearing.queries.sessions import running_session, totals_of, unfinished_sessions
from clearing.reactions import Reaction
from clearing.rules.accounts import check_usable
from clearing.rules.calendars import business_date
from clearing.rules.pools import SECURITIES_LANES
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

Status = SessionStep.Status

ADVANCE_TASK = "clearing.advance_session"

# In the step's own transaction, with the session and the member. Only the main netting and settlement set it off
# for a member with nothing due.
member_cleared: Reaction[[Books, Session, str]] = Reaction()
# After a member's step of a session that settles, whether or not it had anything to settle.
member_settled: Reaction[[Books, Session, str]] = Reaction()
# In a member's step of mark to market, before its limits are judged. `Session.date` is the day that opens.
day_opened: Reaction[[Books, Session, str]] = Reaction()
# At the end of that step, once its margin calls have been made.
member_marked: Reaction[[Books, Session, str]] = Reaction()


class BeginSession(Command):
    """A settlement takes what the netting before it fixed; if none is waiting, it nets first.

    With an `asset` it takes only that currency's trades; `*securities` is the first pool of securities, and
    `*securities.2` the second. With an `account` it settles that one early (CR 16.4).
    """

    power = Power.OPERATE
    is_market_wide = True

    kind: Session.Kind
    asset: CodeOf = ""
    account: CodeOf = ""
    slot: AwareDatetime | None = None

    def apply(self, books: Books) -> Result:
        self._check_turn(books)
        self._check_scope(books)
        session = Session(
            number=books.numbers.draw(Series.SESSION),
            kind=self.kind,
            asset=self.asset,
            account_id=self.account or None,
            slot=self.slot,
            started_by=books.caller.login,
            started_at=books.now,
        )
        extend_open_repos(books, business_date(self.slot or books.now))
        netting.take_pools(books, session)
        if session.kind == Session.Kind.MARK_TO_MARKET:
            marking.fix_prices(books, session)
        accounts = SettlementAccount.objects.filter(level=1, is_closed=False)
        members = set(
            (accounts.filter(code=self.account) if self.account else accounts).values_list("member", flat=True)
        )
        # An account whose totals are all zero may have closed since its netting.
        members.update(totals_of(session, books.caller).values_list("account__member", flat=True))
        # A member's steps are done in their order, and no other member waits for them.
        behind = set(_undone_steps().values_list("member", flat=True))
        SessionStep.objects.bulk_create(
            SessionStep(session=session, member_id=code, status=Status.HELD if code in behind else Status.WAITING)
            for code in sorted(members)
        )
        _tell(books, session.number)
        books.outbox.wake(ADVANCE_TASK, session.number)
        return {"session": session.number}

    def _check_turn(self, books: Books) -> None:
        if self.slot and (self.slot > books.now or not books.caller.may(Power.AUTOMATE)):
            raise bad_terms("CR 16.3", _("Only the timetable fills a slot, at its time."), _("Name no slot."))
        if self.slot and Session.objects.filter(slot=self.slot, asset=self.asset).exists():
            raise Refusal(Code.ALREADY_EXISTS, "CR 16.3", _("That slot has had its session."), _("Name no slot."))
        if running := running_session():
            raise still_running(running)

    def _check_scope(self, books: Books) -> None:
        if self.asset and self.asset not in (*SECURITIES_LANES, *books.published.currency_times):
            message, remedy = _("{asset} has no sessions of its own."), _("Give it times, or name no currency.")
            raise bad_terms("House rules 8", message, remedy, asset=self.asset)
        if self.asset and (self.account or self.kind in (Session.Kind.MARK_TO_MARKET, Session.Kind.PRELIMINARY)):
            raise bad_terms("House rules 8", _("A currency has only netting and settlement."), _("Name no currency."))
        if self.asset in SECURITIES_LANES and self.kind != Session.Kind.BOTH:
            raise bad_terms("House rules 8", _("Securities are netted and settled at once."), _("Choose that kind."))
        if not self.account:
            return
        account = own_account(books, self.account)
        check_usable(account.code, (), account.is_closed)
        if account.level > 1 or self.kind != Session.Kind.BOTH:
            remedy = _("Name a level-1 account, and net and settle it at once.")
            raise bad_terms("CR 16.4", _("This is no early settlement."), remedy)
        if waiting := waiting_nettings().first():
            message, remedy = _("Netting {session} waits for its settlement."), _("Settle early after that.")
            raise Refusal(Code.SESSION_RUNNING, "CR 16.4", message, remedy, session=waiting.number)


class ClearMember(Command):
    """One member's step: mark to market, netting, settlement or both."""

    power = Power.AUTOMATE

    session: Number
    member: CodeOf

    def state_needs(self, needs: Needs) -> None:
        # Its trading members are billed, and get their reports, in its step.
        served = SettlementAccount.objects.filter(member=self.member).values_list("trading_member", flat=True)
        needs.members.update([self.member], filter(None, served))

    def apply(self, books: Books) -> None:
        step = SessionStep.objects.select_related("session").filter(session=self.session, member=self.member).first()
        if step is None:
            raise not_found(self.member)
        if step.status == Status.DONE:
            raise _over(self.session)
        if step.status == Status.HELD:
            raise still_running(unfinished_sessions()[0])
        lapse_overdue(books, self.member)  # what no one approved in time is collateral again
        session, families = step.session, netting.families_of(books, self.member)
        if session.kind == Session.Kind.MARK_TO_MARKET:
            marking.mark(books, session, families)
            revalue_pools(books, Q(account__member=self.member))  # a multiplier may have come into force
            day_opened(books, session, self.member)
            margin_calls.make_calls(books, session, [family.top for family in families])
            member_marked(books, session, self.member)
        else:
            self._clear(books, session, [family for family in families if takes_part(session, family.row)])
        step.status, step.done_at, step.error = Status.DONE, books.now, ""
        step.save()
        if following := _undone_steps().filter(member=self.member).order_by("session_id").first():
            SessionStep.objects.filter(pk=following.pk).update(status=Status.WAITING)
            books.outbox.wake(ADVANCE_TASK, following.session_id)
        books.outbox.tell_members(changes.mention("session", self.session), self.member)
        _tell(books, self.session)

    def _clear(self, books: Books, session: Session, families: list[netting.Family]) -> None:
        if session.nets:
            netting.net(books, session, families)
        if session.settles:
            settlement.settle(books, session, families)
        if session.is_main or totals_of(session, books.caller).filter(account__member=self.member).exists():
            member_cleared(books, session, self.member)
        if session.settles:
            member_settled(books, session, self.member)


class FinishSession(Command):
    power = Power.AUTOMATE
    is_market_wide = True

    session: Number

    def apply(self, books: Books) -> None:
        session = _unfinished(books, self.session)
        if session.steps.exclude(status=Status.DONE).exists():
            raise still_running(session)
        if session.settles:
            borrowing.keep_within_limits(books, session)
        settlement.check_flat(session)
        if session.kind == Session.Kind.MARK_TO_MARKET:
            marking.check_zero_sum(session)
        if session.settles and session.is_general:
            settlement.collect_income(books, session)
        if session.kind != Session.Kind.SETTLEMENT and session.is_general:
            fixings.raise_alarm(books, session)
        close_matter(f"session {session.number}")
        session.finished_at, session.error = books.now, ""
        session.save()
        _tell(books, session.number)


class NoteSessionFault(Command):
    """Shows the operator why a member's step, or with no member the session's end, could not be done."""

    power = Power.AUTOMATE
    is_market_wide = True

    session: Number
    member: CodeOf = ""
    error: Annotated[str, StringConstraints(min_length=1, max_length=500)]

    def apply(self, books: Books) -> None:
        session = _unfinished(books, self.session)
        if self.member:
            step = session.steps.filter(member=self.member).exclude(status=Status.DONE)
            step.update(status=Status.FAILED, error=self.error)
        else:
            session.error = self.error
            session.save()
        subject, body = _("Session {session} has failed"), _("Remove the cause, and resume it. {error}")
        matter, page = f"session {session.number}", f"/sessions/{session.number}/"
        error = f"{self.member}: {self.error}" if self.member else self.error
        write(
            books,
            None,
            Topic.NOTICE,
            matter,
            subject,
            body,
            page=page,
            kind=Notice.Kind.FAILURE,
            session=session.number,
            error=error,
        )
        _tell(books, session.number)


class ResumeSession(Command):
    """Tries again whatever failed."""

    power = Power.OPERATE
    is_market_wide = True

    session: Number

    def apply(self, books: Books) -> None:
        session = _unfinished(books, self.session)
        session.steps.filter(status=Status.FAILED).update(status=Status.WAITING)
        session.error = ""
        session.save()
        _tell(books, session.number)
        books.outbox.wake(ADVANCE_TASK, session.number)


def check_between_sessions() -> None:
    """For what would change pools that a session has reported, or is going through."""
    if session := unfinished_sessions().first():
        raise still_running(session)
    if netting := waiting_nettings().first():
        message, remedy = _("Netting {session} waits for its settlement."), _("Try again after that.")
        raise Refusal(Code.SESSION_RUNNING, "CR 16.3", message, remedy, session=netting.number)


def _undone_steps() -> QuerySet[SessionStep]:
    return SessionStep.objects.filter(session__in=unfinished_sessions()).exclude(status=Status.DONE)


def _unfinished(books: Books, number: int) -> Session:
    session = find(books, Session, number)
    if session.finished_at:
        raise _over(number)
    return session


def _over(session: int) -> Refusal:
    message, remedy = _("That part of session {session} is done."), _("There is nothing more to do.")
    return Refusal(Code.NOT_OPEN, "CR 16.3", message, remedy, session=session)


def _tell(books: Books, session: int) -> None:
    books.outbox.tell(Stream.OPERATOR, changes.mention("session", session))
