"""What a transaction is: its fields, the one command that they stand for, and its answer."""

from abc import abstractmethod
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from django.utils.translation import gettext as _

from clearing.commands import Command, Result
from clearing.commands.lookups import not_found
from clearing.models import JournalEntry
from clearing.queries.market import Present
from clearing.queries.scope import Row, visible
from clearing.rules.calendars import business_date
from clearing.rules.instruments import Specification
from clearing.rules.roles import Caller, Power
from portal.bridge.boards import NEGOTIATED, NEGOTIATED_REPO, catalogue_of
from portal.bridge.fields import Fields, wrong


@dataclass
class Sender:
    caller: Caller
    present: Present
    key: str

    def find(self, register: type[Row], code: str | int) -> Row:
        if (row := visible(register, self.caller).filter(pk=code).first()) is None:
            raise not_found(code)
        return row

    @cached_property
    def day(self) -> date:
        """That of the key's first use, so that a repeat is the same command."""
        first = JournalEntry.objects.filter(caller=self.caller.login, key=self.key).values_list("at", flat=True)
        return business_date(first.first() or self.present.now)

    def instruments(
        self, board: str, seccode: str, code: str = "", days: int | None = None, *, is_open: bool = False
    ) -> list[Specification]:
        day = self.present.today if days is None else self.day
        return catalogue_of(self.present.reference.valuation(day)).find(board, seccode, code, days, is_open=is_open)

    def book(self, board: str, seccode: str, *, is_repo: bool | None = None) -> Specification:
        """Of a REPO, of spot, or with None of either."""
        if board in (NEGOTIATED, NEGOTIATED_REPO):
            raise wrong("SECBOARD", _("this board has no order book"))
        [instrument] = self.instruments(board, seccode)
        if is_repo not in (None, instrument.is_repo):
            raise wrong("SECBOARD", _("this board takes {name}").format(name="ORDER" if is_repo else "CCP_REPO_ORDER"))
        return instrument

    def check_firm(self, field: str, given: str) -> None:
        if given and given != self.caller.member:
            raise wrong(field, _("give your own firm, or leave it blank"))


class Transaction(Fields):
    name: ClassVar[str]
    power: ClassVar[Power] = Power.TRADE  # that of its command

    @abstractmethod
    def command(self, sender: Sender) -> Command:
        """The same fields must give the same command, whatever has happened since: its key may be sent again."""

    def answer(self, result: Result) -> dict[str, Any]:
        return {}
