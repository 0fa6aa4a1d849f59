"""Coupons, amortisation, dividends and splits, on what is held and owed (OPS, Income payments; TR 1.10.3)."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import ROUND_FLOOR, Decimal
from math import prod

from django.db.models import F, Q
from django.db.models.functions import Floor

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.certificates import revalue_pools
from clearing.commands.depository import cancel_deliveries
from clearing.commands.income import expect_afresh, forget, pass_income
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import bad_terms, check_asset, check_security, not_found
from clearing.commands.notices import News, notify
from clearing.commands.orders import cancel, open_orders, resum
from clearing.commands.parameters import restore_limits
from clearing.commands.path.ledger import Line, with_house
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Day
from clearing.commands.restating import Restatement
from clearing.commands.sessions import check_between_sessions
from clearing.commands.t0 import line_on
from clearing.models import (
    Amendment,
    Balance,
    Cause,
    CorporateAction,
    Entitlement,
    Income,
    Notice,
    Order,
    ParameterSet,
    PoolHolding,
    Rollover,
    ShortLimit,
    T0Position,
    Trade,
)
from clearing.models.depository import Position
from clearing.models.notices import Topic
from clearing.models.orders import OF_REPO
from clearing.queries.corporate_events import CorporateEvent, Kind, events_of
from clearing.queries.depository import at_the_depository, leaving
from clearing.queries.market import standing_parameters
from clearing.rules.accounts import Account
from clearing.rules.calendars import DAY
from clearing.rules.coupons import Coupon
from clearing.rules.money import ONE, ZERO, accumulate, round_to
from clearing.rules.phrases import Amount
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

CLAUSE = "OPS"
PAGE = "/depository/actions/"
PRICE_PLACES = 8
APPLIED = News(
    Notice.Kind.COLLATERAL,
    _("A corporate action changes {asset} on {account} by {change}, and adds {amount} {currency} to today's pool."),
    _("A corporate action in {asset}"),
    page=PAGE,
)


class _OnEvent(Command):
    is_market_wide = True

    asset: CodeOf
    kind: Kind
    date: Day

    @property
    def _matter(self) -> str:
        return f"{self.kind} {self.asset} {self.date}"


class ReportUnappliedAction(_OnEvent):
    """Tells the operator of one that the timetable has had to leave."""

    power = Power.AUTOMATE

    def apply(self, books: Books) -> None:
        subject = _("A corporate action in {asset} is due, and has not been applied")
        body = _("It is only an estimate, or was refused. Check it, and apply it before any delivery.")
        kind = Notice.Kind.FAILURE
        write(books, None, Topic.NOTICE, self._matter, subject, body, page=PAGE, kind=kind, asset=self.asset)


class ApplyCorporateAction(_OnEvent):
    """Applies a coupon, dividend or split of the reference data, once.

    The timetable does it before the mark to market of its day. The operator does it for one that it has missed.
    """

    power = Power.OPERATE

    def apply(self, books: Books) -> Result:
        event = self._checked(books)
        action = CorporateAction.objects.create(
            number=books.numbers.draw(Series.CORPORATE_ACTION),
            at=books.now,
            asset_id=self.asset,
            **{name: getattr(event, name) for name in ("kind", "date", "paid", "currency", "ratio")},
        )
        if event.ratio != ONE:
            cancel(books, open_orders(books, Q(instrument__base=self.asset)), Order.Reason.CORPORATE)
            cancel_deliveries(books, Q(asset=self.asset))
            ShortLimit.objects.filter(asset=self.asset).update(quantity=Floor(F("quantity") * event.ratio))
        close_matter(self._matter)
        _adjust_parameters(books, event)
        orders = resum(books)
        rows = [row for row in _Application(books, action).run() if row.change or row.amount]
        Entitlement.objects.bulk_create(rows)
        for row in rows:
            if (account := books.lineage(row.account_id)[0]).level == 1:
                amount, change = Amount(row.amount, 2), Amount(row.change)
                notify(books, APPLIED, account, self.asset, change=change, amount=amount, currency=action.currency)
        passed = _pass_during_repos(books, action) if self.kind != Kind.SPLIT else set()
        revalue_pools(books, Q(account__in=[row.account_id for row in rows]))
        restore_limits(books, orders, {*passed, *(row.account_id for row in rows)})
        return {"action": action.number, "accounts": len(rows)}

    def _checked(self, books: Books) -> CorporateEvent:
        check_security(books, self.asset)
        events = events_of(books.published, Q(asset=self.asset), self.date, self.date)
        if (event := next((each for each in events if each.kind == self.kind), None)) is None:
            raise not_found(f"{self.asset} {self.date}")
        if CorporateAction.objects.filter(asset=self.asset, kind=self.kind, date=self.date).exists():
            raise Refusal(Code.ALREADY_EXISTS, CLAUSE, _("It has been applied."), _("There is nothing more to do."))
        if event.due > books.today:
            raise bad_terms(CLAUSE, _("It is not due until {date}."), _("Wait for that day."), date=event.due)
        check_asset(books, event.currency)
        check_between_sessions()
        return event


def _adjust_parameters(books: Books, event: CorporateEvent) -> None:
    """A price from before the event would count what was paid twice, or the new shares at the price of the old."""
    row = standing_parameters().filter(asset=event.asset, price_date__lt=event.date).first()
    if row is None or not event.ratio or not books.published.is_priced(event.currency):
        return
    if event.kind == Kind.COUPON and books.published.priced_for(event.asset) >= event.date:
        return
    if (left := 1 - event.paid * books.published.risk(event.currency).price / row.price) <= 0:
        return
    for name in ("price", "band_low", "band_high"):
        setattr(row, name, round_to(getattr(row, name) * left / event.ratio, PRICE_PLACES).normalize() + ZERO)
    row.lk1, row.lk2, row.places = row.lk1 * event.ratio, row.lk2 * event.ratio, None
    row.pk, row.journal, row.published_at = None, books.journal, books.now
    row.price_date, row.origin = event.date, ParameterSet.Origin.ADJUSTED
    row.save(force_insert=True)


def follow_schedules(books: Books, before: Mapping[str, Sequence[Coupon]]) -> None:
    """The income that REPOs expect, after bonds' coupons have been published anew."""
    bonds = [code for code, coupons in books.published.coupons.items() if coupons != before.get(code)]
    is_live = Q(far_date__gt=books.market.closed_date) | Q(
        number__in=Income.objects.filter(action=None).values("trade")
    )
    trades = list(Trade.objects.filter(OF_REPO, is_live, instrument__base__in=bonds).order_by("number"))
    restatement = Restatement(books, trades)
    for trade in trades:
        if not restatement.is_closed_out(trade.account_id, trade.at):
            restatement.lines += expect_afresh(books, trade)
    restatement.commit()


def _pass_during_repos(books: Books, action: CorporateAction) -> set[str]:
    """Of each REPO whose buyer holds the security just now, and so has been paid. Returns the accounts changed."""
    repos = Trade.objects.filter(OF_REPO, instrument__base=action.asset_id).exclude(status=Trade.Status.CANCELLED)
    expected = list(Income.objects.filter(trade__in=repos, action=None, date=action.date))
    running = Q(near_date__lte=books.today, far_date__gte=books.market.closed_date)
    trades = repos.filter(running | Q(number__in=[each.trade_id for each in expected])).order_by("number")
    restatement = Restatement(books, trades)
    live = {each.number: each for each in trades if not restatement.is_closed_out(each.account_id, each.at)}
    restatement.lines += forget(books, (each for each in expected if each.trade_id in live))
    splits = list(CorporateAction.objects.filter(asset=action.asset_id, kind=Kind.SPLIT))
    for trade in live.values():
        if [restatement.is_settled(trade, day) for day in trade.dates if day] == [True, False]:
            quantity = trade.quantity * prod((each.ratio for each in splits if each.at > trade.at), start=ONE)
            restatement.lines += pass_income(books, trade, quantity, action)
    restatement.commit()
    return {restatement.successors.holder(line.account.code) for line in restatement.lines if line.account}


class _Application:
    """Money goes through today's pool, since an account may owe it. The house passes on what the issuer pays it."""

    def __init__(self, books: Books, action: CorporateAction) -> None:
        self._books, self._action, self._asset = books, action, action.asset_id
        self._about = Cause.CORPORATE, action.number
        self._t0 = dict(T0Position.objects.filter(asset=self._asset).values_list("account", "held"))
        self._pooled = list(PoolHolding.objects.filter(asset=self._asset))
        self._beside = self._held_beside_collateral()

    def run(self) -> list[Entitlement]:
        books, action = self._books, self._action
        holders = Balance.objects.filter(asset=self._asset).values_list("account", flat=True)
        books.load(Needs(accounts=(codes := {*holders, *self._beside})))
        rows = [self._apply_to(books.lineage(code)[0]) for code in sorted(codes)]
        held = at_the_depository(books.today).get(self._asset, ZERO)
        received = {action.currency: self._rounded(held * action.paid), self._asset: self._converted(held) - held}
        for asset, amount in received.items():
            sides = (Book.BANK, -amount), (Book.LIQUIDITY, amount)
            books.post([Line(None, Slot(book, asset), each, *self._about) for book, each in sides])
        return rows

    def _held_beside_collateral(self) -> dict[str, Decimal]:
        """A rollover stands for a delivery that was due, so the income on it is owed, or owed to the account."""
        held, books = dict(self._t0), self._books
        for row in self._pooled:
            accumulate(held, row.account_id, row.held)
        for account, quantity in leaving().filter(asset=self._asset).values_list("account", "quantity"):
            accumulate(held, account, quantity)
        restatement = Restatement(books, ())
        for each in Rollover.objects.filter(asset=self._asset, far_date__gt=books.market.closed_date):
            if not restatement.is_closed_out(each.account_id, each.session.started_at):
                accumulate(held, restatement.successors.holder(each.account_id), -each.quantity)
        if self._action.kind != Kind.SPLIT:
            for account, quantity in self._passed_on():
                accumulate(held, account, quantity)
        return held

    def _passed_on(self) -> Iterator[tuple[str, Decimal]]:
        """Income follows the price that was agreed, not who holds the security just now (TR 1.10.3).

        They differ if a holiday has put off a trade's settlement, or this is applied after a later trade's.
        """
        books, action = self._books, self._action
        without_from = action.date + DAY * (action.kind == Kind.DIVIDEND)
        trades = Trade.objects.filter(instrument__base=self._asset, far_date=None, near_date__gte=without_from)
        moves = Amendment.objects.filter(trade__in=trades, kind=Amendment.Kind.MOVED).order_by("-number")
        agreed = {each.trade_id: date.fromisoformat(each.changes["near_date"][0]) for each in moves}
        doubtful = Q(number__in=agreed) | Q(near_date__lte=books.today)
        found = list(trades.filter(doubtful).exclude(status=Trade.Status.CANCELLED))
        restatement = Restatement(books, found)
        for trade in found:
            if restatement.is_closed_out(trade.account_id, trade.at):
                continue
            is_settled = restatement.is_settled(trade, trade.near_date)
            owed = (agreed.get(trade.number, trade.near_date) < without_from) - is_settled
            for account in books.lineage(trade.account_id):
                yield restatement.successors.holder(account.code), owed * trade.sign * trade.quantity

    def _apply_to(self, account: Account) -> Entitlement:
        books, action = self._books, self._action
        slots = {slot: held for slot, held in account.portfolio.balances.items() if slot.asset == self._asset}
        t0, lines = self._t0.get(account.code, ZERO), list[Line]()
        pooled = [row for row in self._pooled if row.account_id == account.code]
        amounts = [*slots.values(), t0, *(row.held for row in pooled)]
        before, change = sum(amounts, ZERO), sum((self._converted(held) - held for held in amounts), ZERO)
        if action.kind == Kind.SPLIT:
            price = books.published.risk(self._asset).price if books.published.is_priced(self._asset) else ZERO
            quantity, amount = before, self._rounded((before * action.ratio - before - change) * price)
        else:
            quantity = account.portfolio.collateral(self._asset) + self._beside.get(account.code, ZERO)
            amount = self._rounded(quantity * action.paid)
        for slot, held in sorted(slots.items()):
            lines += with_house(account, slot, self._converted(held) - held, *self._about)
        if more := self._converted(t0) - t0:
            lines.append(line_on(books, account, Position.T0, self._asset, more, *self._about))
            lines.append(Line(None, Slot(Book.LIQUIDITY, self._asset), -more, *self._about))
        lines += (line for row in pooled for line in self._convert_pooled(row))
        today = Slot(Book.OBLIGATIONS, action.currency, books.market.open_pool(books.today))
        books.post([*lines, *with_house(account, today, amount, *self._about)])
        return Entitlement(action=action, account_id=account.code, quantity=quantity, change=change, amount=amount)

    def _convert_pooled(self, row: PoolHolding) -> list[Line]:
        rows, more = PoolHolding.objects.filter(pk=row.pk), self._converted(row.held) - row.held
        if row.held + more:
            rows.update(held=row.held + more)
        else:
            rows.delete()
        sides = (Book.POOLED, more), (Book.LIQUIDITY, -more)
        return [Line(None, Slot(book, self._asset), each, *self._about) for book, each in sides]

    def _converted(self, quantity: Decimal) -> Decimal:
        """Rounded down, so the house never owes what it does not get. It pays for the fraction."""
        unit = ONE.scaleb(-self._books.published.decimals[self._asset])
        return (quantity * self._action.ratio).quantize(unit, ROUND_FLOOR) + ZERO

    def _rounded(self, amount: Decimal) -> Decimal:
        return round_to(amount, self._books.published.decimals[self._action.currency]) + ZERO
