"""Returns and transfers: entered by one person, approved by another before the cut-off (CR 2.9; house rules 6)."""

from decimal import Decimal

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.approvals import ask_for_approval, countersign, need_account_of, needs_no_approval, save
from clearing.commands.bank_details import usable_details
from clearing.commands.collateral import level_1
from clearing.commands.lookups import bad_terms, check_amount, check_is_banked, find, not_open, own_account
from clearing.commands.market import Minute
from clearing.commands.outgoing import amount_to_take, give_back, lapse_overdue, move, page_of, reserve, write_of
from clearing.commands.passing_on import pass_on
from clearing.commands.path.terms import CodeOf, Figure, FullName, Name, Number
from clearing.models import SettlementAccount
from clearing.models.bank_details import BankDetails
from clearing.models.instructions import CutOff, Instruction
from clearing.queries.instructions import check_may_leave, is_individuals_metal, overdue, owner_of
from clearing.queries.successors import Successors
from clearing.rules.accounts import Account
from clearing.rules.money import ZERO, as_text
from clearing.rules.portfolio import Book
from clearing.rules.refusals import Code, Refusal
from clearing.rules.returns import may_transfer
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

Status = Instruction.Status


class _Enter(Command):
    power = Power.MOVE_COLLATERAL

    amount: Figure | None = None
    as_much_as_possible: bool = False
    leave: Figure = ZERO
    reference: Name = ""

    def _enter(self, books: Books, account: Account, row: Instruction, destination: str) -> Result:
        self._check_figures(books, row.asset_id)
        lapse_overdue(books, account.member)
        row.amount = amount_to_take(books, account, row.asset_id, self.amount, self.leave)
        row.account_id, row.reference, row.entered_by = account.code, self.reference, books.caller.login
        reserve(books, row)
        if needs_no_approval(books):
            _approve(books, row)
        else:
            ask_for_approval(
                books,
                row,
                _("Approve instruction {number}: {amount} {asset} from {account}"),
                _(
                    "{login} has asked for {amount} {asset} to go from {account} to {destination}. "
                    "It lapses unless another treasurer approves it before {cut_off}, Moscow time."
                ),
                page=page_of(row),
                deadline=row.cut_off,
                to_account=row.to_account_id,
                amount=row.amount,
                destination=destination,
                cut_off=row.cut_off,
            )
        return {"instruction": row.number, "amount": as_text(row.amount), "value_date": row.value_date.isoformat()}

    def _check_figures(self, books: Books, asset: str) -> None:
        if (self.amount is None) != self.as_much_as_possible:
            message = _("An instruction is for an amount, or for as much as possible.")
            raise bad_terms("CR 2.9", message, _("Give one of the two."))
        if self.leave and not self.as_much_as_possible:
            message = _("An amount to leave goes with as much as possible.")
            raise bad_terms("CR 2.9", message, _("Give either the amount to take or the amount to leave."))
        for figure in (self.amount, self.leave or None):
            if isinstance(figure, Decimal):
                check_amount(books, asset, figure)


class RequestReturn(_Enter):
    """Of the account and asset of approved bank details: an `amount`, or `as_much_as_possible` but for `leave`.

    It is reserved at once, and lapses unless a second person approves it before the next cut-off.
    """

    details: Number

    def state_needs(self, needs: Needs) -> None:
        need_account_of(needs, BankDetails, self.details)

    def apply(self, books: Books) -> Result:
        details = usable_details(books, self.details)
        row = Instruction(kind=Instruction.Kind.RETURN, asset_id=details.asset_id, details=details)
        destination = f"{details.beneficiary}, {details.bank_account}, {details.bank}"
        return self._enter(books, level_1(books, details.account_id), row, destination)


class RequestTransfer(_Enter):
    """Between a member's level-1 accounts. It is reserved at once, and arrives when a second person approves it."""

    account: CodeOf
    to_account: CodeOf
    asset: CodeOf

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.update((self.account, self.to_account))

    def apply(self, books: Books) -> Result:
        account = level_1(books, self.account)
        check_is_banked(books, self.asset)
        row = Instruction(kind=Instruction.Kind.TRANSFER, asset_id=self.asset, to_account_id=self.to_account)
        check_route(books, account, self.to_account, self.asset)
        return self._enter(books, account, row, self.to_account)


class _OnInstruction(Command):
    instruction: Number

    def state_needs(self, needs: Needs) -> None:
        need_account_of(needs, Instruction, self.instruction)

    def _reserved(self, books: Books) -> Instruction:
        row = find(books, Instruction, self.instruction)
        own_account(books, row.account_id)
        if row.status_at(books.now) not in Instruction.RESERVED:
            raise not_open("CR 2.9", _("Instruction {number} can no longer be stopped."), number=row.number)
        return row


class ApproveInstruction(_OnInstruction):
    """By anyone but whoever entered it. A transfer arrives at once; a return joins the operator's queue."""

    power = Power.MOVE_COLLATERAL

    def apply(self, books: Books) -> None:
        row = find(books, Instruction, self.instruction)
        account, status = own_account(books, row.account_id), row.status_at(books.now)
        if status == Status.LAPSED:
            message, remedy = _("Instruction {number} lapsed at {cut_off}."), _("Enter it again.")
            raise Refusal(Code.PAST_CUT_OFF, "CR 2.9", message, remedy, number=row.number, cut_off=row.cut_off)
        if status != Status.WAITING:
            raise not_open("CR 2.9", _("Instruction {number} is not waiting for approval."), number=row.number)
        lapse_overdue(books, account.member)
        check_may_leave(books.present, account)
        if row.to_account_id:
            check_route(books, account, row.to_account_id, row.asset_id)
        _approve(books, row)


class CancelInstruction(_OnInstruction):
    """Until it is sent, by any treasurer alone. The amount is collateral again at once."""

    power = Power.MOVE_COLLATERAL

    def apply(self, books: Books) -> None:
        give_back(books, self._reserved(books), Status.CANCELLED)


class DeclineInstruction(_OnInstruction):
    """The operator cancels one that has not been sent, and the member is told why."""

    power = Power.OPERATE

    reason: FullName

    def apply(self, books: Books) -> None:
        row = self._reserved(books)
        give_back(books, row, Status.CANCELLED, self.reason)
        body = _("{amount} {asset} is back on {account}. The reason: {reason}")
        write_of(books, row, _("The clearing house has declined instruction {number}"), body)


class RejectReturn(_OnInstruction):
    """The bank did not pay a return that was sent, so it is credited back. A closed account opens again for it.

    If the account has been ported, the money goes on to the one that took its place.
    """

    power = Power.OPERATE

    reason: FullName

    def apply(self, books: Books) -> None:
        row = find(books, Instruction, self.instruction)
        own_account(books, row.account_id)
        if row.status != Status.SENT:
            raise not_open("CR 2.9", _("Instruction {number} is not with the bank."), number=row.number)
        successors = Successors()
        holder = successors.holder(row.account_id)
        SettlementAccount.objects.filter(code=holder, is_closed=True).update(is_closed=False)
        give_back(books, row, Status.REJECTED, self.reason)
        pass_on(books, [row.account_id], successors)
        body = _("{amount} {asset} is back on {account}. The reason: {reason}")
        if holder != row.account_id:
            body = _("{account} has been ported, so {amount} {asset} has followed its client. The reason: {reason}")
        write_of(books, row, _("The bank has rejected return {number}"), body)


class LapseInstructions(Command):
    """Writes down what is already so: what no one approved by its cut-off has lapsed, and is collateral again."""

    power = Power.AUTOMATE

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def apply(self, books: Books) -> None:
        members = Instruction.objects.filter(overdue(books.now)).values_list("account__member", flat=True)
        for member in sorted(set(members)):
            lapse_overdue(books, member)


class SetCutOff(Command):
    """In Moscow time. Instructions that are already entered keep theirs."""

    power = Power.OPERATE
    is_market_wide = True

    asset: CodeOf
    time: Minute

    def apply(self, books: Books) -> None:
        check_is_banked(books, self.asset)
        CutOff(asset_id=self.asset, time=self.time).save()


def _approve(books: Books, row: Instruction) -> None:
    countersign(books, row)
    row.status = Status.APPROVED
    if row.to_account_id:
        move(books, row, Book.OUTGOING, own_account(books, row.to_account_id))
        row.status, row.value_date = Status.DONE, books.today
    save(books, row, "instruction")


def check_route(books: Books, source: Account, to_account: str, asset: str) -> None:
    target = level_1(books, to_account)
    names = {"account": source.code, "to_account": target.code}
    if target is source or target.member != source.member:
        message = _("A transfer is between two accounts of one member.")
        raise bad_terms("House rules 2", message, _("Choose another account."), **names)
    rows = SettlementAccount.objects.in_bulk(names.values())
    if not may_transfer(owner_of(rows[source.code]), owner_of(rows[target.code])):
        message = _("What {account} holds is kept for others, and cannot go to {to_account}.")
        remedy = _("Transfer it to an account of the same owners, or return it to their bank account.")
        raise Refusal(Code.WRONG_CLIENT, "House rules 2", message, remedy, **names)
    if is_individuals_metal(source.code, asset) != is_individuals_metal(target.code, asset):
        message = _("Only one of {account} and {to_account} is kept for individuals' metal.")
        remedy = _("Transfer metal between two such accounts, or two others.")
        raise Refusal(Code.WRONG_CLIENT, "CR 22.2, 22.3", message, remedy, **names)
