"""Every business action is a command: typed terms, the power that it takes, and what it does to the books."""

import re
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple
from uuid import uuid4

from clearing.commands.path.books import Books
from clearing.commands.path.needs import Needs
from clearing.commands.path.terms import Terms
from clearing.models.journal import KEY_LENGTH
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power

Result = dict[str, Any]

COMMANDS: dict[str, type["Command"]] = {}


class Command(Terms):
    verb: ClassVar[str]  # its name in the journal and in scenarios: the class's, in snake case
    version: ClassVar[int] = 1
    power: ClassVar[Power]
    # It takes the exclusive market lock, and may change the reference data.
    is_market_wide: ClassVar[bool] = False
    # It reads and writes only through `Books`, and checks everything before it changes anything.
    # Such commands share one load and one write; any other gets a savepoint and may use the ORM.
    is_set_based: ClassVar[bool] = False
    # It may use the ORM, but gets no savepoint: it checks first, and what it writes before a refusal is meant to stay.
    keeps_writes_when_refused: ClassVar[bool] = False

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        super().__pydantic_init_subclass__(**kwargs)
        if not cls.__abstractmethods__:
            cls.verb = re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()
            COMMANDS[cls.verb] = cls

    def state_needs(self, needs: Needs) -> None:
        """Names what it will touch. The caller's own member is always locked."""

    @classmethod
    def load_for(cls, books: Books, requests: Sequence["Request"]) -> None:
        """Reads at once whatever else a run's commands of this kind need, into `books.kept`."""

    @abstractmethod
    def apply(self, books: Books) -> Result | None:
        """Changes the books, or raises a `Refusal`. Time and numbers come from `books` alone."""

    def note_refusal(self, books: Books, refusal: Refusal) -> None:
        """For a command whose refusals have a register."""


@dataclass(frozen=True)
class Request:
    command: Command
    caller: str  # a login, or `roles.SYSTEM`
    key: str = field(default_factory=lambda: uuid4().hex)

    def __post_init__(self) -> None:
        if not (0 < len(self.key) <= KEY_LENGTH and self.key.isprintable()):
            raise ValueError(f"A key is 1 to {KEY_LENGTH} printable characters.")


class Answer(NamedTuple):
    journal: int | None  # None if nothing was journalled
    result: Result
    refusal: Refusal | None = None
    is_repeat: bool = False

    def or_raise(self) -> Result:
        if self.refusal:
            raise self.refusal
        return self.result
