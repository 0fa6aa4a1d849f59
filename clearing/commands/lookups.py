"""Finding what a command names. Another member's account is answered exactly as one that does not exist."""

from decimal import Decimal
from typing import TypeVar

from clearing.commands.path.books import Books
from clearing.models import Member, Session
from clearing.models.base import Register
from clearing.queries.scope import visible
from clearing.queries.veiling import NO_SUCH_ACCOUNT
from clearing.rules.accounts import LOWEST_LEVEL, Account, Level
from clearing.rules.money import fits
from clearing.rules.phrases import Value
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Caller
from clearing.rules.wording import gettext_noop as _

Row = TypeVar("Row", bound=Register)


def bad_terms(clause: str, message: str, remedy: str, /, **values: Value) -> Refusal:
    return Refusal(Code.BAD_TERMS, clause, message, remedy, **values)


def not_found(code: str | int) -> Refusal:
    return Refusal(Code.NOT_FOUND, "CR 3.1", _("The register has no {code}."), _("Check it."), code=code)


def find(books: Books, model: type[Row], code: str | int) -> Row:
    if (row := visible(model, books.caller).filter(pk=code).first()) is None:
        books.hold(None)
        raise not_found(code)
    return row


def check_new(model: type[Register], code: str) -> None:
    """Codes that differ only in case would be mistaken for each other."""
    if model._default_manager.filter(pk__iexact=code).exists():
        raise Refusal(Code.ALREADY_EXISTS, "CR 3.1", _("{code} is taken."), _("Choose another code."), code=code)


def check_prefix(books: Books, code: str, prefix: str) -> None:
    """A member names things within its own prefix, so that trying a code tells it nothing of others'."""
    if not books.caller.is_house and not code.startswith(prefix):
        raise bad_terms(
            "CR 6.1", _("{code} is not your code to give."), _("Begin it with {prefix}"), code=code, prefix=prefix
        )


def own_account(books: Books, code: str) -> Account:
    account = books.account(code)
    if account is None or not is_own(books, account):
        raise _not_yours(code)
    return account


def own_levels(books: Books, code: str, sender: Caller | None = None) -> list[Level]:
    levels = books.levels(code)
    if not levels or not is_own(books, levels[0].account, sender):
        raise _not_yours(code)
    return levels


def is_own(books: Books, account: Account, sender: Caller | None = None) -> bool:
    caller = sender or books.caller
    return caller.acts_for(account.member, account.trading_member) and (
        not caller.accounts or caller.reaches(each.code for each in books.lineage(account.code))
    )


def check_whole_member(books: Books) -> None:
    """For what bears on all the member's accounts."""
    if books.caller.is_limited:
        message = _("This bears on the whole member, and your login is limited to some accounts.")
        raise Refusal(Code.NOT_ADMITTED, "TR 1.22.2", message, _("Ask a colleague who sees every account."))


def check_sees_above(books: Books, account: Account) -> None:
    """What an account may use of its parent's limit is set from above: a login that is limited to it loosens none."""
    if books.caller.is_limited and account.parent and not is_own(books, books.lineage(account.parent)[0]):
        message = _("This is set for {account} from the account above, which your login does not see.")
        remedy = _("Ask a colleague who sees every account.")
        raise Refusal(Code.NOT_ADMITTED, "TR 1.22.2", message, remedy, account=account.code)


def check_runs(books: Books, account: Account, level: int) -> None:
    """A trading member sees its level 2, but runs only level 3 (CR 6.3, 6.4)."""
    if level < LOWEST_LEVEL and not books.caller.acts_for(account.member):
        message, remedy = _("Level 2 is kept by your clearing member."), _("Ask {member} to do it.")
        raise Refusal(Code.NOT_ADMITTED, "CR 6.3", message, remedy, member=account.member)


def not_open(clause: str, message: str, /, **values: int | str) -> Refusal:
    return Refusal(Code.NOT_OPEN, clause, message, _("There is nothing more to do."), **values)


def still_running(session: Session) -> Refusal:
    message, remedy = _("Session {session} has not finished."), _("Wait for it, or resume it if it failed.")
    return Refusal(Code.SESSION_RUNNING, "CR 16.3", message, remedy, session=session.number)


def check_admitted(member: Member) -> None:
    if not member.is_admitted:
        message, remedy = _("{member} is not admitted to clearing."), _("Ask the clearing house to admit it.")
        raise Refusal(Code.NOT_ADMITTED, "CR 4.8, 5.1", message, remedy, member=member.code)


def check_asset(books: Books, asset: str) -> None:
    if asset not in books.published.decimals:
        raise bad_terms("CR 9.1", _("There is no asset {asset}."), _("Use a listed asset's code."), asset=asset)


def check_no_security(books: Books, asset: str, remedy: str) -> None:
    check_asset(books, asset)
    if asset in books.published.securities:
        raise bad_terms("CR 9.1", _("{asset} is a security, not a currency or a metal."), remedy, asset=asset)


def check_security(books: Books, asset: str) -> None:
    check_asset(books, asset)
    if asset not in books.published.securities:
        raise bad_terms("CR 9.1", _("{asset} is not a security."), _("Check its code."), asset=asset)


def check_no_certificate(books: Books, asset: str) -> None:
    if asset in books.published.certificates:
        message = _("{asset} is a certificate, which is issued and redeemed only against its pool.")
        raise bad_terms("RM 6.2", message, _("Add to the pool, or take from it."), asset=asset)


def check_is_banked(books: Books, asset: str) -> None:
    check_no_security(books, asset, _("No bank holds it. Instruct the depository instead."))


def check_amount(books: Books, asset: str, amount: Decimal) -> None:
    check_asset(books, asset)
    places = books.published.decimals[asset]
    if amount <= 0 or not fits(amount, places):
        message, remedy = (_("{amount} is not an amount of {asset}."), _("Give more than zero, to {places} decimals."))
        raise bad_terms("House rules 1", message, remedy, amount=amount, asset=asset, places=places)


def _not_yours(code: str) -> Refusal:
    return Refusal(Code.NOT_ADMITTED, "CR 10.7", NO_SUCH_ACCOUNT, _("Use one of your own accounts."), account=code)
