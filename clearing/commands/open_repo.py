"""An open REPO stands in the books for one day at a time, since either side can end it then."""

from datetime import date

from clearing.commands import Books
from clearing.commands.postponing import move_trade
from clearing.commands.restating import Restatement
from clearing.models import Amendment, Trade
from clearing.models.orders import OF_REPO
from clearing.queries.open_repo import running_on
from clearing.rules.calendars import DAY, ValueDates
from clearing.rules.repo import last_day_of


def extend_open_repos(books: Books, day: date) -> None:
    """Past that day, before any of its pools is closed. The caller holds the market."""
    codes = [code for code, each in books.published.instruments.items() if each.is_open_repo]
    due = Trade.objects.filter(OF_REPO, instrument__in=codes, far_date__gt=books.market.closed_date, far_date__lte=day)
    running = running_on(books.published, found := list(due.order_by("number")))
    if trades := [each for each in found if each.number in running]:
        restatement = Restatement(books, trades)
        for trade in trades:
            if trade.far_date and not restatement.is_settled(trade, trade.far_date):
                move_trade(books, restatement, trade, extended(books, trade, day), Amendment.Kind.EXTENDED)
        restatement.commit()


def extended(books: Books, trade: Trade, day: date) -> ValueDates:
    published = books.published
    last = last_day_of(published, published.instruments[trade.instrument_id], trade.trade_date)
    return ValueDates(trade.near_date, min(published.good_day(max(day, trade.near_date) + DAY), last))
