"""The books as one caller sees them at one moment, with what its tables share."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q, QuerySet

from clearing.models import Amendment, Event, Session, SettlementAccount, Stream, Trade, TradeAccount
from clearing.queries.accounts import load_accounts
from clearing.queries.changes import Change
from clearing.queries.market import Present, one_view, present
from clearing.queries.scope import Row, visible
from clearing.rules.accounts import Account
from clearing.rules.calendars import MOSCOW
from clearing.rules.pools import GENERAL, SECURITIES_LANES
from clearing.rules.roles import STRANGER, Caller
from portal.api.horizon import horizon
from portal.bridge.boards import Catalogue, catalogue_of
from portal.live.events import last_numbers


class Tape(NamedTuple):
    """How far everyone's trades and their amendments can be read without leaving a hole."""

    trades: int = 0
    amendments: int = 0


@dataclass
class Sight:
    caller: Caller
    present: Present
    tape: Tape = field(default_factory=Tape)
    only: Collection[str] | None = None  # the settlement accounts to read, if not all
    _changes: dict[tuple[int, int], list[Change]] = field(default_factory=dict)

    @property
    def member(self) -> Caller:
        """Trading is kept off the operator's stream, so the house is shown only what is public."""
        return STRANGER if self.caller.is_house else self.caller

    @property
    def firm(self) -> str:
        return self.caller.member or ""

    @property
    def today(self) -> date:
        return self.present.today

    @property
    def midnight(self) -> datetime:
        return datetime.combine(self.today, time.min, MOSCOW)

    @property
    def catalogue(self) -> Catalogue:
        return catalogue_of(self.present.valuation)

    def own(self, register: type[Row]) -> QuerySet[Row]:
        return visible(register, self.member)

    def of_accounts(self, register: type[Row], link: str = "account") -> QuerySet[Row]:
        rows = self.own(register)
        return rows if self.only is None else rows.filter(**{f"{link}__in": self.only})

    @cached_property
    def registers(self) -> dict[str, SettlementAccount]:
        return {each.code: each for each in self.of_accounts(SettlementAccount, "code")}

    @cached_property
    def accounts(self) -> list[Account]:
        loaded = load_accounts(self.present, self.registers)
        return [loaded[code] for code in self.registers]

    @cached_property
    def trade_accounts(self) -> dict[str, list[TradeAccount]]:
        found: dict[str, list[TradeAccount]] = {code: [] for code in self.registers}
        for each in self.of_accounts(TradeAccount):
            found[each.account_id].append(each)
        return found

    def trading_accounts(self, account: str) -> list[str]:
        """Under which a settlement account's figures are shown: its trade accounts or, with none, itself."""
        return [each.code for each in self.trade_accounts[account]] or [account]

    @property
    def settlements(self) -> QuerySet[Session]:
        """Today's finished sessions that took trades in securities."""
        settles = Q(kind__in=(Session.Kind.SETTLEMENT, Session.Kind.BOTH), asset__in=(GENERAL, *SECURITIES_LANES))
        return visible(Session, self.caller).filter(settles, account=None, finished_at__gte=self.midnight)

    @cached_property
    def last_event(self) -> int:
        stream = Stream.of_member(self.firm)
        return last_numbers([stream])[stream]

    def changes(self, after: int, until: int) -> list[Change]:
        """They are not cut to the caller's reach: they only say what to read again, through the gate."""
        if until > after and (after, until) not in self._changes:
            events = Event.objects.filter(stream=Stream.of_member(self.firm), number__gt=after, number__lte=until)
            self._changes[after, until] = [
                each for of_one in events.values_list("changes", flat=True) for each in of_one
            ]
        return self._changes.get((after, until), [])


@contextmanager
def looking(caller: Caller, *, at_tape: bool) -> Iterator[Sight]:
    tape = Tape(horizon(Trade), horizon(Amendment)) if at_tape else Tape()
    with one_view():
        yield Sight(caller, present(), tape)
