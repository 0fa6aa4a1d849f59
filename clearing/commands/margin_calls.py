"""A margin call is made, met, or runs into mandatory closing (CR 14.5; house rules 7)."""

from collections.abc import Iterable

from django.db.models import Q

from clearing.commands import Books, Command, Result
from clearing.commands.certificates import empty_pools
from clearing.commands.flags import Stop, stopped
from clearing.commands.letters import close_matter, write
from clearing.commands.notices import News, notify, tell_member_and_operator
from clearing.commands.orders import cancel, open_orders
from clearing.commands.path.books import call_met
from clearing.commands.path.numbers import Series
from clearing.models import (
    MarginCall,
    Notice,
    Order,
    Session,
    SettlementAccount,
)
from clearing.models.letters import Topic
from clearing.queries import changes
from clearing.queries.orders import under
from clearing.rules.accounts import Account
from clearing.rules.money import RUB
from clearing.rules.roles import Power
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _

PAGE = "/calls/"
CALL = News(
    Notice.Kind.MARGIN_CALL,
    _(
        "The Single Limit of {account} is {missing} {asset} below zero. Bring it to zero by {due}, Moscow time: "
        "pay in, transfer collateral, or close positions. Otherwise the account enters mandatory closing."
    ),
    _("Margin call on {account}: {missing} {asset} by {due}"),
    Topic.MARGIN_CALL,
    PAGE,
)
_CLOSING = _("{account} is in mandatory closing")
UNMET = News(
    Notice.Kind.CLOSING,
    _("{account} did not meet its margin call, and is in mandatory closing. It takes no offers until the call is met."),
    _CLOSING,
    Topic.MARGIN_CALL,
    PAGE,
)
THIRD_DAY = News(
    Notice.Kind.CLOSING,
    _(
        "{account} was short on a third Settlement Day running, and is in mandatory closing. "
        "It takes no offers until it has settled a day in full, with nothing rolled over."
    ),
    _CLOSING,
    Topic.SHORTFALL,
    PAGE,
)


def make_calls(books: Books, session: Session, accounts: Iterable[Account]) -> None:
    """An open call keeps its deadline. Neither a provider, which has a credit limit, nor a defaulter is called."""
    for account in accounts:
        books.revalue([account])
        limit = single_limit(books.valuation, account.portfolio).limit
        member = books.members[account.member]
        if limit >= 0 or account.call_due_at or member.is_provider or member.is_defaulted:
            continue
        day = books.published.good_day(books.today)  # no one can pay in on a day off
        account.call_due_at = due_at = books.published.timetable.deadline_of_call(books.now, day)
        SettlementAccount.objects.filter(code=account.code).update(call_due_at=due_at)
        number = books.numbers.draw(Series.MARGIN_CALL)
        terms = {"session": session, "at": books.now, "due_at": due_at, "amount": -limit}
        MarginCall.objects.create(number=number, account_id=account.code, **terms)
        notify(books, CALL, account, RUB, -limit, matter=_matter(number), deadline=due_at)
        _tell(books, account, number)


def _meet(books: Books, account: Account) -> None:
    call = end_call(books, account, MarginCall.Status.MET)
    subject, body = _("The margin call on {account} is met"), _("The Single Limit of {account} has reached zero.")
    write(
        books,
        account.member,
        Topic.MARGIN_CALL,
        f"met {call.number}",
        subject,
        body,
        page=PAGE,
        kind=Notice.Kind.CALL_MET,
        account=account.code,
    )


def end_call(books: Books, account: Account, status: MarginCall.Status) -> MarginCall:
    call = MarginCall.objects.get(account=account.code, met_at=None)
    call.status, call.met_at, account.call_due_at = status, books.now, None
    call.save(update_fields=["status", "met_at"])
    SettlementAccount.objects.filter(code=account.code).update(call_due_at=None)
    close_matter(_matter(call.number))
    _tell(books, account, call.number)
    return call


call_met.register(_meet)


class EnforceMarginCalls(Command):
    """Writes down what is already so: an account entered mandatory closing at its call's deadline."""

    power = Power.AUTOMATE
    is_market_wide = True

    def apply(self, books: Books) -> Result:
        overdue = MarginCall.objects.filter(status=MarginCall.Status.OPEN, due_at__lte=books.now).order_by("number")
        closing = []
        for call in overdue:
            [account] = books.lineage(call.account_id)
            # A new day alone moves forward prices, and may have met it.
            books.revalue([account])
            books.meet_calls()
            if account.call_due_at:
                MarginCall.objects.filter(number=call.number).update(status=MarginCall.Status.CLOSING)
                enter_closing(books, account, is_called=True)
                _tell(books, account, call.number)
                closing.append(account.code)
        return {"closing": closing}


def enter_closing(books: Books, account: Account, *, is_called: bool) -> None:
    news = UNMET if is_called else THIRD_DAY
    cancel(books, open_orders(books, under(account.code)), Order.Reason.CLOSING)
    stopped(books, Stop(Q(under(account.code, "trade_account__account"), member=account.member)))
    empty_pools(books, [account.code])  # so that what it has pooled can be closed
    notify(books, news, account)
    words = f"closing {account.code}", news.subject, news.text
    write(books, None, Topic.MARGIN_CALL, *words, page=PAGE, kind=news.kind, account=account.code)


def _matter(number: int) -> str:
    return f"margin_call {number}"


def _tell(books: Books, account: Account, number: int) -> None:
    tell_member_and_operator(books, account.member, changes.mention("margin_call", number))
