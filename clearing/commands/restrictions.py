"""Putting a member on full cover (CR 7.4-7.6), and stopping its trading (CR 5).

All of these change the reference data, so the command that calls them must be market-wide.
"""

from django.db.models import Q, QuerySet

from clearing.commands import Books, standing_notices
from clearing.commands.flags import Stop, stopped
from clearing.commands.orders import cancel, open_orders
from clearing.models import Member, Order, SettlementAccount, StandingChange, TradeAccount
from clearing.models.accounts import FlaggedAccount
from clearing.models.base import NAME_LENGTH
from clearing.queries import changes
from clearing.reactions import Reaction
from clearing.rules.accounts import CLEARS_FOR_OTHERS, FULLY_COVERED, Flag

Kind = StandingChange.Kind

# Its offers have been cancelled, and it has lost every way of trading.
member_suspended: Reaction[[Books, str]] = Reaction()
# Its offers have been cancelled, and its next ones must be covered in full.
cover_demanded: Reaction[[Books, str]] = Reaction()


def restrict(books: Books, member: str, reason: str) -> None:
    """B and B2 become C; O gets both prohibitions. Any other, or one that is restricted already, stays as it is.

    `reason` is a marked sentence with no placeholders, which each reader is shown in their own language.
    """
    books.hold_market()
    row = Member.objects.get(code=member)
    if row.is_restricted or not row.pays_into_fund:
        return
    row.restriction = reason[:NAME_LENGTH]
    if row.category == CLEARS_FOR_OTHERS:
        row.flagged_before = [_name(each) for each, flag in _prohibitions(member) if flag in each.house_flags]
        _prohibit(books, row, on=True)
    else:
        row.former_category, row.category = row.category, FULLY_COVERED
    demand_cover(books, member)
    record_change(books, row, Kind.RESTRICTED, reason)
    if row.is_admitted:
        standing_notices.restricted(books, row)


def lift_restriction(books: Books, member: str, reason: str = "") -> None:
    """Gives back the former category, or lifts the prohibitions but for those that the house had set before."""
    books.hold_market()
    row = Member.objects.get(code=member)
    if not row.is_restricted:
        return
    if row.category == CLEARS_FOR_OTHERS:
        _prohibit(books, row, on=False)
    row.category = row.former_category or row.category
    row.restriction, row.former_category, row.flagged_before = "", "", []
    record_change(books, row, Kind.LIFTED, reason)
    standing_notices.lifted(books, row)


def stop_trading(books: Books, member: str, status: Member.Status, reason: str) -> None:
    """Suspends it, puts it in default or terminates it, and ends all that is open on its accounts.

    Of a default it sends no notice: the declaration has its own.
    """
    books.hold_market()
    row = Member.objects.get(code=member)
    row.status, row.status_reason = status, reason[:NAME_LENGTH]
    why = Order.Reason.SUSPENDED if status == Member.Status.SUSPENDED else Order.Reason.NOT_ADMITTED
    cancel(books, open_orders(books, Q(member=member) | Q(trading_member=member)), why)
    member_suspended(books, member)
    if not row.is_clearing:
        stopped(books, Stop(Q(trade_account__account__trading_member=member)))
    record_change(books, row, Kind(status), reason)
    standing_notices.stopped(books, row)


def demand_cover(books: Books, member: str) -> None:
    """Its offers were accepted on partial collateral."""
    cancel(books, open_orders(books, Q(member=member)), Order.Reason.FULL_COVER)
    cover_demanded(books, member)


def record_change(books: Books, row: Member, kind: StandingChange.Kind, reason: str = "") -> None:
    """Saves the member, and shows the rest of the command its new standing."""
    row.save()
    number = row.standing_changes.count() + 1
    row.standing_changes.create(
        key=f"{row.code}:{number:05}",
        number=number,
        at=books.now,
        login=books.caller.login,
        kind=kind,
        status=row.status,
        category=row.category,
        reason=reason[:NAME_LENGTH],
    )
    if kind in (Kind.RESTRICTED, Kind.LIFTED, Kind.DEFAULTED):
        books.republish()
        for code, *flags in _tops(row.code).values_list("code", "member_flags", "house_flags"):
            if account := books.account(code):
                account.category, account.flags = row.category, [*flags[0], *flags[1]]
    books.outbox.tell_members(changes.mention("member", row.code), row.code)


def _tops(member: str) -> QuerySet[SettlementAccount]:
    return SettlementAccount.objects.filter(member=member, level=1, is_closed=False)


def _prohibitions(member: str) -> list[tuple[FlaggedAccount, Flag]]:
    """Every offer passes through level 1, so the flags there bind all the member's accounts."""
    return [
        *((each, Flag.NO_UNSECURED_PURCHASES) for each in _tops(member)),
        *((each, Flag.NO_SHORT_SALES) for each in TradeAccount.objects.filter(account__in=_tops(member))),
    ]


def _prohibit(books: Books, member: Member, *, on: bool) -> None:
    for row, flag in _prohibitions(member.code):
        if _name(row) not in member.flagged_before:
            row.house_flags = sorted({*row.house_flags, flag} if on else set(row.house_flags) - {flag})
            row.save(update_fields=["house_flags"])
        if isinstance(row, SettlementAccount):
            books.outbox.tell_members(changes.mention("account", row.code), member.code)


def _name(row: FlaggedAccount) -> str:
    """An account and a trade account may have the same code."""
    return f"{row._meta.model_name} {row.code}"
