"""A refusal is an answer: a stable code, the clause, the figures, and what would make it pass."""

from collections.abc import Callable
from decimal import Decimal
from enum import StrEnum
from typing import Any, Self

from clearing.rules.money import as_text
from clearing.rules.phrases import Value, fill, keep


class Code(StrEnum):
    # An offer's checks, in the order in which they are made (house rules 6).
    NOT_ADMITTED = "not_admitted"
    MARKET_CLOSED = "market_closed"
    BAD_TERMS = "bad_terms"
    NO_SETTLEMENT_DAY = "no_settlement_day"
    SAME_MEMBER = "same_member"
    CROSS_TRADE = "cross_trade"
    PRICE_BAND = "price_band"
    DEAL_CAP = "deal_cap"
    WRONG_CLIENT = "wrong_client"
    NOT_COVERED = "not_covered"
    LIMIT = "limit"

    BARRED = "barred"
    SUPPLIER_FAILED = "supplier_failed"
    CREDIT_LIMIT = "credit_limit"
    COUNTERPARTY_FAILED = "counterparty_failed"
    THROTTLED = "throttled"
    SPONSOR_LIMIT = "sponsor_limit"

    IN_DEBT = "in_debt"
    SAME_PERSON = "same_person"
    PAST_CUT_OFF = "past_cut_off"
    NOT_OPEN = "not_open"
    NOT_FOUND = "not_found"
    ALREADY_EXISTS = "already_exists"
    IN_USE = "in_use"
    SESSION_RUNNING = "session_running"
    KEY_REUSED = "key_reused"


class Refusal(Exception):
    """`message` and `remedy` are templates, filled in only on display, in the reader's language."""

    def __init__(self, code: Code, clause: str, message: str, remedy: str, /, **values: Value) -> None:
        super().__init__(code, clause, message, remedy)
        self.code = code
        self.clause = clause
        self.message = message
        self.remedy = remedy
        self.figures = {name: value for name, value in values.items() if isinstance(value, Decimal)}
        self.names = keep({name: value for name, value in values.items() if name not in self.figures})

    @property
    def account(self) -> str | None:
        """The account that failed, if the check is of one."""
        return str(self.names["account"]) if "account" in self.names else None

    def explain(self, translate: Callable[[str], str] = str) -> tuple[str, str]:
        """What is wrong, and what would make it pass."""
        kept = self.names | keep(self.figures)
        return fill(self.message, kept, translate), fill(self.remedy, kept, translate)

    def __str__(self) -> str:
        return " ".join(self.explain())

    def to_json(self) -> dict[str, Any]:
        return {
            "code": self.code.value,
            "clause": self.clause,
            "message": self.message,
            "remedy": self.remedy,
            "names": self.names,
            "figures": {name: as_text(value) for name, value in self.figures.items()},
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        values = data["names"] | {name: Decimal(value) for name, value in data["figures"].items()}
        return cls(Code(data["code"]), data["clause"], data["message"], data["remedy"], **values)
