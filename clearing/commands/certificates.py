"""General collateral: an account puts securities and cash into a pool, and holds certificates of 1 RUB for them."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Annotated

from django.db.models import Q
from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.collateral import level_1
from clearing.commands.lookups import bad_terms, check_amount, check_asset
from clearing.commands.outgoing import amount_to_take
from clearing.commands.path.ledger import Line
from clearing.commands.path.terms import CodeOf, Figure
from clearing.models import Cause, CertificateIssue, CertificatePool, PoolHolding
from clearing.queries import changes
from clearing.queries.audit import AUDITS
from clearing.queries.certificates import audit_pools
from clearing.rules.accounts import Account, check_not_in_closing
from clearing.rules.certificates import covers_of, redeemable_on
from clearing.rules.full_cover import check_withdrawal_cover
from clearing.rules.money import ZERO, accumulate, as_text
from clearing.rules.phrases import Value
from clearing.rules.pools import SECURITIES
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

AUDITS.append(audit_pools)

CLAUSE = "RM 6.2"


class SetPoolAssets(Command):
    """What may be put into a certificate's pool from now on. What is in it stays."""

    power = Power.OPERATE
    is_market_wide = True

    certificate: CodeOf
    assets: Annotated[tuple[CodeOf, ...], Field(max_length=5000)]

    def apply(self, books: Books) -> None:
        if self.certificate not in (certificates := books.published.certificates):
            message = _("{asset} is not a general collateral certificate.")
            raise bad_terms(CLAUSE, message, _("Check its code."), asset=self.certificate)
        for asset in self.assets:
            check_asset(books, asset)
            if asset in certificates:
                raise bad_terms(CLAUSE, _("{asset} is itself a certificate."), _("Leave it out."), asset=asset)
        CertificatePool.objects.update_or_create({"assets": sorted(set(self.assets))}, certificate_id=self.certificate)


class _OnPool(Command):
    power = Power.MOVE_COLLATERAL

    account: CodeOf
    certificate: CodeOf
    asset: CodeOf
    amount: Figure

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def _level_1(self, books: Books) -> Account:
        account = level_1(books, self.account)
        check_amount(books, self.asset, self.amount)
        return account


class AddToPool(_OnPool):
    """From the collateral, which gets certificates for its value after market risk. It passes a withdrawal's checks."""

    def apply(self, books: Books) -> Result:
        account, published = self._level_1(books), books.published
        if not CertificatePool.objects.filter(certificate=self.certificate, assets__contains=[self.asset]).exists():
            message, remedy = _("The pool of {code} does not take {asset}."), _("Choose an asset that it lists.")
            raise bad_terms(CLAUSE, message, remedy, code=self.certificate, asset=self.asset)
        if not published.is_priced(self.certificate):
            message, remedy = _("{code} is not priced at 1 RUB."), _("Ask the clearing house.")
            raise bad_terms(CLAUSE, message, remedy, code=self.certificate)
        check_not_in_closing(account, books.now)
        books.post(_hold(books, account, self.certificate, self.asset, self.amount))
        issued = _reissue(books, account)[self.certificate]
        amount_to_take(books, _with(account, self.asset, self.amount), self.asset, self.amount)
        return {"issued": as_text(issued)}


class TakeFromPool(_OnPool):
    """Back into the collateral, which must hold the certificates that this redeems, and have no other use for them."""

    def apply(self, books: Books) -> Result:
        account = self._level_1(books)
        books.post(_hold(books, account, self.certificate, self.asset, -self.amount))
        free = account.portfolio.copy()
        if (redeemed := -_reissue(books, account).get(self.certificate, ZERO)) > 0:
            check_withdrawal_cover(books.today, account.code, self.certificate, free, account.orders.sums, redeemed)
            amount_to_take(books, _with(account, self.certificate, redeemed), self.certificate, redeemed)
        return {"redeemed": as_text(redeemed + ZERO)}


def revalue_pools(books: Books, *selected: Q) -> None:
    """Certificates follow the value of what they stand for. The caller holds the locks of the accounts selected."""
    if not books.published.certificates:
        return
    codes: set[str] = set()
    for model in (PoolHolding, CertificateIssue):
        codes.update(model.objects.filter(*selected).values_list("account", flat=True))
    books.load(Needs(accounts=codes))
    for code in sorted(codes):
        _reissue(books, books.lineage(code)[0])


def empty_pools(books: Books, accounts: Iterable[str]) -> None:
    """All that they have pooled becomes collateral, to be closed or ported, and they owe their certificates."""
    theirs = Q(account__in=list(accounts))
    for row in list(PoolHolding.objects.filter(theirs)):
        books.post(_hold(books, books.lineage(row.account_id)[0], row.certificate_id, row.asset_id, -row.held))
    revalue_pools(books, theirs)


def _hold(books: Books, account: Account, certificate: str, asset: str, amount: Decimal) -> list[Line]:
    """Changes the register, and returns the entry."""
    key = {"account_id": account.code, "certificate_id": certificate, "asset_id": asset}
    if (held := PoolHolding.objects.filter(**key).values_list("held", flat=True).first() or ZERO) + amount < 0:
        message = _("{account} has {available} {asset} in that pool, which is less than {needed} {asset}.")
        values: dict[str, Value] = {"account": account.code, "asset": asset, "available": held, "needed": -amount}
        raise Refusal(Code.NOT_COVERED, CLAUSE, message, _("Take no more than it holds."), **values)
    PoolHolding.objects.filter(**key).delete()
    if held + amount:
        PoolHolding.objects.create(held=held + amount, **key)
    books.outbox.tell_members(changes.mention("account", account.code), account.member)
    about = Cause.POOL, None, certificate
    return [
        Line(account, Slot(Book.COLLATERAL, asset), -amount, *about),
        Line(None, Slot(Book.POOLED, asset), amount, *about),
    ]


def _with(account: Account, asset: str, amount: Decimal) -> Account:
    """As it would be with that much more collateral, to be checked for taking it out."""
    portfolio = account.portfolio.copy()
    accumulate(portfolio.balances, Slot(Book.COLLATERAL, asset), amount)
    return replace(account, portfolio=portfolio)


def _reissue(books: Books, account: Account) -> dict[str, Decimal]:
    """Returns by how much each of its issues has grown."""
    pools: dict[str, dict[str, Decimal]] = {}
    for row in PoolHolding.objects.filter(account=account.code):
        pools.setdefault(row.certificate_id, {})[row.asset_id] = row.held
    covers = covers_of(books.valuation.of(account.code).published, account.portfolio, pools)
    issues = {each.certificate_id: each for each in CertificateIssue.objects.filter(account=account.code)}
    grown = {}
    for code in sorted({*covers, *issues}):
        issue = issues.get(code) or CertificateIssue(account_id=account.code, certificate_id=code, issued=ZERO)
        grown[code] = covers.get(code, ZERO) - issue.issued
        if grown[code] or issue.owed:
            _change_issue(books, account, issue, grown[code])
    return grown


def _change_issue(books: Books, account: Account, issue: CertificateIssue, change: Decimal) -> None:
    """Certificates that it must give up and does not have free are owed for the day on which they come back.

    What it still owes from before is placed afresh, with this change.
    """
    code, moves, unowed = issue.certificate_id, dict[Slot, Decimal](), account.portfolio.copy()
    if issue.owed_on and issue.owed_on > books.market.closed_date:
        accumulate(moves, slot := _owed(books, code, issue.owed_on), issue.owed)
        accumulate(unowed.balances, slot, issue.owed)
    due = change - sum(moves.values())
    day = redeemable_on(books.today, unowed, code, -due) if due < 0 else None
    accumulate(moves, _owed(books, code, day) if day else Slot(Book.COLLATERAL, code), due)
    issue.issued, issue.owed, issue.owed_on = issue.issued + change, -due if day else ZERO, day
    issue.save()
    CertificateIssue.objects.filter(pk=issue.pk, issued=0, owed=0).delete()
    about = Cause.POOL, None, code
    lines = [Line(None, Slot(Book.CERTIFICATES, code), -change, *about)]
    for slot, amount in moves.items():
        lines.append(Line(account, slot, amount, *about))
        if slot.pool:  # the house advances them until then
            lines.append(Line(None, slot._replace(book=Book.LIQUIDITY), -amount, *about))
            lines.append(Line(None, Slot(Book.LIQUIDITY, code), amount, *about))
    books.post(lines)
    books.outbox.tell_members(changes.mention("account", account.code), account.member)


def _owed(books: Books, certificate: str, day: date) -> Slot:
    return Slot(Book.OBLIGATIONS, certificate, books.market.open_pool(day, SECURITIES))
