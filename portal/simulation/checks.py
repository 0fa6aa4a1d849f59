"""What must hold after every step. It reads only the new rows of the ledger, and keeps its own sums of them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import Exists, OuterRef

from clearing.commands.collateral import Deposit, Withdraw
from clearing.models import Amendment, Cause, JournalEntry, Order, Posting, Record, SettlementAccount, Trade
from clearing.queries.accounts import load_accounts
from clearing.queries.footprints import deal_of
from clearing.queries.market import present
from clearing.rules.accounts import Account
from clearing.rules.limit_checks import is_closing
from clearing.rules.money import ZERO, accumulate
from clearing.rules.open_orders import footprint
from clearing.rules.pools import Pool
from clearing.rules.portfolio import Book, Portfolio, Slot
from portal.simulation import model
from portal.simulation.breach import Breach

# A worker caught an exception, and journalled it.
FAULTS = ("note_session_fault", "fail_run", "fail_stress_test")
_SIGNS = {Deposit.verb: 1, Withdraw.verb: -1}


class Checks:
    def __init__(self) -> None:
        self._last = dict.fromkeys(("journal", "trade"), 0)
        self._last_rows: dict[type[Posting | Record], int] = {Posting: 0, Record: 0}
        self._sums: defaultdict[str, Portfolio] = defaultdict(Portfolio)
        self._traded: defaultdict[int, Fraction] = defaultdict(Fraction)  # by order
        self._paid: dict[int, list[Fraction]] = {}
        self._accounts: dict[str, Account] = {}
        self._now = self._before = present()

    def run(self) -> list[JournalEntry]:
        """Returns what has been journalled since it last ran."""
        entries = list(JournalEntry.objects.filter(number__gt=self._last["journal"]).order_by("number"))
        if not entries:
            return []
        self._last["journal"], self._before, self._now = entries[-1].number, self._now, present()
        for entry in entries:
            if entry.command in FAULTS:
                raise Breach(f"A worker failed: {entry.terms['error']}")
        rows = [*self._new(Posting), *self._new(Record)]
        self._check_entries(entries, rows)
        if any(row.cause in (Cause.TRADE, Cause.FEE) for row in rows):
            self._check_trades(rows)
        earlier = self._accounts
        self._accounts = load_accounts(self._now, list(SettlementAccount.objects.values_list("code", flat=True)))
        moved = {row.account_id for row in rows}
        for code, account in sorted(self._accounts.items()):
            self._check_balances(account)
            if code in moved or self._now.valuation is not self._before.valuation:
                self._check_limit(account)
        if len(entries) == 1 and entries[0].command in ("offer", "accept", "order"):
            self._check_order(entries[0], earlier)
        return entries

    def _new(self, register: type[Posting | Record]) -> list[Posting | Record]:
        rows: list[Posting | Record] = list(register.objects.filter(pk__gt=self._last_rows[register]).order_by("pk"))
        for row in rows:
            self._last_rows[register] = row.pk
            if row.account_id:
                pool = Pool(row.value_date, row.pool or 0, row.lane) if row.value_date else None
                accumulate(self._sums[row.account_id].balances, Slot(Book(row.book), row.asset, pool), row.amount)
        return rows

    def _check_entries(self, entries: list[JournalEntry], rows: list[Posting | Record]) -> None:
        done = {each.number: each for each in entries if each.outcome == JournalEntry.Outcome.DONE}
        left: dict[tuple[int, int, str, date | None], Decimal] = {}
        paid: defaultdict[tuple[int, str | None, str], Decimal] = defaultdict(Decimal)
        for row in rows:
            if row.journal not in done:
                raise Breach(f"Journal number {row.journal} did nothing, but moved {row.amount} {row.asset}.")
            if isinstance(row, Posting):
                accumulate(left, (row.journal, row.entry, row.asset, row.value_date), row.amount)
            if row.cause in (Cause.DEPOSIT, Cause.WITHDRAWAL) and row.book == Book.COLLATERAL:
                paid[row.journal, row.account_id, row.asset] += row.amount
        # Balance on each date is what keeps the house flat.
        for (journal, entry, asset, day), total in left.items():
            raise Breach(f"Entry {entry} of journal number {journal} sums to {total} {asset} on {day}.")
        for number, each in done.items():
            if sign := _SIGNS.get(each.command):
                account, asset, amount = each.terms["account"], each.terms["asset"], Decimal(each.terms["amount"])
                if (moved := paid[number, account, asset]) != sign * amount:
                    right = self._sums[account].holdings()
                    accumulate(right, asset, sign * amount - moved)
                    what = f"A {each.command} of {amount} {asset} moved {moved} on {account}."
                    raise Breach(what, {"account": account, "collateral": right})

    def _check_trades(self, rows: list[Posting | Record]) -> None:
        """Against what was published before the step. A trade that the same step amended is left to the audit."""
        new = Trade.objects.filter(number__gt=self._last["trade"]).select_related("order").order_by("number")
        for trade in new.annotate(is_amended=Exists(Amendment.objects.filter(trade=OuterRef("pk")))):
            self._last["trade"] = trade.number
            own = [row for row in rows if row.source == trade.number and row.account_id]
            if not trade.is_amended:
                self._check_legs(trade, [row for row in own if row.cause == Cause.TRADE])
            self._check_fee(trade, [row for row in own if row.cause == Cause.FEE and isinstance(row, Posting)])

    def _check_legs(self, trade: Trade, rows: list[Posting | Record]) -> None:
        right = model.legs(self._before.published, trade)
        for account in sorted({trade.account_id, *(row.account_id or "" for row in rows)}):
            wrong = defaultdict(Fraction, {key: -amount for key, amount in right.items()})
            for row in rows:
                if row.account_id == account and row.value_date:
                    wrong[row.asset, row.value_date] += Fraction(row.amount)
            if any(wrong.values()):
                net = self._sums[account].net()
                for (asset, day), excess in wrong.items():
                    accumulate(net.setdefault(day, {}), asset, -_decimal(excess))
                off = ", ".join(f"{_decimal(each)} {asset}" for (asset, _day), each in wrong.items() if each)
                expected = {"account": account, "net": {day: each for day, each in net.items() if each}}
                raise Breach(f"The legs of trade {trade.number} on {account} are out by {off}.", expected)

    def _check_fee(self, trade: Trade, rows: Iterable[Posting | Record]) -> None:
        """A fill pays what brings its order's fee up to the formula, for each payee."""
        order = trade.order
        self._traded[order.number] += Fraction(trade.value)
        paid = self._paid.get(order.number, [model.NOTHING] * 2)
        due = model.fees(self._before.published, order, self._traded[order.number])
        if not self._now.reference.members[trade.member_id].is_provider:
            self._paid[order.number] = list(map(max, paid, due))
        total = sum(self._paid.get(order.number, paid), model.NOTHING)
        right, posted = _decimal(total - sum(paid)), -sum((row.amount for row in rows), ZERO)
        if not right == posted == trade.fee:
            what = f"The fee of trade {trade.number} should be {right}, but is {trade.fee}, and {posted} was posted."
            raise Breach(what, {"ref": order.number, "fee": _decimal(total)})

    def _check_balances(self, account: Account) -> None:
        right = self._sums[account.code]
        if account.portfolio.balances != right.balances:
            expected = {"account": account.code, "collateral": right.holdings(), "net": right.net()}
            raise Breach(f"The balances of {account.code} are not the sums of its postings.", expected)
        for asset, held in right.holdings().items():
            if account.level == 1 and held < 0:
                raise Breach(f"{account.code} holds {held} {asset}, which is less than nothing.")

    def _check_limit(self, account: Account) -> None:
        today, balances = self._now.today, self._sums[account.code].balances
        amounts = ((asset, pool.date if pool else today, Fraction(each)) for (_, asset, pool), each in balances.items())
        right = _decimal(model.limit(self._now.valuation, account.code, amounts))
        limit, planned = account.limits(self._now.valuation)
        if limit != right:
            expected = {"account": account.code, "limit": right}
            raise Breach(f"The limit of {account.code} should be {right}, but is {limit}.", expected)
        if planned > limit:
            raise Breach(f"The planned limit of {account.code} is {planned}, above its limit of {limit}.")

    def _check_order(self, entry: JournalEntry, earlier: dict[str, Account]) -> None:
        """One that leaves level 1 with a negative planned limit must have been closing."""
        answer: dict[str, Any] = entry.answer
        if entry.outcome != JournalEntry.Outcome.DONE:
            return
        order, valuation = Order.objects.get(number=answer.get("order") or answer["offer"]), self._now.valuation
        account = self._accounts[order.account_id]
        while account.parent:
            account = self._accounts[account.parent]
        is_live = order.filled or (order.status == Order.Status.OPEN and not order.activates_at)
        if is_live and (planned := account.limits(valuation)[1]) < 0:
            before, effect = earlier[account.code], footprint(valuation, deal_of(valuation, order, order.lots))
            if not is_closing(valuation, before.portfolio, before.orders.sums, effect.on(account.code, 1)):
                what = f"Order {order.number} is not closing, and left {account.code} a planned limit of {planned}."
                raise Breach(what, refused="limit")


def _decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator
