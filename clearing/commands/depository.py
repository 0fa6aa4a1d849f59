"""Securities enter and leave by instructions to the depository, whose statements are set against the ledger."""

from typing import Annotated

from django.db.models import Q
from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.approvals import (
    ask_for_approval,
    countersign,
    need_account_of,
    needs_no_approval,
    save,
    sign_off,
)
from clearing.commands.collateral import level_1
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import (
    bad_terms,
    check_amount,
    check_no_certificate,
    check_security,
    find,
    not_open,
    own_account,
)
from clearing.commands.notices import News, notify
from clearing.commands.outgoing import amount_to_take
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Day, Figure, FullName, Name, Number, Terms
from clearing.commands.reminders import call_off_if_covered
from clearing.commands.t0 import line_on
from clearing.models import Cause, DepositoryInstruction, DepositoryStatement, Notice, Security, Stream
from clearing.models.depository import Position
from clearing.models.letters import Topic
from clearing.queries import changes
from clearing.queries.audit import AUDITS
from clearing.queries.comparing import Amounts, differences
from clearing.queries.depository import at_the_depository, audit_securities
from clearing.queries.instructions import check_may_leave, check_may_pay
from clearing.rules.money import accumulate, as_text
from clearing.rules.portfolio import Book, Slot
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

AUDITS.append(audit_securities)

CLAUSE = "OPS"
PAGE = "/depository/"
Direction = DepositoryInstruction.Direction
Status = DepositoryInstruction.Status
REJECTED = News(
    Notice.Kind.COLLATERAL,
    _("Nothing was delivered under instruction {number}, for {missing} {asset} on {account}. The reason: {reason}"),
    _("Depository instruction {number} was rejected"),
    page=PAGE,
)


class InstructDepository(Command):
    """Securities that are to leave are held back at once, and the instruction waits for a second person."""

    power = Power.MOVE_COLLATERAL

    account: CodeOf
    asset: CodeOf
    direction: Direction
    quantity: Figure
    depository_account: FullName
    position: Position = Position.COLLATERAL
    reference: Name = ""

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def apply(self, books: Books) -> Result:
        account = level_1(books, self.account)
        check_security(books, self.asset)
        check_no_certificate(books, self.asset)
        check_amount(books, self.asset, self.quantity)
        row = DepositoryInstruction(
            number=books.numbers.draw(Series.INSTRUCTION),
            at=books.now,
            account_id=self.account,
            asset_id=self.asset,
            entered_by=books.caller.login,
            status=Status.SENT,
            **self.model_dump(exclude={"account", "asset"}),
        )
        if self.direction == Direction.OUT:
            check_may_pay(books.members[account.member], account)
            if self.position == Position.COLLATERAL:
                amount_to_take(books, account, self.asset, self.quantity)
            _move(books, row, Book.IN_DELIVERY, -1)
            if not needs_no_approval(books):
                row.status = Status.WAITING
                subject = _("Approve instruction {number}: {amount} {asset} from {account}")
                body = _("{login} has asked for {amount} {asset} to go from {account} to {destination}.")
                destination = self.depository_account
                ask_for_approval(books, row, subject, body, page=PAGE, amount=self.quantity, destination=destination)
        save(books, row, "delivery")
        return {"delivery": row.number, "status": str(row.status)}


class _OnDelivery(Command):
    delivery: Number

    def state_needs(self, needs: Needs) -> None:
        need_account_of(needs, DepositoryInstruction, self.delivery)

    def _among(self, books: Books, *statuses: str) -> DepositoryInstruction:
        row = find(books, DepositoryInstruction, self.delivery)
        own_account(books, row.account_id)
        if row.status not in statuses:
            raise not_open(CLAUSE, _("Instruction {number} is not at that stage."), number=row.number)
        return row


class ApproveDelivery(_OnDelivery):
    """By anyone but whoever entered it."""

    power = Power.MOVE_COLLATERAL

    def apply(self, books: Books) -> None:
        row = self._among(books, Status.WAITING)
        account = own_account(books, row.account_id)
        check_may_pay(books.members[account.member], account)
        if row.position == Position.COLLATERAL:
            check_may_leave(books.present, account)
        countersign(books, row)
        row.status = Status.SENT
        save(books, row, "delivery")


class CancelDelivery(_OnDelivery):
    """Securities that are to leave can be kept back only until the instruction is approved."""

    power = Power.MOVE_COLLATERAL

    def apply(self, books: Books) -> None:
        row = self._among(books, *DepositoryInstruction.OPEN)
        _end(books, row if row.direction == Direction.IN else self._among(books, Status.WAITING), Status.CANCELLED)


class ConfirmDelivery(_OnDelivery):
    """The depository has made it."""

    power = Power.OPERATE

    def apply(self, books: Books) -> None:
        row = self._among(books, Status.SENT)
        if row.direction == Direction.IN:
            _move(books, row, Book.BANK, 1)
        else:
            sides = (Book.IN_DELIVERY, -row.quantity), (Book.BANK, row.quantity)
            books.post([Line(None, Slot(book, row.asset_id), each, Cause.DELIVERY, row.number) for book, each in sides])
        row.status = Status.DONE
        sign_off(books, row)
        save(books, row, "delivery")


class RejectDelivery(_OnDelivery):
    """What was held back returns to its position, and the member is told why."""

    power = Power.OPERATE

    reason: FullName

    def apply(self, books: Books) -> None:
        row = self._among(books, *DepositoryInstruction.OPEN)
        _end(books, row, Status.REJECTED, self.reason)
        account = own_account(books, row.account_id)
        notify(books, REJECTED, account, row.asset_id, row.quantity, number=str(row.number), reason=self.reason)


def cancel_deliveries(books: Books, selected: Q) -> None:
    for row in DepositoryInstruction.objects.filter(selected, status__in=DepositoryInstruction.OPEN).order_by("number"):
        _end(books, row, Status.CANCELLED)


def _end(books: Books, row: DepositoryInstruction, status: Status, reason: str = "") -> None:
    if row.direction == Direction.OUT:
        _move(books, row, Book.IN_DELIVERY, 1)
    row.status, row.reason = status, reason
    sign_off(books, row)
    save(books, row, "delivery")


def _move(books: Books, row: DepositoryInstruction, book: Book, sign: int) -> None:
    """From one of the house's books to the instruction's position or, with a sign of −1, back."""
    account, amount, about = own_account(books, row.account_id), sign * row.quantity, (Cause.DELIVERY, row.number)
    own = line_on(books, account, row.position, row.asset_id, amount, *about)
    books.post([own, Line(None, Slot(book, row.asset_id), -amount, *about)])
    if sign > 0:
        call_off_if_covered(books, account)


class StatedHolding(Terms):
    """`asset` is a security's code or its ISIN."""

    asset: CodeOf
    quantity: Annotated[Figure, Field(ge=0)]


class ReconcileDepository(Command):
    """Sets all that the depository held for the house at the end of a day against the ledger. It changes no holding.

    Several lines for one security, as of several partitions, are added up.
    """

    power = Power.OPERATE

    date: Day
    holdings: Annotated[tuple[StatedHolding, ...], Field(max_length=50_000)]

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def apply(self, books: Books) -> Result:
        if self.date > books.today:
            raise bad_terms(CLAUSE, _("{date} has yet to come."), _("Give the statement's date."), date=self.date)
        codes, stated = dict(Security.objects.exclude(isin="").values_list("isin", "asset")), Amounts()
        for each in self.holdings:
            accumulate(stated, (codes.get(each.asset, each.asset),), each.quantity)
        booked = {(asset,): quantity for asset, quantity in at_the_depository(self.date).items()}
        breaks = [
            {"asset": asset, "stated": as_text(theirs), "booked": as_text(ours)}
            for (asset,), theirs, ours in differences(stated, booked)
        ]
        about = {"journal": books.journal, "at": books.now, "login": books.caller.login}
        DepositoryStatement.objects.create(date=self.date, securities=len(stated), breaks=breaks, **about)
        close_matter(matter := f"depository {self.date}")
        if breaks:
            subject = _("The depository's statement for {date} differs from the ledger")
            body = _("Securities that differ: {count}. Find the cause, and enter the statement again.")
            kind = Notice.Kind.FAILURE
            write(
                books,
                None,
                Topic.NOTICE,
                matter,
                subject,
                body,
                page=PAGE,
                kind=kind,
                date=self.date,
                count=len(breaks),
            )
        books.outbox.tell(Stream.OPERATOR, changes.mention("depository_statement", books.journal))
        return {"breaks": breaks}
