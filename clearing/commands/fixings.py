"""Fix and weighted-average rates: entering one prices the trades that wait for it (CR 4.2, 13.6, 15.2)."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django.db.models import Q
from pydantic import Field

from clearing.commands import Books, Command, Result
from clearing.commands.charges import is_refunded
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import bad_terms, check_no_security, not_open
from clearing.commands.notices import News, notify
from clearing.commands.orders import cancel, open_orders
from clearing.commands.path.terms import CodeOf, Day, Figure, Terms
from clearing.commands.restating import Restatement
from clearing.commands.trades import fee_lines
from clearing.models import Amendment, Contract, Fixing, Notice, Order, Session, Trade
from clearing.models.letters import Topic
from clearing.models.sessions import FINAL_NETTINGS
from clearing.queries.fixings import awaited_rates
from clearing.rules.accounts import Account
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Benchmark
from clearing.rules.legs import Fee, fee, legs_of
from clearing.rules.money import RUB
from clearing.rules.pools import UNPRICED
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

HELD = News(
    Notice.Kind.MISSING_RATE,
    _("Trades of {account} that are due on {date} still await their rate. They settle once the house has entered it."),
    _("Trades of {account} are held for their rate"),
    Topic.NOTICE,
    "/trades/",
)


class Rate(Terms):
    asset: CodeOf
    benchmark: Benchmark
    price: Figure
    date: Day | None = None  # today, unless it is an earlier day's
    is_checked: bool = False  # it is right, though outside the asset's first risk range


class EnterRate(Rate, Command):
    """It can be entered again, to correct it, until a trade or a contract has been settled on it."""

    power = Power.OPERATE
    is_market_wide = True

    def apply(self, books: Books) -> Result:
        return {"priced": _enter(books, self)}


class ImportRates(Command):
    """A file's rates, all or none. One that is already entered, at the same price, is passed over."""

    power = Power.OPERATE
    is_market_wide = True

    rates: Annotated[tuple[Rate, ...], Field(min_length=1, max_length=10_000)]

    def apply(self, books: Books) -> Result:
        for (asset, _benchmark, day), times in Counter(
            (each.asset, each.benchmark, each.date or books.today) for each in self.rates
        ).items():
            if times > 1:
                message = _("The rate of {asset} for {date} is given twice.")
                raise bad_terms("CR 13.6", message, _("Give each rate once."), asset=asset, date=day)
        return {"priced": sum(_enter(books, rate) for rate in self.rates)}


def _enter(books: Books, rate: Rate) -> int:
    day = rate.date or books.today
    check_no_security(books, rate.asset, _("It has no fix. Import its prices instead."))
    if rate.price <= 0 or day > books.today or rate.asset == RUB:
        message = _("{price} cannot be the rate of {asset} on {date}.")
        remedy = _("Give RUB for one unit, above zero, for today or an earlier day.")
        raise bad_terms("CR 13.6", message, remedy, price=rate.price, asset=rate.asset, date=day)
    named: dict[str, Any] = {"asset_id": rate.asset, "benchmark": rate.benchmark, "date": day}
    if Fixing.objects.filter(price=rate.price, **named).exists():
        return 0
    if not rate.is_checked and books.published.is_priced(rate.asset):
        risk = books.published.risk(rate.asset)
        low, high = risk.ranges[0]
        if not low <= rate.price <= high:
            message, remedy = (
                _("{price} is far from the central rate of {asset}, {central}."),
                _("Correct it, or mark it as checked."),
            )
            raise Refusal(
                Code.PRICE_BAND, "CR 13.6", message, remedy, price=rate.price, asset=rate.asset, central=risk.price
            )
    if rate.benchmark is Benchmark.FIX:
        ended = Contract.objects.filter(
            status=Contract.Status.EXPIRED, instrument__base=rate.asset, instrument__fixes_on=day
        )
        if ended.exists():
            raise not_open("CR 15.2", _("Contracts have been settled on the fix of {asset}."), asset=rate.asset)
    Fixing.objects.update_or_create({"price": rate.price, "at": books.now}, **named)
    instruments = [each for each in books.published.instruments.values() if each.base == rate.asset]
    spot = [each.code for each in instruments if each.priced_at is rate.benchmark]
    futures = [each.code for each in instruments if each.fixes_on == day and rate.benchmark is Benchmark.FIX]
    if day == books.today:
        cancel(books, open_orders(books, Q(instrument__in=spot + futures)), Order.Reason.FIXED)
    waiting = Trade.objects.filter(instrument__in=spot, trade_date=day).exclude(status=Trade.Status.CANCELLED)
    trades = list(waiting.order_by("number"))
    restatement = Restatement(books, trades)
    for trade in trades:
        _price(books, restatement, trade, rate.price)
    restatement.commit()
    close_matter(_matter(day, rate.asset, rate.benchmark))
    return len(trades)


def _price(books: Books, restatement: Restatement, trade: Trade, price: Decimal) -> None:
    """Its fee is reckoned again on its true value. If its value date has passed, it settles on the next good day."""
    published = books.published
    instrument = published.instruments[trade.instrument_id]
    if any(restatement.netting_of(trade.account_id, slot) for slot in restatement.legs(trade)):
        raise not_open("CR 13.6", _("Trade {trade} has been netted at the rate that stands."), trade=trade.number)
    restatement.check_not_closed_out(trade, "CR 13.6")
    day = published.good_day(max(trade.near_date, books.today), instrument.base)
    legs = legs_of(published, instrument, ValueDates(day), trade.sign * trade.lots, price, None)
    pool, value = books.market.open_pool(day, published.lane_of(instrument)), abs(legs[1].amount)
    restatement.post(trade, restatement.legs(trade), -1)
    restatement.post(trade, {Slot(Book.OBLIGATIONS, leg.asset, pool): leg.amount for leg in legs})
    is_fee_final = is_refunded(trade) or any(each.is_closed for each in books.lineage(trade.fee_account_id))
    due = Fee(trade.fee, trade.exchange_fee) if is_fee_final else fee(published, instrument, value, trade.payer)
    restatement.lines += fee_lines(books, trade, Fee(due.total - trade.fee, due.exchange - trade.exchange_fee))
    terms = {"price": price, "rate": None, "value": value, "near_date": day, "status": Trade.Status.CONFIRMED}
    restatement.amend(trade, Amendment.Kind.PRICED, "", fee=due.total, exchange_fee=due.exchange, **terms)


def tell_of_held(books: Books, session: Session, account: Account) -> None:
    """At the day's main netting, which leaves out only the trades that have no price."""
    pools = (slot.pool for slot in account.portfolio.balances if slot.pool and slot.pool.lane == UNPRICED)
    days = [pool.date for pool in pools if pool.date <= session.date]
    if (
        days
        and not Notice.objects.filter(account=account.code, kind=HELD.kind, values__on__date=str(session.date)).exists()
    ):
        notify(books, HELD, account, date=min(days), on=session.date)


def raise_alarm(books: Books, session: Session) -> None:
    """The house is written to once a day about each missing rate: today's at the netting, older ones at once."""
    subject = _("The rate of {asset} for {date} is missing")
    body = _("{trades} trades wait for it, and are held out of settlement until it is entered.")
    is_evening = session.kind in FINAL_NETTINGS
    for day, asset, benchmark, trades in awaited_rates(session.date):
        matter = _matter(day, asset, benchmark)
        is_told = Notice.objects.filter(matter=matter, at__date=books.today).exists()
        if (is_evening or day < session.date) and not is_told:
            write(
                books,
                None,
                Topic.NOTICE,
                matter,
                subject,
                body,
                page="/market/rates/",
                kind=Notice.Kind.MISSING_RATE,
                asset=asset,
                date=day,
                trades=trades,
            )


def _matter(day: date, asset: str, benchmark: str) -> str:
    return f"rate {day} {asset} {benchmark}"
