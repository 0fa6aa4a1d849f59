"""Who may do what. Anything that this table does not grant is refused."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum, auto
from functools import cached_property

from clearing.rules.access import ALL_INSTRUMENTS, Access


class Role(StrEnum):
    ADMINISTRATOR = auto()
    DEALER = auto()
    TREASURER = auto()
    BACK_OFFICE = auto()
    VIEWER = auto()
    PROVIDER = auto()
    VENUE = auto()
    OPERATIONS = auto()
    RISK = auto()


class Power(StrEnum):
    TRADE = auto()
    QUOTE = auto()
    STREAM_QUOTES = auto()
    REPORT_TRADES = auto()  # as an outside exchange
    MOVE_COLLATERAL = auto()
    KEEP_ACCOUNTS = auto()
    SET_FLAGS = auto()
    KEEP_CLIENTS = auto()
    SET_RIGHTS = auto()
    KEEP_LOGINS = auto()  # how they sign in, and who is written to
    KEEP_OWN = auto()  # one's own choices
    REQUEST_REPORTS = auto()
    OPERATE = auto()
    SET_RISK = auto()
    # No role has it: the steps of a session, the issue of a report.
    AUTOMATE = auto()


HOUSE_ROLES = frozenset({Role.OPERATIONS, Role.RISK})
MEMBER_ROLES = frozenset(Role) - HOUSE_ROLES - {Role.PROVIDER, Role.VENUE}
PROVIDER_ROLES = frozenset({Role.PROVIDER, Role.TREASURER, Role.VIEWER})
VENUE_ROLES = frozenset({Role.VENUE})

_KEEPING = {Power.KEEP_ACCOUNTS, Power.SET_FLAGS, Power.KEEP_CLIENTS, Power.SET_RIGHTS, Power.KEEP_LOGINS}
POWERS: dict[Role, set[Power]] = {
    Role.ADMINISTRATOR: _KEEPING,
    Role.DEALER: {Power.TRADE, Power.QUOTE},
    Role.TREASURER: {Power.MOVE_COLLATERAL},
    Role.BACK_OFFICE: {Power.KEEP_CLIENTS},
    Role.VIEWER: set(),
    Role.PROVIDER: {Power.QUOTE, Power.STREAM_QUOTES},
    Role.VENUE: {Power.REPORT_TRADES},
    Role.OPERATIONS: {Power.OPERATE, *_KEEPING},
    Role.RISK: {Power.SET_RISK, Power.SET_FLAGS},
}
POWERS |= {role: POWERS[role] | {Power.REQUEST_REPORTS} for role in set(Role) - {Role.VIEWER, Role.VENUE, Role.RISK}}
POWERS |= {role: POWERS[role] | {Power.KEEP_OWN} for role in Role}
# These bear on the member as a whole, so a login that is limited to some accounts has none of them.
WHOLE_MEMBER_POWERS = frozenset({Power.KEEP_CLIENTS, Power.KEEP_LOGINS, Power.STREAM_QUOTES})

# The timetable, the command line and scenarios act under this name, which no login can have.
SYSTEM = "@system"


@dataclass(frozen=True)
class Caller:
    """Whoever asks: a member's login, one of the house's, or the system. With no roles, a stranger."""

    login: str
    member: str | None = None
    roles: frozenset[Role] = frozenset()
    access: frozenset[tuple[str, str]] = frozenset()  # each way of trading, with an instrument
    deal_cap: Decimal | None = None  # RUB
    withheld: frozenset[Power] = frozenset()  # of its roles' powers
    accounts: frozenset[str] = frozenset()  # if any, it is limited to these and those below them

    @cached_property
    def powers(self) -> frozenset[Power]:
        if self.login == SYSTEM:
            return frozenset(Power)
        granted = frozenset(power for role in self.roles for power in POWERS[role]) - self.withheld
        return granted - WHOLE_MEMBER_POWERS if self.accounts else granted

    @property
    def is_limited(self) -> bool:
        return bool(self.accounts)

    def reaches(self, lineage: Iterable[str]) -> bool:
        """Whether its limit admits an account, given with its ancestors. Whose it is, is another matter."""
        return not self.accounts or not self.accounts.isdisjoint(lineage)

    @property
    def is_house(self) -> bool:
        return self.member is None and (self.login == SYSTEM or bool(self.roles & HOUSE_ROLES))

    def may(self, power: Power) -> bool:
        return power in self.powers

    def may_use(self, access: Access, instrument: str) -> bool:
        return self.login == SYSTEM or not self.access.isdisjoint({(access, instrument), (access, ALL_INSTRUMENTS)})

    @cached_property
    def answers_auctions(self) -> bool:
        """It is a provider, or a supplier's dealer in some instrument."""
        is_supplier = Role.DEALER in self.roles and any(access == Access.SUPPLIER for access, _code in self.access)
        return (is_supplier or Role.PROVIDER in self.roles) and Power.QUOTE not in self.withheld

    def acts_for(self, *members: str | None) -> bool:
        return self.is_house or (bool(self.roles) and self.member is not None and self.member in members)


THE_SYSTEM = Caller(SYSTEM)
STRANGER = Caller("")
