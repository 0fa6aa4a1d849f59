"""An account that is short is rolled over, and what is still missing is a debt (house rules 8)."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from django.db.models import Max

from clearing.commands import Books
from clearing.commands.margin_calls import enter_closing
from clearing.commands.notices import News, notify
from clearing.commands.path.ledger import Line, with_house
from clearing.commands.path.numbers import Series
from clearing.models import (
    Cause,
    Debt,
    Notice,
    Rollover,
    Session,
    SettlementAccount,
    Shortfall,
)
from clearing.models.letters import Topic
from clearing.queries import changes
from clearing.rules.accounts import Account
from clearing.rules.calendars import DAY, roll
from clearing.rules.money import RUB
from clearing.rules.portfolio import Book, Slot
from clearing.rules.rollovers import CLOSING_DAY, Roll, cover
from clearing.rules.wording import gettext_noop as _

PAGE = "/funding/"
SHORTFALL = News(
    Notice.Kind.SHORTFALL,
    _(
        "{account} was {missing} {asset} short on {date}, and the house carried it. That is short day {days} "
        "of the {last} in a row that bring mandatory closing. Pay in before its next settlement."
    ),
    _("{account} was {missing} {asset} short"),
    Topic.SHORTFALL,
    PAGE,
)
DEBT = News(
    Notice.Kind.DEBT,
    _("{account} has a debt of {missing} {asset}. It joins the next pool, with a penalty for each day that it stands."),
    _("{account} has a debt of {missing} {asset}"),
    Topic.SHORTFALL,
    PAGE,
)


def carry(books: Books, session: Session, account: Account, left: Mapping[str, Decimal], form: str) -> list[Line]:
    """The lines that bring what a level-1 account has `left` after settlement up to zero."""
    day = max(session.date, books.market.closed_date)  # a step that was held is carried from where the market is
    missing, rolls, debt = cover(books.published, day, left)
    _count_days(books, session, account, missing)
    lines: list[Line] = []
    for each in rolls:
        loan = Rollover.Loan.OF_ASSET if each.quantity > 0 else Rollover.Loan.OF_CASH
        lines += register_rollover(books, session, day, account, each, loan, form)
    if debt:
        Debt.objects.create(session=session, date=session.date, account_id=account.code, amount=debt)
        for book, amount in ((Book.COLLATERAL, debt), (Book.DEBT, -debt)):
            lines.append(Line(account, Slot(book, RUB), amount, Cause.DEBT, session.number))
        if debt != account.portfolio.debt:  # the late pool finds the evening's debt again
            notify(books, DEBT, account, RUB, debt)
    return lines


def register_rollover(
    books: Books, session: Session, day: date, account: Account, terms: Roll, loan: Rollover.Loan, form: str
) -> Iterator[Line]:
    """`form` is the account's choice, which holds for securities."""
    number = books.numbers.draw(Series.ROLLOVER)
    about = {"loan": loan, "form": form if terms.asset in books.published.securities else "", **terms._asdict()}
    Rollover.objects.create(number=number, session=session, date=day, account_id=account.code, **about)
    books.outbox.tell_members(changes.mention("rollover", number), account.member)
    far = books.market.open_pool(terms.far_date, books.published.lane_against_roubles(terms.asset))
    for slot, amount in (
        (Slot(Book.COLLATERAL, terms.asset), terms.quantity),
        (Slot(Book.COLLATERAL, RUB), terms.value),
        (Slot(Book.OBLIGATIONS, terms.asset, far), -terms.quantity),
        (Slot(Book.OBLIGATIONS, RUB, far), terms.far_value),
    ):
        yield from with_house(account, slot, amount, Cause.ROLLOVER, number)


def _count_days(books: Books, session: Session, account: Account, missing: Mapping[str, Decimal]) -> None:
    """A day that is caught up after downtime is not counted, since no one could pay in for it."""
    if not (missing or account.short_days):
        return
    past = Shortfall.objects.filter(account=account.code)
    today = dict(past.filter(date=session.date).values_list("asset", "days_running"))
    day_before = roll(session.date - DAY, [books.published.calendar(RUB)], -DAY)
    so_far = past.filter(date=day_before).aggregate(days=Max("days_running", default=0))["days"]
    days = max(so_far + (session.date >= books.today), 1, *today.values()) if missing else 0
    for asset, amount in missing.items():
        about = {"session": session, "date": session.date, "account_id": account.code}
        Shortfall.objects.create(asset=asset, missing=amount, days_running=days, **about)
        if asset not in today or not account.portfolio.debt:
            notify(books, SHORTFALL, account, asset, amount, date=session.date, days=days, last=CLOSING_DAY)
    # The count, and a closing that it brought, end once the house carries nothing for the account.
    is_carried = missing or today or session.asset or _is_rolled_over(account, session.date)
    was_in_closing = account.is_in_closing(books.now)
    if not is_carried:
        account.short_days = 0
    elif missing:
        account.short_days = max(days, account.short_days) if account.is_short_too_long else days
    SettlementAccount.objects.filter(code=account.code).update(short_days=account.short_days)
    if account.is_short_too_long and not was_in_closing:
        enter_closing(books, account, is_called=False)


def _is_rolled_over(account: Account, day: date) -> bool:
    its_own = Rollover.Loan.OF_ASSET, Rollover.Loan.OF_CASH
    return Rollover.objects.filter(account=account.code, far_date__gt=day, loan__in=its_own).exists()
