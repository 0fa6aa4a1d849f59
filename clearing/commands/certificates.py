"""General collateral: an account puts securities and cash into a pool, and holds certificates of 1 RUB for them."""

from collections.abc import Iterable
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
from clearing.rules.accounts import Account
from clearing.rules.certificates import cover_of, redeemable_on
from clearing.rules.full_cover import check_withdrawal_cover
from clearing.rules.money import ONE, ZERO, as_text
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
        if not published.is_priced(self.certificate) or published.risk(self.certificate).price != ONE:
            message, remedy = _("{code} is not priced at 1 RUB."), _("Ask the clearing house.")
            raise bad_terms(CLAUSE, message, remedy, code=self.certificate)
        lines = _hold(books, account, self.certificate, self.asset, self.amount)
        issued = _reissue(books, account, self.certificate)
        amount_to_take(books, account, self.asset, self.amount)
        books.post(lines)
        return {"issued": as_text(issued)}


class TakeFromPool(_OnPool):
    """Back into the collateral, which must hold the certificates that this redeems, and have no other use for them."""

    def apply(self, books: Books) -> Result:
        account = self._level_1(books)
        books.post(_hold(books, account, self.certificate, self.asset, -self.amount))
        if (redeemed := -_change_of_issue(books, account, self.certificate)) > 0:
            amount_to_take(books, account, self.certificate, redeemed)
            held = account.portfolio, account.orders.sums
            check_withdrawal_cover(books.today, account.code, self.certificate, *held, redeemed)
        return {"redeemed": as_text(-_reissue(books, account, self.certificate) + ZERO)}


def revalue_pools(books: Books, *selected: Q) -> None:
    """Certificates follow the value of what they stand for. The caller holds the locks of the accounts selected."""
    pairs: set[tuple[str, str]] = set()
    for model in (PoolHolding, CertificateIssue):
        pairs.update(model.objects.filter(*selected).values_list("account", "certificate"))
    books.load(Needs(accounts={account for account, _certificate in pairs}))
    for account, certificate in sorted(pairs):
        _reissue(books, books.lineage(account)[0], certificate)


def empty_pools(books: Books, accounts: Iterable[str]) -> None:
    """All that they have pooled becomes collateral, to be ported or closed out, and they owe their certificates."""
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


def _change_of_issue(books: Books, account: Account, certificate: str) -> Decimal:
    its_own = Q(account=account.code, certificate=certificate)
    holdings = dict(PoolHolding.objects.filter(its_own).values_list("asset", "held"))
    issued = CertificateIssue.objects.filter(its_own).values_list("issued", flat=True).first() or ZERO
    return cover_of(books.valuation.of(account.code).published, certificate, holdings) - issued


def _reissue(books: Books, account: Account, certificate: str) -> Decimal:
    """Certificates that it must give up and does not have free are owed for the day on which they come back."""
    if not (change := _change_of_issue(books, account, certificate)):
        return ZERO
    key = {"account_id": account.code, "certificate_id": certificate}
    issue, _is_new = CertificateIssue.objects.get_or_create({"issued": ZERO}, **key)
    issue.issued += change
    issue.save()
    CertificateIssue.objects.filter(issued=0, **key).delete()
    moves = [
        (None, Slot(Book.CERTIFICATES, certificate), -change),
        (account, Slot(Book.COLLATERAL, certificate), change),
    ]
    if change < 0 and (day := redeemable_on(books.today, account.portfolio, certificate, -change)):
        owed, liquidity = Slot(Book.OBLIGATIONS, certificate, books.market.open_pool(day, SECURITIES)), Book.LIQUIDITY
        moves[1:] = [(account, owed, change), (None, owed._replace(book=liquidity), -change)]
        moves.append((None, Slot(liquidity, certificate), change))
    books.post([Line(*move, Cause.POOL, None, certificate) for move in moves])
    books.outbox.tell_members(changes.mention("account", account.code), account.member)
    return change
