"""What a report is: its code, when it is made, its layout, and how its figures are read."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Any, NamedTuple

from clearing.commands import Books
from reports.queries.cut import Cut
from reports.rules.documents import Entry, Fact, Layout, Message, Table


class Occasion(StrEnum):
    MORNING = auto()  # mark to market
    PRELIMINARY = auto()
    NETTING = auto()
    SETTLEMENT = auto()
    NIGHT = auto()  # the late pool, which ends the day
    MONTH = auto()  # the first mark to market of the next


class Words(NamedTuple):
    """Marked for translation."""

    body: str
    note: str
    nothing: str


@dataclass(frozen=True)
class Body:
    """What a definition reads at a cut. The heading, and the facts and root that all reports have, are added to it."""

    entries: Callable[[], Iterator[Entry]]
    summary: Sequence[Table] = ()
    messages: Sequence[Message] = ()
    facts: Sequence[Fact] = ()
    root: Entry = field(default_factory=dict)
    picture: str = ""


@dataclass(frozen=True)
class Definition:
    code: str
    title: str  # marked for translation
    layout: Layout
    words: Words
    define: Callable[[Cut], Body]
    occasion: Occasion | None = None
    # It can be asked for, for any period and accounts; or, with `of_trade`, for one trade.
    on_request: bool = False
    of_trade: bool = False
    for_trading_members: bool = True  # cut down to their own levels (CR 19.6)
    # Whether its occasion brings it. By default it always does, if only to say that there is nothing.
    is_due: Callable[[Cut], bool] | None = None
    # What it needs from registers that keep no history, as JSON. It is taken when the report is ordered.
    capture: Callable[[Books, Cut], Any] | None = None
