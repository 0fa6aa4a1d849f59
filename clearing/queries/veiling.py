"""A check runs up the levels, so a refusal may speak of an account that its caller does not see."""

from collections.abc import Mapping

from clearing.models import Member, SettlementAccount, TradeAccount
from clearing.queries.scope import visible
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Caller
from clearing.rules.wording import gettext_noop as _

# It repeats what was typed, whether or not there is such an account, so it tells nothing.
NO_SUCH_ACCOUNT = _("You have no account {account}.")
# What was typed, and what is no account though an account may have the same code.
_NOT_ACCOUNTS = frozenset({"code", "prefix", "member", "counterparty", "firm", "asset", "instrument", "client"})


def veiled(caller: Caller, refusal: Refusal, members: Mapping[str, Member]) -> Refusal:
    """Such a refusal keeps its code and clause, and loses its names and figures."""
    member = members.get(caller.member or "")
    is_trading_member = bool(member and not member.category and not member.is_venue)
    if not (caller.is_limited or is_trading_member) or refusal.message == NO_SUCH_ACCOUNT:
        return refusal
    named = [value for name, value in refusal.names.items() if name not in _NOT_ACCOUNTS]
    for model in (SettlementAccount, TradeAccount) if named else ():
        if model.objects.filter(code__in=named).exclude(code__in=visible(model, caller)).exists():
            message = _("An account that your login does not see stands in the way.")
            remedy = (
                _("Ask a colleague who sees every account.") if caller.is_limited else _("Ask your clearing member.")
            )
            return Refusal(refusal.code, refusal.clause, message, remedy)
    return refusal
