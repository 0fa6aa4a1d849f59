"""What a member's admission, and the end of it, are judged by (CR 4, 5)."""

from datetime import datetime

from django.db.models import Q

from clearing.models import Balance, Contract, Default, Member
from clearing.models.fund_calls import FundCall
from clearing.queries.defaults import default_under_way, owed_to_others
from clearing.rules.admission import Firm
from clearing.rules.portfolio import Book
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _


def firm_of(member: Member) -> Firm:
    has_account = member.accounts.filter(level=1, is_closed=False).exists()
    return Firm(has_account, member.business, member.own_funds, member.agency, member.rating)


def check_may_return(member: Member) -> None:
    _check_default_is_over(member)
    if owed := owed_to_others(member.code):
        message = _("{member} has yet to pay back {amount} RUB that its default cost others.")
        remedy = _("Record it as a recovery once it has been paid.")
        raise Refusal(Code.IN_DEBT, "CR 7.6", message, remedy, member=member.code, amount=owed)


def check_may_lift(member: Member, now: datetime) -> None:
    check_may_return(member)
    unmet = FundCall.objects.filter(fund__member=member, ended_at=None)
    if call := unmet.filter(Q(due_at__lte=now) | Q(reason=FundCall.Reason.REPLENISHMENT)).first():
        message, remedy = _("{member} still owes {amount} RUB on call {number}."), _("Lift it once that is paid.")
        raise Refusal(
            Code.IN_DEBT, "CR 7.6", message, remedy, member=member.code, amount=call.outstanding, number=call.pk
        )


def check_may_leave(member: Member) -> None:
    _check_default_is_over(member)
    its_own = Q(account__member=member) | Q(account__trading_member=member)
    owing = Balance.objects.filter(its_own).exclude(book=Book.COLLATERAL)
    for rows in (owing, Contract.objects.filter(its_own, status=Contract.Status.OPEN)):
        if account := rows.order_by("account").values_list("account", flat=True).first():
            message, remedy = _("{account} has yet to settle."), _("Suspend the member until it has.")
            raise Refusal(Code.IN_USE, "CR 5", message, remedy, account=account)


def _check_default_is_over(member: Member) -> None:
    if (default := default_under_way(member.code)) and default.status != Default.Status.PROPOSED:
        message, remedy = _("{member} is in default."), _("See its default through first.")
        raise Refusal(Code.NOT_ADMITTED, "House rules 9", message, remedy, member=member.code)
