"""A call to a fund is made, paid, waived, or runs into a restriction (CR 7.4-7.6; house rules 9)."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from clearing.commands import Books
from clearing.commands.fund_movements import fund_of
from clearing.commands.letters import close_matter, write
from clearing.commands.notices import tell_member_and_operator
from clearing.commands.path.numbers import Series
from clearing.models import Fund, Notice
from clearing.models.fund_calls import FundCall, FundTerms
from clearing.models.notices import Topic
from clearing.queries import changes
from clearing.rules.funds import deadline, in_turn, stress_requirement
from clearing.rules.money import ZERO
from clearing.rules.phrases import Phrase
from clearing.rules.wording import gettext_noop as _

PAGE = "/funds/"
Kind, Reason, Status = Fund.Kind, FundCall.Reason, FundCall.Status

NAMES: dict[str, Phrase] = {
    Kind.DEFAULT_FUND: Phrase(_("Default fund contribution")),
    Kind.STRESS_COLLATERAL: Phrase(_("Stress collateral")),
}
_WHY = {
    Reason.REQUIREMENT: _("The requirement is now {required} RUB."),
    Reason.REPLENISHMENT: _("It was used to meet a default, and must be brought back to {required} RUB."),
}


def call_funds(books: Books, members: Iterable[str]) -> list[FundCall]:
    """After the waterfall or a recovery: calls whatever is short of required, and waives what no longer is."""
    terms, funds = FundTerms.in_force(), Fund.objects.filter(member__in=list(members))
    calls = (_review(books, fund, Reason.REPLENISHMENT, terms) for fund in funds)
    return [call for call in calls if call]


def require_stress_collateral(books: Books, amounts: Mapping[str, Decimal]) -> list[FundCall]:
    """Each amount is before the threshold. A member with no contribution set has no such duty, and is passed over."""
    terms = FundTerms.in_force()
    bound = Fund.objects.filter(member__in=list(amounts), kind=Kind.DEFAULT_FUND, required__gt=0)
    before = dict(Fund.objects.filter(kind=Kind.STRESS_COLLATERAL).values_list("member", "required"))
    calls = []
    for member in bound.values_list("member", flat=True):
        required = stress_requirement(amounts[member], terms.stress_threshold)
        if required != before.get(member, ZERO):
            calls.append(require(books, fund_of(member, Kind.STRESS_COLLATERAL), required, terms))
    return [call for call in calls if call]


def require(books: Books, fund: Fund, amount: Decimal, terms: FundTerms) -> FundCall | None:
    fund.required = amount
    fund.save(update_fields=["required"])
    return _review(books, fund, Reason.REQUIREMENT, terms)


def pay_calls(books: Books, fund: Fund, amount: Decimal) -> None:
    """A payment goes to the call that falls due first."""
    calls = _unmet(fund)
    for call, part in zip(calls, in_turn(amount, (each.outstanding for each in calls)), strict=True):
        if part:
            call.paid += part
            _save(books, fund, call, Status.MET)


def tell_of(books: Books, fund: Fund) -> None:
    assert fund.member_id
    books.hold(fund.member_id)
    tell_member_and_operator(books, fund.member_id, changes.mention("fund", fund.key))


def matter_of(call: FundCall) -> str:
    return f"fund_call {call.number}"


def _unmet(fund: Fund) -> list[FundCall]:
    return list(FundCall.objects.filter(fund=fund, ended_at=None).order_by("due_at", "number"))


def _review(books: Books, fund: Fund, reason: FundCall.Reason, terms: FundTerms) -> FundCall | None:
    """Makes the unmet calls add up to what the fund is short of. What falls due last is waived first."""
    tell_of(books, fund)
    calls = _unmet(fund)[::-1]
    uncalled = fund.short - sum(each.outstanding for each in calls)
    if uncalled > 0:
        return _call(books, fund, uncalled, reason, terms)
    for call, part in zip(calls, in_turn(-uncalled, (each.outstanding for each in calls)), strict=True):
        if part:
            call.waived += part
            _save(books, fund, call, Status.MET if call.paid else Status.WAIVED)
    return None


def _call(books: Books, fund: Fund, amount: Decimal, reason: FundCall.Reason, terms: FundTerms) -> FundCall:
    days = terms.days_to_replenish if reason == Reason.REPLENISHMENT else terms.days_to_pay
    call = FundCall.objects.create(
        number=books.numbers.draw(Series.FUND_CALL),
        fund=fund,
        reason=reason,
        at=books.now,
        due_at=deadline(books.published, books.today, days),
        amount=amount,
    )
    write(
        books,
        fund.member_id,
        Topic.MARGIN_CALL,
        matter_of(call),
        _("{fund}: pay {amount} RUB by {due}"),
        _(
            "{fund}. {why} Pay in {amount} RUB from the collateral of an own account by {due}, Moscow time. "
            "Otherwise you will trade only on full cover."
        ),
        page=PAGE,
        kind=Notice.Kind.FUND_CALL,
        deadline=call.due_at,
        fund=NAMES[fund.kind],
        why=Phrase(_WHY[reason], required=fund.required),
        amount=amount,
        due=call.due_at,
    )
    return call


def _save(books: Books, fund: Fund, call: FundCall, ending: FundCall.Status) -> None:
    if not call.outstanding:
        call.status, call.ended_at = ending, books.now
        close_matter(matter_of(call))
        write(
            books,
            fund.member_id,
            Topic.MARGIN_CALL,
            f"ended {matter_of(call)}",
            _("{fund}: nothing is left to pay on call {number}"),
            _("Of the {amount} RUB called, {paid} RUB was paid and {waived} RUB is no longer required."),
            page=PAGE,
            kind=Notice.Kind.CALL_MET,
            fund=NAMES[fund.kind],
            number=call.number,
            amount=call.amount,
            paid=call.paid,
            waived=call.waived,
        )
    call.save()
