"""Collateral on its way out: what is reserved, what may still go, and by when."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Case, F, Q, QuerySet, Sum, Value, When

from clearing.models import Asset, Member, SettlementAccount, TradeAccount
from clearing.models.bank_details import IndividualsAccount
from clearing.models.instructions import CutOff, Instruction
from clearing.queries.accounts import load_accounts
from clearing.queries.defaults import owed_to_others
from clearing.queries.market import Present
from clearing.queries.scope import visible
from clearing.rules.accounts import Account, Flag, check_usable
from clearing.rules.money import ZERO
from clearing.rules.refusals import Code, Refusal
from clearing.rules.returns import DEFAULT_CUT_OFF, Owner, check_may_release, most_to_take, next_cut_off
from clearing.rules.roles import Caller
from clearing.rules.wording import gettext_noop as _

Status = Instruction.Status


class AssetCutOff(NamedTuple):
    """What is entered now must be approved before `next_at`, and is paid on that day."""

    asset: str
    time: time
    next_at: datetime


class Returnable(NamedTuple):
    """`free` is the most that passes the withdrawal checks now. What is `reserved` is no longer `held`."""

    account: str
    asset: str
    held: Decimal
    reserved: Decimal
    free: Decimal


def instructions(caller: Caller, now: datetime) -> QuerySet[Instruction]:
    """Each with its `state`: its status at that moment, swept or not."""
    state = Case(When(overdue(now), then=Value(Status.LAPSED)), default=F("status"))
    return visible(Instruction, caller).select_related("details").annotate(state=state)


def overdue(now: datetime) -> Q:
    return Q(status=Status.WAITING, cut_off__lte=now)


def in_flight(account: str) -> QuerySet[Instruction]:
    """Those that may yet put collateral into the account."""
    return Instruction.objects.filter(Q(account=account) | Q(to_account=account), status__in=Instruction.RESERVED)


def cut_offs(present: Present) -> dict[str, AssetCutOff]:
    times = dict.fromkeys(present.published.currencies_and_metals, DEFAULT_CUT_OFF)
    times.update(CutOff.objects.values_list("asset", "time"))
    return {
        asset: AssetCutOff(asset, at, next_cut_off(present.published, asset, at, present.now))
        for asset, at in sorted(times.items())
    }


def returnable(present: Present, accounts: Sequence[Account]) -> list[Returnable]:
    """It is not scoped: give only level-1 accounts that came through the gate."""
    leaving: dict[str, dict[str, Decimal]] = {account.code: {} for account in accounts}
    rows = Instruction.objects.filter(account__in=leaving, status__in=Instruction.RESERVED).order_by()
    for code, asset, amount in rows.values_list("account", "asset").annotate(Sum("amount")):
        leaving[code][asset] = amount
    prohibiting = prohibiting_short_sales(leaving)
    found = []
    for account in accounts:
        reserved, no_short_sales = leaving[account.code], account.code in prohibiting
        for asset in sorted(account.portfolio.holdings().keys() | reserved.keys()):
            try:
                check_may_pay(present.reference.members[account.member], account)
                free = most_to_take(present.valuation, account, asset, no_short_sales=no_short_sales)
            except Refusal:
                free = ZERO
            held = account.portfolio.collateral(asset)
            found.append(Returnable(account.code, asset, held, reserved.get(asset, ZERO), free))
    return found


def obstacles(present: Present, rows: Iterable[Instruction]) -> dict[int, Refusal]:
    """Why each of these cannot be approved or sent now, if it cannot."""
    reserved = [row for row in rows if row.status_at(present.now) in Instruction.RESERVED]
    accounts, found = load_accounts(present, {row.account_id for row in reserved}), {}
    for row in reserved:
        try:
            check_may_leave(present, accounts[row.account_id])
        except Refusal as refusal:
            found[row.number] = refusal
    return found


def check_may_pay(member: Member, account: Account) -> None:
    """One whose admission is terminated owes nothing under trades, and may take back what is left.

    A defaulter's own accounts first pay back what it cost others.
    """
    if not (member.is_admitted or member.is_terminated):
        message, remedy = _("{member} is not admitted to clearing."), _("Ask the clearing house to admit it.")
        raise Refusal(Code.NOT_ADMITTED, "CR 4.8, 5.1", message, remedy, member=member.code)
    if member.is_terminated and (owed := owed_to_others(member.code)) and _is_own(account):
        message = _("{member} still owes {needed} RUB that others bore in its default.")
        remedy = _("Its own accounts pay that first.")
        raise Refusal(Code.NOT_ADMITTED, "House rules 9", message, remedy, member=member.code, needed=owed)
    check_usable(account.code, account.flags, account.is_closed)


def _is_own(account: Account) -> bool:
    return SettlementAccount.objects.filter(code=account.code, purpose=SettlementAccount.Purpose.OWN).exists()


def check_may_leave(present: Present, account: Account) -> None:
    check_may_pay(present.reference.members[account.member], account)
    check_may_release(present.valuation, account)


def prohibits_short_sales(account: str) -> bool:
    """Whether any of its trade accounts does."""
    return _without_short_sales().filter(account=account).exists()


def prohibiting_short_sales(accounts: Iterable[str]) -> set[str]:
    return set(_without_short_sales().filter(account__in=accounts).values_list("account", flat=True))


def _without_short_sales() -> QuerySet[TradeAccount]:
    flag = [Flag.NO_SHORT_SALES]
    is_flagged = Q(member_flags__contains=flag) | Q(house_flags__contains=flag)
    return TradeAccount.objects.filter(is_flagged, is_closed=False)


def owner_of(account: SettlementAccount) -> Owner:
    return Owner(account.purpose, account.client_id if account.purpose == account.Purpose.SEGREGATED else None)


def metals() -> set[str]:
    return set(Asset.objects.filter(kind=Asset.Kind.METAL).values_list("code", flat=True))


def is_individuals_metal(account: str, asset: str) -> bool:
    return asset in metals() and IndividualsAccount.objects.filter(account=account).exists()
