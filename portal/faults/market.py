"""The run's small market. Each member trades on one account, and keeps others whose sums no trade can change."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

from clearing import reactions
from clearing.commands import COMMANDS, perform
from clearing.rules.calendars import MOSCOW

OPENS_AT = datetime(2026, 3, 2, 10, tzinfo=MOSCOW)  # a Monday
INSTRUMENT = "USDRUB_TOM"
OPERATOR = "operator"
EACH_HOLDS = 1_000_000  # RUB, on every safe and drawer at the start
TRANSFER = 1000


class Firm(NamedTuple):
    code: str

    @property
    def trade_account(self) -> str:
        return f"{self.code}-T"

    @property
    def safes(self) -> list[str]:
        """Of level 1. One treasurer enters a transfer between them, and the other approves it."""
        return [f"{self.code}-SAFE{number}" for number in (1, 2)]

    @property
    def drawers(self) -> list[str]:
        """Of level 2. One command allocates from one to another."""
        return [f"{self.code}-DRAWER{number}" for number in (1, 2, 3)]

    @property
    def dealers(self) -> list[str]:
        return [f"{self.code.lower()}.dealer{number}" for number in (1, 2)]

    @property
    def treasurers(self) -> list[str]:
        return [f"{self.code.lower()}.treasurer{number}" for number in (1, 2)]

    @property
    def viewer(self) -> str:
        return f"{self.code.lower()}.viewer"


FIRMS = (Firm("ALFA"), Firm("BETA"))

Step = tuple[str, dict[str, Any]]


def open_market() -> None:
    with reactions.offline():
        for verb, terms in _opening():
            perform(COMMANDS[verb].model_validate(terms))


def _opening() -> Iterator[Step]:
    yield "open_market", {"simulated_from": OPENS_AT}
    # So that offers and orders are taken at the time of every session but the day's last.
    yield "configure_market", {"house_name": "Fault run", "offers_from": "06:00"}
    yield "set_board", {"code": "MAIN", "morning_from": "06:00", "evening_until": "23:00"}
    yield "add_login", {"username": OPERATOR, "roles": ["operations"]}
    yield "add_asset", {"code": "USD", "kind": "currency"}
    risk = {"rates": (10, 12, 14), "limits": (10**6, 10**7), "band": (76, 84)}
    yield "publish_risk", {"asset": "USD", "price": 80, "carry": [{"days": 1, "rate": 15, "up": 4, "down": 4}], **risk}
    terms = {"near": "T+1", "lot": 1000, "tick": "0.0025", "fee": "0.0015", "fee_min": 25}
    yield "add_instrument", {"code": INSTRUMENT, "kind": "spot", "base": "USD", "quote": "RUB", **terms}
    for firm in FIRMS:
        yield from _admission(firm)
    yield "set_clock", {"to": OPENS_AT, "frozen": False}


def _admission(firm: Firm) -> Iterator[Step]:
    yield "add_member", {"code": firm.code, "category": "B"}
    for role, logins in (("dealer", firm.dealers), ("treasurer", firm.treasurers), ("viewer", [firm.viewer])):
        for login in logins:
            yield "add_login", {"username": login, "member": firm.code, "roles": [role]}
    yield "add_account", {"code": firm.code, "member": firm.code}
    yield "add_trade_account", {"code": firm.trade_account, "account": firm.code}
    for asset in ("RUB", "USD"):
        yield "deposit", {"account": firm.code, "asset": asset, "amount": 10**10}
    for safe in firm.safes:
        yield "add_account", {"code": safe, "member": firm.code}
        yield "deposit", {"account": safe, "asset": "RUB", "amount": EACH_HOLDS}
    for drawer in firm.drawers:
        yield "add_account", {"code": drawer, "parent": firm.code}
        yield "allocate", {"account": drawer, "asset": "RUB", "amount": EACH_HOLDS}
