"""Real collateral on level 1, and the member's allocations to levels 2 and 3 (house rules 2 and 6)."""

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.credits import credit, post_credit
from clearing.commands.lookups import (
    bad_terms,
    check_amount,
    check_is_banked,
    check_no_certificate,
    check_runs,
    check_sees_above,
    find,
    own_account,
)
from clearing.commands.notices import tell_member_and_operator
from clearing.commands.outgoing import amount_to_take
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Name, Number
from clearing.models import Cause, Payment, Stream
from clearing.queries import changes
from clearing.rules.accounts import Account, check_held, check_usable
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _


class _Movement(Command):
    account: CodeOf
    asset: CodeOf
    amount: Figure
    reference: Name = ""

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def _level_1(self, books: Books) -> Account:
        account = level_1(books, self.account)
        check_amount(books, self.asset, self.amount)
        check_no_certificate(books, self.asset)
        return account


class Deposit(_Movement):
    """The operator credits what has arrived at the house's bank or, for a security, at its depository."""

    power = Power.OPERATE
    is_set_based = True

    def apply(self, books: Books) -> Result:
        return {"payment": credit(books, self._level_1(books), self.asset, self.amount, self.reference).number}


class Withdraw(_Movement):
    """A scenario's short way to pay out: no bank details, no second person and no file. People enter a return."""

    power = Power.AUTOMATE

    def apply(self, books: Books) -> None:
        account = self._level_1(books)
        amount_to_take(books, account, self.asset, self.amount)
        cause = Cause.WITHDRAWAL, None, self.reference
        books.post(
            [
                Line(account, Slot(Book.COLLATERAL, self.asset), -self.amount, *cause),
                Line(None, Slot(Book.BANK, self.asset), self.amount, *cause),
            ]
        )
        books.outbox.tell(Stream.OPERATOR, changes.mention("withdrawal", books.journal))


class Allocate(_Movement):
    """A signed change to the collateral recorded on one account of level 2 or 3, and on no other."""

    power = Power.MOVE_COLLATERAL
    is_set_based = True

    def apply(self, books: Books) -> None:
        slot = Slot(Book.COLLATERAL, self.asset)
        books.post([Line(self.check(books), slot, self.amount, Cause.ALLOCATION, reference=self.reference)])

    def check(self, books: Books) -> Account:
        account = own_account(books, self.account)
        check_usable(account.code, (), account.is_closed)
        check_runs(books, account, account.level)
        check_sees_above(books, account)
        if account.level == 1:
            message, remedy = _("{account} holds real collateral."), _("Allocate to level 2 or 3.")
            raise bad_terms("House rules 2", message, remedy, account=account.code)
        check_amount(books, self.asset, abs(self.amount))
        if self.amount < 0:
            check_held(account, self.asset, -self.amount)
        return account


class AnnouncePayment(_Movement):
    """Tells the operator what to expect. It changes no limit."""

    power = Power.MOVE_COLLATERAL

    def apply(self, books: Books) -> Result:
        account = self._level_1(books)
        check_is_banked(books, self.asset)
        payment = Payment.objects.create(
            number=books.numbers.draw(Series.PAYMENT),
            at=books.now,
            login=books.caller.login,
            account_id=self.account,
            asset_id=self.asset,
            amount=self.amount,
            reference=self.reference,
        )
        tell_member_and_operator(books, account.member, changes.mention("payment", payment.number))
        return {"payment": payment.number}


class _AnswerPayment(Command):
    power = Power.OPERATE

    payment: Number

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.update(Payment.objects.filter(number=self.payment).values_list("account", flat=True))

    def _end(self, books: Books, status: Payment.Status) -> tuple[Payment, Account]:
        payment = find(books, Payment, self.payment)
        account = own_account(books, payment.account_id)
        if payment.status != Payment.Status.ANNOUNCED:
            message, remedy = _("Payment {payment} has been dealt with."), _("There is nothing more to do.")
            raise Refusal(Code.NOT_OPEN, "House rules 2", message, remedy, payment=payment.number)
        payment.status = status
        payment.save(update_fields=["status"])
        tell_member_and_operator(books, account.member, changes.mention("payment", payment.number))
        return payment, account


class CreditPayment(_AnswerPayment):
    """The announced payment has arrived, as announced."""

    def apply(self, books: Books) -> None:
        payment, account = self._end(books, Payment.Status.CREDITED)
        check_usable(account.code, (), account.is_closed)
        post_credit(books, account, payment)


class DismissPayment(_AnswerPayment):
    def apply(self, books: Books) -> None:
        self._end(books, Payment.Status.DISMISSED)


def level_1(books: Books, code: str) -> Account:
    """The caller's own, and open."""
    account = own_account(books, code)
    check_usable(account.code, (), account.is_closed)
    if account.level != 1:
        message, remedy = (_("{account} is a record, and holds no money."), _("Use level 1, then allocate."))
        raise bad_terms("House rules 2", message, remedy, account=account.code)
    return account
