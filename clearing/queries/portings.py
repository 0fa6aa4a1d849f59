"""What a porting would move, and what stands in its way. The command and the pages ask the same questions."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet, Sum

from clearing.models import Balance, Client, Contract, Debt, Instruction, SessionStep, SettlementAccount, TradeAccount
from clearing.models.portings import Porting
from clearing.queries.accounts import load_accounts
from clearing.queries.instructions import is_individuals_metal, metals, prohibits_short_sales
from clearing.queries.market import Present
from clearing.queries.pools import netted_so_far
from clearing.queries.sessions import unfinished_sessions
from clearing.rules.accounts import Flag, check_not_in_closing, check_usable
from clearing.rules.money import accumulate
from clearing.rules.pools import Pool
from clearing.rules.portfolio import Book, Portfolio, Slot
from clearing.rules.porting import check_bears, merged
from clearing.rules.refusals import Code, Refusal
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _

Purpose = SettlementAccount.Purpose
CLAUSE = "CR 20"


class Arrival(NamedTuple):
    """One of the recipient's accounts, with its planned limit now and after the porting."""

    account: str
    sources: list[str]
    before: Decimal
    after: Decimal
    refusal: Refusal | None


def portable_accounts() -> QuerySet[SettlementAccount]:
    return SettlementAccount.objects.filter(level=1, purpose=Purpose.SEGREGATED, is_closed=False)


def sources_of(porting: Porting) -> list[SettlementAccount]:
    return list(portable_accounts().filter(client=porting.client_id))


def family_of(tops: Collection[str]) -> QuerySet[SettlementAccount]:
    """The open accounts at and under these, parents first."""
    at_or_under = Q(code__in=tops) | Q(parent__in=tops) | Q(parent__parent__in=tops)
    return SettlementAccount.objects.filter(at_or_under, is_closed=False).order_by("level", "code")


def named_targets(porting: Porting) -> dict[str, str]:
    return dict(porting.accounts.filter(source__level=1, source__is_closed=False).values_list("source", "target"))


def receiving_trade_account(account: str) -> TradeAccount | None:
    """Where contracts, and the records under level 1, arrive: the first that is open, by code."""
    return TradeAccount.objects.filter(account=account, is_closed=False).first()


def leaving(present: Present, sources: Collection[str]) -> dict[str, Portfolio]:
    """What each would hand over now, with the returns and transfers that the porting would cancel. Not scoped."""
    portfolios = {code: account.portfolio for code, account in load_accounts(present, sources).items()}
    reserved = Instruction.objects.filter(account__in=sources, status__in=Instruction.RESERVED).order_by()
    for code, asset, amount in reserved.values_list("account", "asset").annotate(Sum("amount")):
        accumulate(portfolios[code].balances, Slot(Book.COLLATERAL, asset), amount)
    return portfolios


def arrivals(present: Present, targets: Mapping[str, str]) -> list[Arrival]:
    """For the recipient and the house alone."""
    portfolios, accounts = leaving(present, list(targets)), load_accounts(present, set(targets.values()))
    found = []
    for code, account in sorted(accounts.items()):
        sources = sorted(source for source, target in targets.items() if target == code)
        after = merged(code, [account.portfolio, *(portfolios[source] for source in sources)])
        refusal = None
        try:
            check_usable(code, account.flags, account.is_closed)
            check_not_in_closing(account, present.now)
            check_bears(present.valuation, account, after, no_short_sales=prohibits_short_sales(code))
        except Refusal as why:
            refusal = why
        limits = (single_limit(present.valuation, each, account.orders.sums) for each in (account.portfolio, after))
        before, left = (each.limit for each in limits)
        found.append(Arrival(code, sources, before, left, refusal))
    return found


def check_target(client: Client, target: SettlementAccount) -> None:
    """A client's money never joins a member's own, nor another client's alone (CR 20.1)."""
    check_usable(target.code, target.flags, target.is_closed)
    if target.level > 1 or target.purpose == Purpose.OWN:
        message = _("{account} cannot take a client's positions and collateral.")
        remedy = _("Name a level-1 account that is segregated, for clients or held in trust.")
        raise Refusal(Code.WRONG_CLIENT, "CR 20.1", message, remedy, account=target.code)
    if target.client and client.tax_number and target.client.tax_number != client.tax_number:
        message = _("{account} is kept for a client with another tax number.")
        remedy = _("Name an account of the client whose tax number is {tax_number}, or one that clients share.")
        raise Refusal(Code.WRONG_CLIENT, "CR 20.1", message, remedy, account=target.code, tax_number=client.tax_number)
    if receiving_trade_account(target.code) is None:
        message, remedy = _("{account} has no trade account."), _("Open one on it first.")
        raise Refusal(Code.BAD_TERMS, "CR 20.1", message, remedy, account=target.code)


def check_recipient(present: Present, code: str) -> None:
    """One that does not exist is answered as one that is not admitted."""
    if (member := present.reference.members.get(code)) is None or not member.is_counterparty:
        message, remedy = _("{member} is no admitted clearing member."), _("The client must choose another recipient.")
        raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, remedy, member=code)


def check_ready(present: Present, porting: Porting) -> None:
    """All that the step itself checks. Its refusals speak of both members, so they are the house's alone."""
    check_recipient(present, porting.recipient_id)
    sources, targets = sources_of(porting), named_targets(porting)
    if not sources:
        raise nothing_to_port(porting.client)
    _check_between_sessions(porting)
    rows = SettlementAccount.objects.select_related("client").in_bulk(targets.values())
    for source in sources:
        if source.code not in targets:
            message, remedy = _("The consent does not say where {account} goes."), _("The recipient must give it anew.")
            raise Refusal(Code.BAD_TERMS, "CR 20.1", message, remedy, account=source.code)
        check_usable(source.code, set(source.house_flags) & {Flag.BLOCKED}, is_closed=False)
        check_target(porting.client, rows[targets[source.code]])
        _check_unnetted(source, rows[targets[source.code]])
    for code, portfolio in leaving(present, list(targets)).items():
        _check_metal(code, targets[code], {slot.asset for slot in portfolio.balances})
    for arrival in arrivals(present, targets):
        if arrival.refusal:
            raise arrival.refusal


def nothing_to_port(client: Client) -> Refusal:
    message, remedy = _("{client} has no open segregated account."), _("Only a segregated client can be ported.")
    return Refusal(Code.BAD_TERMS, CLAUSE, message, remedy, client=client.code)


def _check_between_sessions(porting: Porting) -> None:
    """Or a contract would be marked twice, or not at all."""
    steps = SessionStep.objects.filter(
        session__in=unfinished_sessions(), member__in=(porting.member_id, porting.recipient_id)
    )
    if step := steps.exclude(status=SessionStep.Status.DONE).order_by("session_id").first():
        message, remedy = _("Session {session} has not finished."), _("Wait for it, or resume it if it failed.")
        raise Refusal(Code.SESSION_RUNNING, "CR 16.3", message, remedy, session=step.session_id)


def _check_unnetted(source: SettlementAccount, target: SettlementAccount) -> None:
    """What a final netting has shown is settled as it was shown, on either side (house rules 8)."""
    netting_of, family = netted_so_far(), family_of([source.code])
    owed = Balance.objects.filter(account__in=family, book=Book.OBLIGATIONS).values_list("value_date", "pool", "lane")
    held = Contract.objects.filter(account__in=family, status=Contract.Status.OPEN).order_by("settles_on", "lane")
    pools = {*map(Pool._make, owed.distinct()), *(each.pool for each in held.distinct("settles_on", "lane"))}
    is_debt_netted = Debt.objects.filter(account=source, ended_at=None, netting__isnull=False).exists()
    for account in (source, target):
        if is_debt_netted or any(netting_of(account, pool) for pool in pools):
            message = _("{account} has had a final netting of a pool that the porting would change.")
            remedy = _("Port it once that pool has been settled.")
            raise Refusal(Code.SESSION_RUNNING, "CR 16.3", message, remedy, account=account.code)


def _check_metal(source: str, target: str, assets: set[str]) -> None:
    metal = min(assets & metals(), default=None)
    if metal and is_individuals_metal(source, metal) != is_individuals_metal(target, metal):
        message = _("Only one of {account} and {to_account} is kept for individuals' metal.")
        remedy = _("The recipient must name an account of the same kind.")
        raise Refusal(Code.WRONG_CLIENT, "CR 22.2, 22.3", message, remedy, account=source, to_account=target)
