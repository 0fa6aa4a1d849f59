"""Who may do what. Anything that this table does not grant is refused."""

from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property


class Role(StrEnum):
    ADMINISTRATOR = auto()
    DEALER = auto()
    TREASURER = auto()
    BACK_OFFICE = auto()
    VIEWER = auto()
    OPERATIONS = auto()
    RISK = auto()


class Power(StrEnum):
    TRADE = auto()
    MOVE_COLLATERAL = auto()
    KEEP_ACCOUNTS = auto()
    SET_FLAGS = auto()
    KEEP_CLIENTS = auto()
    KEEP_LOGINS = auto()
    OPERATE = auto()
    SET_RISK = auto()
    # No role has it: the steps of a session, the issue of a report.
    AUTOMATE = auto()


HOUSE_ROLES = frozenset({Role.OPERATIONS, Role.RISK})
MEMBER_ROLES = frozenset(Role) - HOUSE_ROLES

_KEEPING = {Power.KEEP_ACCOUNTS, Power.SET_FLAGS, Power.KEEP_CLIENTS, Power.KEEP_LOGINS}
POWERS: dict[Role, set[Power]] = {
    Role.ADMINISTRATOR: _KEEPING,
    Role.DEALER: {Power.TRADE},
    Role.TREASURER: {Power.MOVE_COLLATERAL},
    Role.BACK_OFFICE: {Power.KEEP_CLIENTS},
    Role.VIEWER: set(),
    Role.OPERATIONS: {Power.OPERATE, *_KEEPING},
    Role.RISK: {Power.SET_RISK, Power.SET_FLAGS},
}

# The timetable, the command line and scenarios act under this name, which no login can have.
SYSTEM = "@system"


@dataclass(frozen=True)
class Caller:
    """Whoever asks: a member's login, one of the house's, or the system. With no roles, a stranger."""

    login: str
    member: str | None = None
    roles: frozenset[Role] = frozenset()

    @cached_property
    def powers(self) -> frozenset[Power]:
        if self.login == SYSTEM:
            return frozenset(Power)
        return frozenset(power for role in self.roles for power in POWERS[role])

    @property
    def is_house(self) -> bool:
        return self.member is None and (self.login == SYSTEM or bool(self.roles & HOUSE_ROLES))

    def may(self, power: Power) -> bool:
        return power in self.powers

    def acts_for(self, *members: str | None) -> bool:
        return self.is_house or (bool(self.roles) and self.member is not None and self.member in members)


THE_SYSTEM = Caller(SYSTEM)
STRANGER = Caller("")
