"""The one way in which money enters or leaves a fund."""

from decimal import Decimal

from clearing.commands import Books
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.models import Cause, Default, Fund, FundMovement
from clearing.queries.audit import AUDITS
from clearing.queries.audit_of_funds import audit_funds
from clearing.rules.money import RUB
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

AUDITS.append(audit_funds)


def fund_of(member: str | None, kind: Fund.Kind) -> Fund:
    return Fund.objects.get_or_create(key=Fund.key_of(member, kind), member_id=member, kind=kind)[0]


def check_no_default(*statuses: Default.Status) -> None:
    """What stands against a default does not run from it."""
    if Default.objects.filter(status__in=statuses).exists():
        message, remedy = _("A default is under way, and may draw on this money."), _("Wait until its loss is met.")
        raise Refusal(Code.IN_USE, "House rules 9", message, remedy)


def move_fund(
    books: Books, member: str | None, kind: Fund.Kind, amount: Decimal, cause: Cause, reference: str = ""
) -> Line:
    """Plus is into the fund. The caller posts the line, with its other side."""
    fund = fund_of(member, kind)
    fund.held += amount
    fund.save(update_fields=["held"])
    number = books.numbers.draw(Series.FUND_MOVEMENT)
    FundMovement.objects.create(
        number=number, at=books.now, fund=fund, cause=cause, amount=amount, held=fund.held, reference=reference
    )
    return Line(None, Slot(Book(kind), RUB), amount, cause, number, reference)
