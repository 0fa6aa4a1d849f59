"""Which logins are suspended for their pace (TR 1.4.3)."""

from datetime import date

from clearing.queries.scope import visible
from clearing.rules.roles import Caller
from exchange.models import Pace


def suspended_logins(caller: Caller, today: date) -> list[Pace]:
    return [each for each in visible(Pace, caller).filter(is_suspended=True) if each.is_suspended_on(today)]
