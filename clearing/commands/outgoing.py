"""An instruction's way through the ledger: out of collateral at entry, then on to its destination, or back."""

from decimal import Decimal

from django.db.models import Q

from clearing.commands import Books
from clearing.commands.approvals import RETURNS_PAGE, save, sign_off
from clearing.commands.letters import write
from clearing.commands.lookups import own_account
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.commands.reminders import call_off_if_covered
from clearing.models import Notice, Order
from clearing.models.instructions import Instruction
from clearing.models.letters import Topic
from clearing.queries.audit import AUDITS
from clearing.queries.instruction_audit import audit_instructions
from clearing.queries.instructions import check_may_pay, cut_offs, overdue, prohibits_short_sales
from clearing.queries.orders import under
from clearing.rules.accounts import Account, check_withdrawal
from clearing.rules.full_cover import check_withdrawal_cover
from clearing.rules.money import RUB, ZERO
from clearing.rules.portfolio import Book, Slot
from clearing.rules.returns import most_to_take
from clearing.rules.wording import gettext_noop as _

Status = Instruction.Status

AUDITS.append(audit_instructions)


def page_of(row: Instruction) -> str:
    return f"{RETURNS_PAGE}{row.number}/"


def amount_to_take(
    books: Books, account: Account, asset: str, amount: Decimal | None, leave: Decimal = ZERO
) -> Decimal:
    """The amount, once it has passed the withdrawal checks; with none given, the most that does."""
    check_may_pay(books.members[account.member], account)
    no_short_sales = prohibits_short_sales(account.code)
    if amount is None:
        amount = most_to_take(books.valuation, account, asset, no_short_sales=no_short_sales, leave=leave)
    else:
        check_withdrawal(books.valuation, account, asset, amount, no_short_sales=no_short_sales)
    if _has_prefunded(books, account, asset):
        check_withdrawal_cover(books.today, account.code, asset, account.portfolio, account.orders.sums, amount)
    return amount


def _has_prefunded(books: Books, account: Account, asset: str) -> bool:
    """Whether it has an open order or a trade today that it had to cover in full, as a deposit is."""
    listed = books.published.instruments.values()
    codes = [each.code for each in listed if each.is_prefunded and asset in (each.base, each.quote)]
    live = Q(status=Order.Status.OPEN) | Q(filled__gt=0)
    covered = Q(instrument__in=codes, trade_date=books.today)
    if asset == RUB and any(each.is_repo and each.base in books.published.certificates for each in listed):
        covered |= Q(is_deposit=True, near_date__gte=books.today)
    return Order.objects.filter(under(account.code), live, covered).exists()


def reserve(books: Books, row: Instruction) -> None:
    """Numbers a new instruction, and takes its amount out of the collateral."""
    row.number, row.at = books.numbers.draw(Series.INSTRUCTION), books.now
    row.cut_off = cut_offs(books.present)[row.asset_id].next_at
    row.value_date = row.cut_off.date()
    move(books, row, own_account(books, row.account_id), Book.OUTGOING)
    save(books, row, "instruction")


def give_back(books: Books, row: Instruction, status: Instruction.Status, reason: str = "") -> None:
    source = Book.BANK if row.status == Status.SENT else Book.OUTGOING
    move(books, row, source, own_account(books, row.account_id))
    row.status, row.reason = status, reason
    sign_off(books, row)
    save(books, row, "instruction")


def move(books: Books, row: Instruction, source: Account | Book, target: Account | Book) -> None:
    """Each end is an account's collateral, or a book of the house's."""

    def line(end: Account | Book, amount: Decimal) -> Line:
        account, book = (None, end) if isinstance(end, Book) else (end, Book.COLLATERAL)
        return Line(account, Slot(book, row.asset_id), amount, row.cause, row.number, row.reference)

    books.post([line(source, -row.amount), line(target, row.amount)])
    if isinstance(target, Account):
        call_off_if_covered(books, target)


def lapse_overdue(books: Books, member: str) -> None:
    """Gives back what was not approved by its cut-off."""
    for row in Instruction.objects.filter(overdue(books.now), account__member=member).order_by("number"):
        give_back(books, row, Status.LAPSED)
        row.ended_at, row.ended_by = row.cut_off, ""
        row.save(update_fields=["ended_at", "ended_by"])
        body = _("No one approved it by its cut-off, so {amount} {asset} is back on {account}.")
        write_of(books, row, _("Instruction {number} has lapsed"), body)


def write_of(books: Books, row: Instruction, subject: str, body: str) -> None:
    """Tells the member of an end that it did not choose."""
    write(
        books,
        own_account(books, row.account_id).member,
        Topic.NOTICE,
        f"instruction {row.number}",
        subject,
        body,
        page=page_of(row),
        kind=Notice.Kind.COLLATERAL,
        number=row.number,
        account=row.account_id,
        to_account=row.to_account_id,
        asset=row.asset_id,
        amount=row.amount,
        reason=row.reason,
    )
