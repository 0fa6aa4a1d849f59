"""The two layers of the waterfall that are the house's own money (house rules 9)."""

from decimal import Decimal
from typing import Literal

from clearing.commands import Books, Command, Result
from clearing.commands.fund_movements import check_no_default, fund_of, move_fund
from clearing.commands.lookups import check_amount
from clearing.commands.path.ledger import Line
from clearing.commands.path.terms import Figure, Name
from clearing.models import Cause, Default, Fund, Stream
from clearing.queries import changes
from clearing.rules.money import RUB
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _


class _Capital(Command):
    power = Power.OPERATE
    is_market_wide = True

    kind: Literal["dedicated_capital", "additional_capital"]
    amount: Figure
    reference: Name = ""

    def _move(self, books: Books, amount: Decimal) -> Result:
        line = move_fund(books, None, Fund.Kind(self.kind), amount, Cause.CAPITAL, self.reference)
        books.post([line, Line(None, Slot(Book.BANK, RUB), -amount, Cause.CAPITAL, line.source, self.reference)])
        books.outbox.tell(Stream.OPERATOR, changes.mention("fund", self.kind))
        return {"movement": line.source}


class AddCapital(_Capital):
    """The house's money has arrived at its clearing bank account."""

    def apply(self, books: Books) -> Result:
        check_amount(books, RUB, self.amount)
        return self._move(books, self.amount)


class TakeOutCapital(_Capital):
    """Not while a default is proposed or under way."""

    def apply(self, books: Books) -> Result:
        check_amount(books, RUB, self.amount)
        check_no_default(*Default.UNDER_WAY)
        if self.amount > (held := fund_of(None, Fund.Kind(self.kind)).held):
            message = _("This layer holds {available} RUB, which is less than {needed} RUB.")
            remedy = _("Take no more than it holds.")
            raise Refusal(Code.NOT_COVERED, "House rules 9", message, remedy, available=held, needed=self.amount)
        return self._move(books, -self.amount)
