"""A security that the house must deliver and lacks: it borrows, and then rolls its receivers over (house rules 8)."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from clearing.commands import Books, Command, Needs
from clearing.commands.collateral import level_1
from clearing.commands.lookups import check_amount, check_security
from clearing.commands.notices import News, notify
from clearing.commands.path.terms import CodeOf, Figure
from clearing.commands.shortfalls import PAGE, register_rollover
from clearing.models import Borrowing, Notice, Rollover, Session, SettlementAccount
from clearing.queries.ledger import overdraft
from clearing.queries.sessions import totals_of
from clearing.rules.money import ZERO
from clearing.rules.pro_rata import pro_rata
from clearing.rules.roles import THE_SYSTEM, Power
from clearing.rules.rollovers import roll_over
from clearing.rules.wording import gettext_noop as _

BORROWED = News(
    Notice.Kind.COLLATERAL,
    _("The clearing house has taken {missing} {asset} from {account} by a REPO, and gives it back on {date}."),
    _("The clearing house owes {account} {missing} {asset}"),
    page=PAGE,
)


class SetBorrowing(Command):
    """The house borrows the security first from the `lender`, a level-1 account that has agreed to it.

    Then it borrows up to `most` from outside, or any amount if that is left out.
    """

    power = Power.OPERATE
    is_market_wide = True

    asset: CodeOf
    most: Annotated[Figure, Field(ge=0)] | None = None
    lender: CodeOf = ""

    def apply(self, books: Books) -> None:
        check_security(books, self.asset)
        if self.most:
            check_amount(books, self.asset, self.most)
        lender = level_1(books, self.lender).code if self.lender else None
        Borrowing.objects.filter(asset=self.asset).delete()
        if lender or self.most is not None:
            Borrowing.objects.create(asset_id=self.asset, lender_id=lender, most=self.most)


def keep_within_limits(books: Books, session: Session) -> None:
    """Once every member has settled, since only then is it known what the house lacks."""
    totals = totals_of(session, THE_SYSTEM)
    limits = list(Borrowing.objects.filter(asset__in=totals.values("asset")))
    borrowed = overdraft(THE_SYSTEM) if limits else {}
    for limit in limits:
        asset = limit.asset_id
        if not (lacking := borrowed.get(asset)) or not books.published.is_priced(asset):
            continue
        if limit.lender_id:
            lacking -= _take(books, session, asset, lacking, {limit.lender_id: lacking}, Rollover.Loan.FROM_LENDER)
        if limit.most is not None and lacking > limit.most:
            claims = dict(totals.filter(asset=asset, amount__gt=0).order_by("account").values_list("account", "amount"))
            _take(books, session, asset, lacking - limit.most, claims, Rollover.Loan.FROM_RECEIVER)


def _take(
    books: Books, session: Session, asset: str, wanted: Decimal, most: Mapping[str, Decimal], loan: Rollover.Loan
) -> Decimal:
    """Pro rata, and no more than each account holds. Returns what was taken."""
    books.load(Needs(accounts=set(most)))
    accounts = {code: books.lineage(code)[0] for code in most}
    weights = {code: min(most[code], each.portfolio.collateral(asset)) for code, each in accounts.items()}
    if not (taken := min(wanted, sum(weights.values(), ZERO))):
        return ZERO
    day = max(session.date, books.market.closed_date)
    forms = dict(SettlementAccount.objects.filter(code__in=most).values_list("code", "prolongation"))
    for code, share in pro_rata(taken, weights, books.published.decimals[asset]).items():
        if share:
            terms = roll_over(books.published, day, asset, -share, asset)
            books.post(list(register_rollover(books, session, day, accounts[code], terms, loan, forms[code])))
            notify(books, BORROWED, accounts[code], asset, share, date=terms.far_date)
    return taken
