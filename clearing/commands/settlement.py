"""Moving Total Net Obligations into collateral (CR 16.5; house rules 8)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.db.models import Q, Sum

from clearing.commands import Books
from clearing.commands.netting import BooksDiffer, Family
from clearing.commands.path.ledger import Line
from clearing.commands.reminders import call_off
from clearing.commands.shortfalls import carry
from clearing.commands.t0 import draw_on_t0
from clearing.models import Balance, Cause, Contract, Debt, NetObligation, Posting, Session
from clearing.queries.pools import selecting, takings_in
from clearing.queries.sessions import totals_of
from clearing.rules.accounts import Account
from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.pools import Pool, Takings
from clearing.rules.portfolio import INCOME_BOOKS, Book, Slot
from clearing.rules.settlement import due, left_after, total_net


def settle(books: Books, session: Session, families: Sequence[Family]) -> None:
    """Each level-1 account settles whole, with the records under it. The house carries what it lacks."""
    takings_of = takings_in(session.netting)
    for row, account, accounts in families:
        takings, reported = takings_of(row), totals_of(session, books.caller).filter(account=row)
        totals = dict(reported.values_list("asset", "amount"))
        debts = Debt.objects.filter(account=row, netting=session.netting)
        repaid = debts.aggregate(total=Sum("amount", default=ZERO))["total"]
        owed = total_net(due(account.portfolio, takings))
        accumulate(owed, RUB, -repaid)
        if any(totals.get(asset, ZERO) != owed.get(asset, ZERO) for asset in {*totals, *owed}):
            raise BooksDiffer(f"What is due on {account.code} is not what its netting reported.")
        lines = [line for each in accounts for line in _into_collateral(session, each, takings)]
        for book, amount in ((Book.COLLATERAL, -repaid), (Book.DEBT, repaid)):
            lines.append(Line(account, Slot(book, RUB), amount, Cause.SETTLEMENT, session.number))
        debts.update(ended_at=books.now)
        reported.update(status=NetObligation.Status.SETTLED)
        draw_on_t0(books, account, row.from_t0, totals)
        # What carries it comes first, so that its statement shows the money before it is spent.
        books.post(carry(books, session, account, left_after(account.portfolio, totals), row.prolongation) + lines)
        _deliver_contracts(accounts, takings)
        if totals:
            call_off(account)


def _into_collateral(session: Session, account: Account, takings: Takings) -> Iterator[Line]:
    owed = due(account.portfolio, takings)
    moves = {slot: -amount for slot, amount in owed.items()}
    moves |= {Slot(Book.COLLATERAL, asset): amount for asset, amount in total_net(owed).items()}
    for slot, amount in moves.items():
        yield Line(account, slot, amount, Cause.SETTLEMENT, session.number)
        if account.level == 1:
            # The house pays and is paid through its liquidity, so it is flat whoever else has settled.
            yield Line(None, slot._replace(book=Book.LIQUIDITY), -amount, Cause.SETTLEMENT, session.number)


def _deliver_contracts(accounts: Sequence[Account], takings: Takings) -> None:
    held = Contract.objects.filter(account__in=[each.code for each in accounts], status=Contract.Status.OPEN)
    ripe = held.filter(settles_on__lte=takings.reach.last.date)
    delivered = [contract.pk for contract in ripe if takings.takes(contract.pool)]
    Contract.objects.filter(pk__in=delivered).update(status=Contract.Status.DELIVERED)


def collect_income(books: Books, session: Session) -> None:
    """The house settles last, like a member: then only what it has lent is left in its liquidity."""
    earned = Posting.objects.filter(selecting(Takings(session.reach)), account=None, book__in=INCOME_BOOKS)
    key = ("book", "asset", "value_date", "pool", "lane")
    lines = []
    for income, asset, day, pool, lane, total in earned.values_list(*key).annotate(Sum("amount")).order_by(*key):
        for book, sign in ((Book(income), 1), (Book.LIQUIDITY, -1)):
            for slot, amount in ((Slot(book, asset, Pool(day, pool, lane)), -total), (Slot(book, asset), total)):
                lines.append(Line(None, slot, sign * amount, Cause.SETTLEMENT, session.number))
    books.post(lines)


def check_flat(session: Session) -> None:
    """On each date that the session touched, members' obligations are exactly the house's claims."""
    members = Balance.objects.filter(account__level=1, book=Book.OBLIGATIONS, value_date__lte=session.date)
    dates = {session.previous_date, session.date, *members.values_list("value_date", flat=True).distinct()}
    house = Posting.objects.filter(~Q(book=Book.COLLATERAL), account=None, value_date__in=dates)
    totals: dict[tuple[str, object], Decimal] = {}
    for rows in (members, house):
        for asset, day, total in rows.values_list("asset", "value_date").annotate(total=Sum("amount")):
            accumulate(totals, (asset, day), total)
    for (asset, day), total in totals.items():
        raise BooksDiffer(f"The house is not flat: obligations for {day} sum to {total} {asset}.")
