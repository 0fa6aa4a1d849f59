"""Warning a member, and the operator with it."""

from decimal import Decimal

from clearing.commands import Books
from clearing.commands.path.numbers import Series
from clearing.models import Notice, Stream
from clearing.queries import changes
from clearing.rules.accounts import Account


def warn(books: Books, kind: Notice.Kind, account: Account, asset: str, missing: Decimal) -> None:
    number = books.numbers.draw(Series.NOTICE)
    books.add(Notice(number=number, at=books.now, kind=kind, account_id=account.code, asset=asset, missing=missing))
    tell_member_and_operator(books, account.member, changes.mention("notice", number))


def tell_member_and_operator(books: Books, member: str, change: changes.Change) -> None:
    books.outbox.tell_members(change, member)
    books.outbox.tell(Stream.OPERATOR, change)
