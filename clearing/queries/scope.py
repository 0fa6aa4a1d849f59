"""The scoping gate: a member sees only its own. Pages, exports, the API, sockets and reports all pass it."""

import re
from collections.abc import Callable
from functools import cache
from typing import TypeVar

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, ForeignKey, OuterRef, Q, QuerySet

from clearing.models import Login, SettlementAccount, Stream, TradeAccount
from clearing.models.base import EVERYONE, Register
from clearing.rules.roles import Caller, Role

Row = TypeVar("Row", bound=Register)

_NOTHING = Q(pk__in=[])
_OF_A_BOOK = re.compile(re.escape(Stream.of_book("")) + r"[A-Za-z0-9_.-]{1,32}")


def visible(model: type[Row], caller: Caller) -> QuerySet[Row]:
    """It fails closed: a register that names no owner is the house's alone, and a stranger sees nothing."""
    rows = model._default_manager.all()
    if caller.is_house:
        return rows
    if not (caller.member and caller.roles and model.seen_by):
        return rows.none()
    if model.seen_by == EVERYONE:
        return rows
    own = model.rows_of(caller.member)
    if caller.is_limited:
        in_reach = _in_reach(model, caller)
        own &= in_reach | model.seen_when_limited if model.seen_when_limited else in_reach
    return rows.filter(own | model.public_rows if model.public_rows else own)


def streams(caller: Caller) -> list[str]:
    if caller.is_house:
        return [Stream.MARKET, Stream.OPERATOR]
    if caller.member and caller.roles:
        own = [Stream.MARKET, Stream.of_member(caller.member)]
        auctions = [Stream.AUCTIONS] if caller.answers_auctions else []
        return [*own, *auctions, *([Stream.DEPTH] if Role.DEALER in caller.roles else [])]
    return []


def may_follow(caller: Caller, stream: str) -> bool:
    """Its own streams, and any order book's that it names."""
    own = streams(caller)
    return stream in own or (bool(own) and bool(_OF_A_BOOK.fullmatch(stream)))


def _in_reach(model: type[Register], caller: Caller) -> Q:
    """Of its member's rows, a limited login sees those that link to some account, and to none but its own.

    A row with no such link goes with the row that `seen_by` leads through. Any other is the whole member's.
    """
    if rule := _RULES.get(model._meta.label):
        return rule(caller)
    if links := _account_links(model):
        accounts = _accounts(caller)
        trade_accounts = TradeAccount.objects.filter(account__in=accounts)
        among: dict[object, object] = {SettlementAccount: accounts, TradeAccount: trade_accounts}
        inside = {link: Q((f"{link.name}__in", among[link.related_model])) for link in links}
        each = Q(*(own | Q((link.name, None)) if link.null else own for link, own in inside.items()))
        return each & Q(*inside.values(), _connector=Q.OR) if all(link.null for link in links) else each
    through = model.goes_with or model.seen_by[0].rpartition("__")[0].partition("__")[0]
    owner = model._meta.get_field(through).related_model if through else None
    if isinstance(owner, type) and issubclass(owner, Register):
        return Q((f"{through}__in", visible(owner, caller)))
    return _NOTHING


@cache
def _account_links(model: type[Register]) -> list[ForeignKey]:
    links = (field for field in model._meta.concrete_fields if isinstance(field, ForeignKey))
    return [link for link in links if link.related_model in (SettlementAccount, TradeAccount)]


def _family(caller: Caller) -> Q:
    chosen = sorted(caller.accounts)
    return Q(code__in=chosen) | Q(parent__in=chosen) | Q(parent__parent__in=chosen)


def _accounts(caller: Caller) -> QuerySet[SettlementAccount]:
    return SettlementAccount.objects.filter(_family(caller)).order_by()


def _all_in_reach(caller: Caller) -> Q:
    """For a register with a list of `accounts`, in which none stands for all."""
    return Q(accounts__contained_by=ArraySubquery(_accounts(caller).values("code"))) & ~Q(accounts=[])


def _clients(caller: Caller) -> Q:
    """Those that its accounts are kept for; and, if it has an account that clients share, those with none."""
    accounts = _accounts(caller)
    shared = accounts.filter(purpose=SettlementAccount.Purpose.CLIENTS, client=None)
    has_account = Exists(SettlementAccount.objects.filter(client=OuterRef("pk")))
    return Q(pk__in=accounts.values("client")) | Q(Exists(shared), ~has_account)


def _by_logins(caller: Caller, login: str, journal: str) -> Q:
    """What the logins that it sees have done, since each was given the accounts that it has now."""
    return Q(Exists(visible(Login, caller).filter(username=OuterRef(login), accounts_since__lt=OuterRef(journal))))


# The registers whose links do not tell.
_RULES: dict[str, Callable[[Caller], Q]] = {
    "clearing.Member": lambda caller: Q(),
    "clearing.SettlementAccount": _family,
    "clearing.TradeAccount": lambda caller: Q(account__in=_accounts(caller)),
    # Whichever account pays its fee.
    "clearing.Trade": lambda caller: Q(account__in=_accounts(caller)),
    # A replacement names the account that the trade left.
    "clearing.Amendment": lambda caller: (
        Q(trade__account__in=_accounts(caller)) & ~Q(changes__has_any_keys=["account", "trade_account"])
    ),
    "clearing.Client": _clients,
    "clearing.Login": lambda caller: Q(username=caller.login) | _all_in_reach(caller),
    "clearing.RightsChange": _all_in_reach,
    # Another's refusal may give the figures of the accounts above.
    "clearing.RefusedOrder": lambda caller: Q(login=caller.login) & _by_logins(caller, "login", "journal"),
    "clearing.TrailEntry": lambda caller: _by_logins(caller, "caller", "number"),
    "otc.Application": lambda caller: Q(username__in=visible(Login, caller).values("username")),
    # Only one that was made for a limited login: any other was read as the whole member.
    "reports.Report": lambda caller: Q(snapshot__has_key="is_limited") & _all_in_reach(caller),
}
