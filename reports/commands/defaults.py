"""A statement for each member that a default, or a recovery from it, has touched."""

from clearing.commands import Books
from clearing.commands.defaults import default_reckoned
from clearing.models import Default, SettlementAccount
from reports.commands.ordering import order, snapshot_of
from reports.definitions.kinds.default import CODE, capture
from reports.models import Report
from reports.queries.cut import Marks, marks_of, reader_of


def order_statements(books: Books, default: Default, members: list[str]) -> None:
    order(books, [_statement(books, default, member) for member in members])


def _statement(books: Books, default: Default, member: str) -> Report:
    accounts = list(SettlementAccount.objects.filter(member=member, level=1))
    snapshot = snapshot_of(books, member, accounts, Marks(), marks_of([member], books.journal))
    return Report(
        kind=CODE,
        member_id=member,
        date_from=books.today,
        date=books.today,
        at=books.now,
        journal=books.journal,
        accounts=[account.code for account in accounts],
        snapshot=snapshot | {"captured": capture(default, reader_of(member))},
    )


default_reckoned.register(order_statements)
