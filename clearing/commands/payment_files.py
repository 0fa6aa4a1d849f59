"""The operator sends approved returns to the bank."""

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.approvals import save
from clearing.commands.lookups import bad_terms, check_is_banked
from clearing.commands.outgoing import move
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf
from clearing.models.instructions import Instruction, PaymentFile
from clearing.queries.banks import pay_in_accounts
from clearing.queries.instructions import obstacles
from clearing.rules.money import ZERO
from clearing.rules.portfolio import Book
from clearing.rules.refusals import Code, Refusal
from clearing.rules.returns import payment_day
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _


class SendReturns(Command):
    """Puts an asset's approved returns into one payment file, after which none of them can be cancelled.

    The returns of an account that is blocked, in debt or below its limit are `held`, and stay in the queue.
    """

    power = Power.OPERATE

    asset: CodeOf

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def apply(self, books: Books) -> Result:
        check_is_banked(books, self.asset)
        if (paying := pay_in_accounts().get(self.asset)) is None:
            message, remedy = _("The house has no main bank account in {asset}."), _("Add one in Admin.")
            raise bad_terms("CR 2.9", message, remedy, asset=self.asset)
        queue = list(Instruction.objects.filter(asset=self.asset, status=Instruction.Status.APPROVED).order_by("pk"))
        held = obstacles(books.present, queue)
        if not (rows := [row for row in queue if row.number not in held]):
            message, remedy = _("No return in {asset} is ready to send."), _("The queue says why any is held.")
            raise Refusal(Code.NOT_OPEN, "CR 2.9", message, remedy, asset=self.asset)
        file = PaymentFile.objects.create(
            number=books.numbers.draw(Series.PAYMENT_FILE),
            at=books.now,
            login=books.caller.login,
            asset_id=self.asset,
            payer=books.market.house_name,
            bank=paying.bic,
            bank_account=paying.number,
            count=len(rows),
            amount=sum((row.amount for row in rows), ZERO),
        )
        books.load(Needs(accounts={row.account_id for row in rows}))
        for row in rows:
            move(books, row, Book.OUTGOING, Book.BANK)
            row.status, row.file, row.sent_at = Instruction.Status.SENT, file, books.now
            row.value_date = payment_day(books.published, self.asset, max(row.value_date, books.today))
            save(books, row, "instruction")
        return {"file": file.number, "sent": [row.number for row in rows], "held": list(held)}
