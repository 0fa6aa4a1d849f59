"""A netting that finds an account short says so while there is still time to pay in (CR 19.1)."""

from collections.abc import Mapping
from decimal import Decimal

from clearing.commands import Books
from clearing.commands.letters import close_matter, write
from clearing.models import Notice, Session
from clearing.models.letters import Topic
from clearing.queries.pools import BEGINNING
from clearing.queries.t0 import expected_from_t0
from clearing.queries.timetable import settlement_after
from clearing.rules.accounts import Account
from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.payment_references import payment_reference
from clearing.rules.phrases import Amount, Listed
from clearing.rules.pools import Reach, Takings
from clearing.rules.settlement import due, left_after, total_net
from clearing.rules.wording import gettext_noop as _


def ask_to_pay(books: Books, netting: Session, account: Account, totals: Mapping[str, Decimal]) -> None:
    """One that is run late, after its settlement's time, has nothing to ask."""
    call_off(account)
    left, deadline = _left_with_t0(books, account, totals), settlement_after(books.published, netting)
    places = books.published.decimals
    missing = [Amount(-held, places[asset], asset) for asset, held in sorted(left.items()) if held < 0]
    if missing and deadline > books.now:
        write(
            books,
            account.member,
            Topic.SHORTFALL,
            _matter(account),
            _("Pay {missing} into {account} by {due}"),
            _(
                "Netting finds {account} short of {missing}. Pay it in by {due}, Moscow time, with the reference "
                "{reference}. What is missing then is rolled over, at the house's rates."
            ),
            page="/funding/",
            kind=Notice.Kind.TO_PAY,
            deadline=deadline,
            account=account.code,
            missing=Listed(missing, "; "),
            due=deadline,
            reference=payment_reference(account.code),
        )


def call_off_if_covered(books: Books, account: Account) -> None:
    """After money has come in. It asks the database nothing unless the account has something due by today."""
    netted, today = books.market.last_closed_pool, books.market.open_pool(books.today)
    owed = (due(account.portfolio, Takings(Reach(BEGINNING, last))) for last in (netted, today))
    totals = total_net(next(filter(None, owed), {}))
    accumulate(totals, RUB, -account.portfolio.debt)
    if totals and min(_left_with_t0(books, account, totals).values()) >= 0:
        call_off(account)


def call_off(account: Account) -> None:
    close_matter(_matter(account))


def _left_with_t0(books: Books, account: Account, totals: Mapping[str, Decimal]) -> dict[str, Decimal]:
    left = dict(left_after(account.portfolio, totals))
    if any(held < 0 for held in left.values()):
        for asset, amount in expected_from_t0(books.valuation, account, totals).items():
            left[asset] = left.get(asset, ZERO) + amount
    return left


def _matter(account: Account) -> str:
    return f"to_pay {account.code}"
