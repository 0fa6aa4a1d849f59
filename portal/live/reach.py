"""A member's events, cut for a login that is limited to some accounts. The scoping gate decides each change."""

from collections import defaultdict
from collections.abc import Sequence

from clearing import models
from clearing.commands.path.outbox import StoredEvent
from clearing.models.base import Register
from clearing.models.rights import RightsChange
from clearing.queries.changes import Change
from clearing.queries.scope import visible
from clearing.rules.roles import Caller
from otc import models as otc
from reports.models import Report

Row = tuple[type[Register], str | int]

# The register whose row a change's `id` names. A change of any other kind is hidden, unless it names an account.
REGISTERS: dict[str, type[Register]] = {
    "account": models.SettlementAccount,
    "limit": models.SettlementAccount,
    "refusal": models.RefusedOrder,
    "payment": models.Payment,
    "notice": models.Notice,
    "margin_call": models.MarginCall,
    "balancing_trade": models.BalancingTrade,
    "charge": models.Charge,
    "instruction": models.Instruction,
    "delivery": models.DepositoryInstruction,
    "standing_return": models.StandingReturn,
    "bank_details": models.BankDetails,
    "session": models.Session,
    "member": models.Member,
    "login": models.Login,
    "rights_change": RightsChange,
    "application": otc.Application,
    "batch": otc.Batch,
    "forwarding_code": otc.ForwardingCode,
    "report": Report,
}
# An offer that names the member is for any of its dealers to accept.
_FOR_ALL = frozenset({"incoming"})


def within_reach(events: Sequence[StoredEvent], caller: Caller) -> list[StoredEvent]:
    """One query for each register that they speak of."""
    changes = [change for event in events for change in event.changes]
    asked: dict[type[Register], set[str | int]] = defaultdict(set)
    for register, key in filter(None, map(_row_of, changes)):
        asked[register].add(key)
    seen = {
        (register, key)
        for register, keys in asked.items()
        for key in visible(register, caller).filter(pk__in=keys).values_list("pk", flat=True)
    }
    amended = once_its_own([change["id"] for change in changes if change["kind"] == "amendment"], caller)

    def is_shown(change: Change) -> bool:
        if change["kind"] == "amendment":
            return change["id"] in amended
        return change["kind"] in _FOR_ALL or _row_of(change) in seen

    return [event._replace(changes=list(filter(is_shown, event.changes))) for event in events]


def _row_of(change: Change) -> Row | None:
    """A change that names an account is judged by it, since its row may have moved to another since."""
    if code := change.get("account"):
        return models.SettlementAccount, code
    if code := change.get("trade_account"):
        return models.TradeAccount, code
    return (REGISTERS[change["kind"]], change["id"]) if change["kind"] in REGISTERS else None


def once_its_own(trades: list[int], caller: Caller) -> set[int]:
    """Those that have been moved off one of its accounts: a screen must be told to drop them."""
    moves = models.Amendment.objects.filter(trade__in=trades, changes__has_key="account")
    left = list(moves.values_list("trade", "changes__account__0")) if trades else []
    own = visible(models.SettlementAccount, caller).filter(code__in=[account for _trade, account in left])
    codes = set(own.values_list("code", flat=True))
    return {trade for trade, account in left if account in codes}
