"""The course of a default: proposed, declared by a second person, closed out, its loss met (house rules 9)."""

from clearing.commands import Books, Command, Needs, Result, default_notices
from clearing.commands.close_out import close_out
from clearing.commands.lookups import bad_terms, check_amount, find, not_open, own_account
from clearing.commands.losses import meet_loss, return_to_bearers
from clearing.commands.margin_calls import end_call
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, FullName, Name, Number
from clearing.commands.restrictions import stop_trading
from clearing.models import Default, MarginCall, Member, Recovery, SettlementAccount
from clearing.queries.audit import AUDITS
from clearing.queries.audit_of_defaults import audit_defaults
from clearing.queries.defaults import default_under_way
from clearing.reactions import Reaction
from clearing.rules.accounts import check_held
from clearing.rules.money import RUB, ZERO, as_text
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

CLAUSE = "House rules 9"
Status = Default.Status

AUDITS.append(audit_defaults)

# After the waterfall and after each recovery, with the members whose figures it changed.
default_reckoned: Reaction[[Books, Default, list[str]]] = Reaction()

_NOT_YET: dict[str, str] = {
    Status.PROPOSED: _("A second operator must declare it first."),
    Status.DECLARED: _("Close the member out first."),
    Status.CLOSED_OUT: _("Apply the waterfall first."),
}


class _Quiet(Command):
    """A market-wide command is announced to every screen, and no member must learn of a mere proposal."""

    power = Power.OPERATE

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True


class ProposeDefault(_Quiet):
    """Nothing changes, and no member is told, until another operator declares it."""

    member: CodeOf
    reason: FullName

    def apply(self, books: Books) -> Result:
        member = find(books, Member, self.member)
        if other := default_under_way(member.code):
            message, remedy = _("Default {number} of {member} is under way."), _("Go on with that one.")
            raise Refusal(Code.ALREADY_EXISTS, CLAUSE, message, remedy, number=other.number, member=member.code)
        if not member.accounts.filter(level=1, is_closed=False).exists():
            message, remedy = _("{member} has no account with the house."), _("Suspend or terminate it instead.")
            raise bad_terms(CLAUSE, message, remedy, member=member.code)
        default = Default.objects.create(
            number=books.numbers.draw(Series.DEFAULT),
            member=member,
            reason=self.reason,
            at=books.now,
            proposed_by=books.caller.login,
        )
        default_notices.proposed(books, default)
        return {"default": default.number}


class _OnDefault(_Quiet):
    default: Number

    def _at(self, books: Books, status: Default.Status) -> Default:
        default, course = find(books, Default, self.default), [*Default.UNDER_WAY, Status.COMPLETED]
        if default.status in course[: course.index(status)]:
            message = _("Default {number} has not come to that step.")
            raise Refusal(Code.NOT_OPEN, CLAUSE, message, _NOT_YET[default.status], number=default.number)
        if default.status != status:
            raise not_open(CLAUSE, _("Default {number} is past that step."), number=default.number)
        return default

    def _decide(self, books: Books, status: Default.Status) -> Default:
        default = self._at(books, Status.PROPOSED)
        default.status, default.decided_at, default.decided_by = status, books.now, books.caller.login
        default.save()
        return default


class WithdrawDefault(_OnDefault):
    """By any operator, the one who proposed it too."""

    def apply(self, books: Books) -> None:
        default_notices.withdrawn(books, self._decide(books, Status.WITHDRAWN))


class DeclareDefault(_OnDefault):
    """By any operator but the one who proposed it. The member can no longer trade, or take anything out."""

    is_market_wide = True

    def apply(self, books: Books) -> None:
        default = self._decide(books, Status.DECLARED)
        if default.proposed_by == books.caller.login:
            message, remedy = _("You proposed this yourself."), _("Ask another operator to declare it.")
            raise Refusal(Code.SAME_PERSON, CLAUSE, message, remedy)
        stop_trading(books, default.member_id, Member.Status.DEFAULTED, default.reason)
        called = SettlementAccount.objects.filter(member=default.member_id).exclude(call_due_at=None)
        for code in list(called.values_list("code", flat=True)):
            end_call(books, own_account(books, code), MarginCall.Status.DEFAULTED)
        default_notices.declared(books, default)


class CloseOut(_OnDefault):
    """Flattens each of the defaulter's level-1 accounts, and nets all that it holds and owes to one sum in RUB."""

    def apply(self, books: Books) -> Result:
        default = self._at(books, Status.DECLARED)
        sums = close_out(books, default)
        default.status, default.closed_out_at = Status.CLOSED_OUT, books.now
        default.loss, default.deficit = (
            sum((each.loss for each in sums), ZERO),
            sum((each.deficit for each in sums), ZERO),
        )
        default.save()
        default_notices.closed_out(books, default)
        return {"loss": as_text(default.loss), "deficit": as_text(default.deficit)}


class ApplyWaterfall(_OnDefault):
    """Meets the loss layer by layer, and calls members to replenish what it took of the funds."""

    is_market_wide = True

    def apply(self, books: Books) -> Result:
        default = self._at(books, Status.CLOSED_OUT)
        default.status, default.completed_at = Status.COMPLETED, books.now
        bearers = meet_loss(books, default)
        default.save()
        default_notices.met(books, default, bearers)
        default_reckoned(books, default, sorted({default.member_id, *bearers}))
        return {"uncovered": as_text(default.uncovered)}


class RecordRecovery(_OnDefault):
    """Money got back from the defaulter goes to those who bore its loss, the last layer first.

    It has arrived at the house's bank or, if `account` names one of the defaulter's own, is taken from that.
    """

    amount: Figure
    reference: Name = ""
    account: CodeOf = ""

    def apply(self, books: Books) -> Result:
        default = self._at(books, Status.COMPLETED)
        self._check(books, default)
        recovery = Recovery.objects.create(
            number=books.numbers.draw(Series.RECOVERY),
            default=default,
            at=books.now,
            amount=self.amount,
            account_id=self.account or None,
            reference=self.reference,
        )
        repaid = return_to_bearers(books, recovery)
        default.recovered += self.amount
        default.save()
        default_notices.recovered(books, default, repaid)
        default_reckoned(books, default, sorted({default.member_id, *repaid}))
        return {"recovery": recovery.number}

    def _check(self, books: Books, default: Default) -> None:
        check_amount(books, RUB, self.amount)
        if self.amount > default.recoverable:
            message = _("Only {left} RUB of this default is left to recover.")
            remedy = _("Enter no more than that. The rest is the defaulter's: credit it as a deposit.")
            raise bad_terms(CLAUSE, message, remedy, left=default.recoverable)
        if self.account:
            account, own = own_account(books, self.account), SettlementAccount.Purpose.OWN
            if not default.member.accounts.filter(code=account.code, level=1, purpose=own).exists():
                message, remedy = _("{account} is no own account of {member}."), _("Use an own account.")
                raise bad_terms(CLAUSE, message, remedy, account=account.code, member=default.member_id)
            check_held(account, RUB, self.amount)
