"""Replacing a trade's account (CR 16.1), and cancelling a trade that was a mistake."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from django.db.models import Sum

from clearing.commands import Books, Command, Needs
from clearing.commands.charges import is_refunded
from clearing.commands.lookups import (
    bad_terms,
    check_admitted,
    find,
    not_open,
    own_levels,
)
from clearing.commands.notices import News, notify
from clearing.commands.path.terms import CodeOf, Number
from clearing.commands.restating import Restatement
from clearing.commands.trades import fee_lines
from clearing.models import Amendment, Contract, Marking, Notice, SettlementAccount, Trade
from clearing.queries import changes
from clearing.rules.accounts import Level, check_client, check_not_in_closing, check_usable
from clearing.rules.legs import Fee
from clearing.rules.reassignment import check_reassignment
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

CANCELLED = News(
    Notice.Kind.CORRECTION,
    _("The clearing house cancelled trade {trade} on {account}, and returns its fee. Its reason: {reason}"),
    _("Trade {trade} on {account} was cancelled"),
)


class ReplaceTradeAccount(Command):
    """Moves a trade, with its fee, to another of the member's trade accounts, until its first leg is netted.

    Its gain or loss goes with it, so a move between different owners' money takes two operators instead.
    """

    power = Power.TRADE

    trade: Number
    trade_account: CodeOf
    client: CodeOf = ""

    def state_needs(self, needs: Needs) -> None:
        now_on = Trade.objects.filter(number=self.trade).values_list("trade_account", flat=True)
        needs.trade_accounts.update((self.trade_account, *now_on))

    def apply(self, books: Books) -> None:
        trade = find(books, Trade, self.trade)
        if not books.caller.acts_for(trade.member_id):
            message, remedy = _("Only the clearing member replaces a trade's account."), _("Ask {member} to do it.")
            raise Refusal(Code.NOT_ADMITTED, "CR 16.1", message, remedy, member=trade.member_id)
        check_admitted(books.members[trade.member_id])
        levels = check_reassignable(books, trade, self.trade_account, self.client)
        tops = SettlementAccount.objects.filter(
            code__in=(books.lineage(trade.account_id)[-1].code, levels[-1].account.code)
        )
        if len(tops) > 1 and any(each.purpose != SettlementAccount.Purpose.OWN for each in tops):
            message = _("{one} and {other} hold different owners' money.")
            remedy = _("Ask the clearing house to move the trade, as a correction.")
            raise Refusal(Code.WRONG_CLIENT, "CR 16.1", message, remedy, one=tops[0].code, other=tops[1].code)
        reassign(books, trade, self.trade_account, self.client)


def check_reassignable(books: Books, trade: Trade, trade_account: str, client: str) -> list[Level]:
    """All but the limits, which are judged once it has moved. Returns the new levels."""
    levels = own_levels(books, trade_account)
    account = levels[0].account
    if account.member != trade.member_id or (trade_account, client) == (trade.trade_account_id, trade.client):
        message, remedy = _("Trade {trade} cannot move to {account}."), _("Choose another account of its member.")
        raise bad_terms("CR 16.1", message, remedy, trade=trade.number, account=trade_account)
    if is_refunded(trade):
        raise not_open("CR 16.1", _("The fee of trade {trade} was given back on its account."), trade=trade.number)
    for level in (*levels, *books.levels(trade.trade_account_id)):
        check_usable(level.account.code, level.account.flags, level.account.is_closed)
        check_not_in_closing(level.account, books.now)
    for level in levels:
        check_usable(level.trade_account, level.flags, level.is_closed)
    firm = account.trading_member or account.member
    if (party := books.client(firm, client) if client else books.members[firm]) is None:
        message, remedy = _("You have no client {client}."), _("Register the client first, or give no code.")
        raise Refusal(Code.WRONG_CLIENT, "CR 10.9", message, remedy, client=client)
    check_client(levels, party.identity)
    _of_whole(books, [trade], "CR 16.1")
    return levels


def reassign(books: Books, trade: Trade, trade_account: str, client: str, reason: str = "") -> None:
    """It has passed `check_reassignable`."""
    restatement, levels = Restatement(books, [trade]), books.levels(trade_account)
    old, new = books.lineage(trade.account_id), [level.account for level in levels]
    named = books.published.tariffs.fee_accounts.get(trade.member_id)
    touched = {each.code: each for each in (*old, *new, *books.lineage(trade.fee_account_id), *books.lineage(named))}
    before = {code: each.portfolio.copy() for code, each in touched.items()}
    flags = {level.account.code: level.flags for level in (*books.levels(trade.trade_account_id), *levels)}
    books.outbox.tell_members(changes.mention("amendment", trade.number), trade.trading_member_id)

    legs, paid = restatement.legs(trade), Fee(trade.fee, trade.exchange_fee)
    if any(restatement.netting_of(new[0].code, slot) for slot in legs):
        message, remedy = _("{account} has had its final netting for that date."), _("Choose another account.")
        raise Refusal(Code.NOT_OPEN, "CR 16.1", message, remedy, account=new[-1].code)
    restatement.post(trade, legs, -1)
    restatement.lines += fee_lines(books, trade, Fee(-paid.total, -paid.exchange))
    restatement.amend(
        trade,
        Amendment.Kind.REASSIGNED,
        reason,
        trade_account_id=trade_account,
        account_id=new[0].code,
        trading_member_id=new[0].trading_member,
        client=client,
        fee_account_id=named if named != new[-1].code else None,
    )
    restatement.post(trade, legs)
    restatement.lines += fee_lines(books, trade, paid)
    restatement.commit()
    instrument = books.published.instruments[trade.instrument_id]
    instrument = replace(instrument, is_prefunded=True) if trade.is_deposit else instrument
    for code, account in sorted(touched.items(), key=lambda each: -each[1].level):
        check_reassignment(books.valuation, account, flags.get(code, ()), instrument, before[code])


def both_sides(trade: Trade) -> list[Trade]:
    """A match has the number of its first trade."""
    return list(Trade.objects.filter(number__gte=trade.match, match=trade.match).order_by("number")[:2])


def check_cancellable(books: Books, trade: Trade) -> Restatement:
    return _of_whole(books, both_sides(trade), "House rules 3")


def cancel_trade(books: Books, trade: Trade, reason: str) -> None:
    """Both sides, so that the house stays flat. Fees and variation margin go back in today's pool."""
    restatement = check_cancellable(books, trade)
    for side in both_sides(trade):
        restatement.post(side, restatement.legs(side), -1)
        if not is_refunded(side):
            restatement.lines += fee_lines(books, side, Fee(-side.fee, -side.exchange_fee))
        if contract := restatement.contracts.get(side.number):
            for account, paid in _margin_by_account(side):
                restatement.pay_margin(contract, -paid, account)
            contract.status, contract.remaining = Contract.Status.CANCELLED, 0
        restatement.amend(side, Amendment.Kind.CANCELLED, reason, status=Trade.Status.CANCELLED)
        page = f"/trades/{side.number}/"
        notify(books, CANCELLED, books.lineage(side.account_id)[0], page=page, trade=side.number, reason=reason)
    restatement.commit()


def _margin_by_account(trade: Trade) -> list[tuple[str, Decimal]]:
    """It may have stood on another account before."""
    markings = Marking.objects.filter(contract=trade.number).order_by("account")
    return list(markings.values_list("account").annotate(Sum("margin")))


def _of_whole(books: Books, trades: Sequence[Trade], clause: str) -> Restatement:
    """Nothing of them may have been cancelled, netted or offset, and no account that they touched closed."""
    restatement = Restatement(books, trades)
    for trade in trades:
        if trade.status == Trade.Status.CANCELLED:
            raise not_open(clause, _("Trade {trade} has been cancelled."), trade=trade.number)
        restatement.check_not_ported(trade, clause)
        restatement.check_not_closed_out(trade, clause)
        restatement.check_unnetted(trade, clause)
        restatement.check_not_split(trade, clause)
        for code in (trade.account_id, trade.fee_account_id, *dict(_margin_by_account(trade))):
            for account in books.lineage(code):
                check_usable(account.code, (), account.is_closed)
        if (contract := restatement.contracts.get(trade.number)) and contract.open_lots < contract.lots:
            message = _("Lots of trade {trade} have been offset or settled.")
            raise Refusal(Code.NOT_OPEN, clause, message, _("Make an opposite trade instead."), trade=trade.number)
    return restatement
