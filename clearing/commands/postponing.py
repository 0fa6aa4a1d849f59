"""When a holiday is declared, what was to settle on it moves to the next good day (CR 16.2)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from operator import attrgetter

from django.db.models import Q

from clearing.commands import Books
from clearing.commands.notices import News, notify
from clearing.commands.passing_on import pass_on
from clearing.commands.path.ledger import Line, with_house
from clearing.commands.restating import Restatement
from clearing.models import (
    Amendment,
    BalancingTrade,
    Cause,
    Contract,
    Instrument,
    Notice,
    Posting,
    Rollover,
    Trade,
)
from clearing.models.letters import Topic
from clearing.rules.calendars import DAY, ValueDates
from clearing.rules.derivatives import contract_value
from clearing.rules.legs import legs_of
from clearing.rules.money import RUB, ZERO
from clearing.rules.pools import LATE_SECURITIES, SECURITIES, Pool
from clearing.rules.portfolio import Book, Slot
from clearing.rules.postponement import postponed, swap_price
from clearing.rules.rollovers import buyback
from clearing.rules.wording import gettext_noop as _

MOVED = News(
    Notice.Kind.MOVED,
    _("A change of the calendar moved the value dates of {trades} trades on {account}. Swaps were repriced."),
    _("Value dates on {account} have moved"),
    Topic.NOTICE,
    "/trades/amendments/",
)


def postpone(books: Books, reason: str) -> int:
    """On the calendars just published. Returns how many trades moved."""
    published, today = books.published, books.today
    live = Trade.objects.filter(Q(near_date__gte=today) | Q(far_date__gte=today)).exclude(status=Trade.Status.CANCELLED)
    trades: list[Trade] = []
    for code, near, far in live.order_by().values_list("instrument", "near_date", "far_date").distinct():
        if postponed(published, published.instruments[code], ValueDates(near, far), today) != (near, far):
            trades += live.filter(instrument=code, near_date=near, far_date=far)
    restatement = Restatement(books, trades)
    matches, assets = _netted_today(books, restatement, trades)
    moved: Counter[str] = Counter()
    holder = restatement.successors.holder
    # The house stands in for a defaulter, and stays flat only if the other side keeps its price too.
    unrepriced = {each.match for each in trades if restatement.is_closed_out(each.account_id, each.at)}
    for trade in sorted(trades, key=lambda trade: trade.number):
        instrument = published.instruments[trade.instrument_id]
        stays = trade.match in matches or (instrument.base in assets and _delivers_on(today, trade, restatement))
        if (dates := postponed(published, instrument, trade.dates, today + DAY if stays else today)) != trade.dates:
            move_trade(books, restatement, trade, dates, Amendment.Kind.MOVED, reason, trade.match not in unrepriced)
            moved[holder(books.lineage(trade.account_id)[-1].code)] += 1
    restatement.commit()
    count = moved.total()
    for rollover in Rollover.objects.filter(far_date__gte=today).order_by("number"):
        moved[holder(rollover.account_id)] += _move_rollover(books, restatement, rollover)
    moved.update(_move_balancing_trades(books, restatement))
    for code, its_own in sorted((+moved).items()):
        notify(books, MOVED, books.lineage(code)[0], trades=its_own)
    for future in published.instruments.values():
        if future.expires and future.expires >= (today + DAY if future.base in assets else today):
            Instrument.objects.filter(code=future.code).update(expires=published.good_day(future.expires, future.base))
    return count


def _netted_today(books: Books, restatement: Restatement, trades: Sequence[Trade]) -> tuple[set[int], set[str]]:
    """What stays due today: the matches with a side that has had its final netting, and the assets of such contracts.

    After offsets any member may hold a contract's other side, so a day's contracts in one asset move together.
    """
    matches, assets = set(), set()
    for trade in trades:
        due = [slot for slot in restatement.legs(trade) if slot.pool and slot.pool.date == books.today]
        has_ended = (contract := restatement.contracts.get(trade.number)) and contract.status == Contract.Status.EXPIRED
        was_reported = trade.counterparty_id and not contract and books.today in trade.dates and not due
        if has_ended or was_reported or any(restatement.netting_of(trade.account_id, slot) for slot in due):
            matches.add(trade.match)
            if _delivers_on(books.today, trade, restatement):
                assets.add(books.published.instruments[trade.instrument_id].base)
    return matches, assets


def _delivers_on(day: date, trade: Trade, restatement: Restatement) -> bool:
    return trade.number in restatement.contracts and restatement.contracts[trade.number].settles_on == day


def move_trade(
    books: Books,
    restatement: Restatement,
    trade: Trade,
    dates: ValueDates,
    kind: Amendment.Kind,
    reason: str = "",
    is_repriced: bool = True,
) -> None:
    """A swap keeps its price for a day, and a REPO its rate.

    A contract stays at its marked value, and the change in its price is paid as variation margin.
    """
    instrument = books.published.instruments[trade.instrument_id]
    price, far_value, extra = trade.price, trade.far_value, ZERO
    if is_repriced and not instrument.is_repo:
        price = swap_price(instrument, price, trade.dates, dates)
    if trade.far_value is not None and (price != trade.price or (is_repriced and instrument.is_repo)):
        far_value = abs(legs_of(books.published, instrument, dates, trade.lots, price, trade.rate)[3].amount)
        extra = -trade.sign * (far_value - trade.far_value)
    if contract := restatement.contracts.get(trade.number):
        contract.first_value = contract_value(instrument.lot, price + (trade.rate or ZERO))
        restatement.pay_margin(contract, extra, contract.account_id)
    for slot, amount in restatement.legs(trade).items():
        assert slot.pool
        is_far = slot.pool.date == trade.far_date
        day = dates.far if is_far and dates.far else dates.near
        change = extra if is_far and slot.asset == instrument.quote and not contract else ZERO
        if day != slot.pool.date or change:
            restatement.post(trade, {slot: amount}, -1)
            lane = SECURITIES if slot.pool.lane == LATE_SECURITIES else slot.pool.lane
            restatement.post(trade, {slot._replace(pool=books.market.open_pool(day, lane)): amount + change})
    terms = {"near_date": dates.near, "far_date": dates.far, "price": price, "far_value": far_value}
    restatement.amend(trade, kind, reason, **terms)


def _move_rollover(books: Books, restatement: Restatement, rollover: Rollover) -> bool:
    day = books.published.good_day(rollover.far_date, rollover.asset)
    if day == rollover.far_date or restatement.is_closed_out(rollover.account_id, rollover.session.started_at):
        return False
    [account] = books.lineage(rollover.account_id)
    old = _pool_of(account.code, rollover.far_date, Cause.ROLLOVER, rollover.number)
    if restatement.netting_of(account.code, Slot(Book.OBLIGATIONS, RUB, old)):
        return False
    far_value = buyback(rollover.quantity, rollover.price, rollover.rate, (day - rollover.date).days)
    lines = []
    for pool, sign, value in ((old, -1, rollover.far_value), (books.market.open_pool(day, old.lane), 1, far_value)):
        for asset, amount in ((rollover.asset, -rollover.quantity), (RUB, value)):
            lines += with_house(
                account, Slot(Book.OBLIGATIONS, asset, pool), sign * amount, Cause.ROLLOVER, rollover.number
            )
    books.post(lines)
    pass_on(books, [account.code], restatement.successors)
    Rollover.objects.filter(number=rollover.number).update(far_date=day, far_value=far_value)
    return True


def _move_balancing_trades(books: Books, restatement: Restatement) -> Iterator[str]:
    """Each with all its sides or not at all, at its price. Gives the account of each side that moved."""
    due = BalancingTrade.objects.filter(value_date__gte=books.today).order_by("match", "number")
    for _match, [*sides] in groupby(due, attrgetter("match")):
        if (day := books.published.good_day(sides[0].value_date, sides[0].asset)) == sides[0].value_date:
            continue
        pools = {each: _pool_of(each.account_id, each.value_date, Cause.BALANCING, each.number) for each in sides}
        if any(restatement.netting_of(each.account_id, Slot(Book.OBLIGATIONS, RUB, pools[each])) for each in sides):
            continue
        books.post([line for each in sides for line in _moved_side(books, restatement, each, pools[each], day)])
        pass_on(books, [each.account_id for each in sides], restatement.successors)
        BalancingTrade.objects.filter(match=sides[0].match).update(value_date=day)
        yield from (restatement.successors.holder(each.account_id) for each in sides)


def _moved_side(books: Books, restatement: Restatement, side: BalancingTrade, old: Pool, day: date) -> Iterator[Line]:
    [account] = books.lineage(side.account_id)
    for pool, sign in ((old, -side.sign), (books.market.open_pool(day, old.lane), side.sign)):
        for asset, amount in ((side.asset, sign * side.quantity), (RUB, -sign * side.value)):
            slot = Slot(Book.OBLIGATIONS, asset, pool)
            yield Line(account, slot, amount, Cause.BALANCING, side.number)
            if restatement.is_closed_out(account.code, side.at):
                yield from with_house(account, slot, -amount, Cause.CLOSE_OUT, side.number)


def _pool_of(account: str, day: date, cause: Cause, source: int) -> Pool:
    posted = Posting.objects.filter(account=account, value_date=day, cause=cause, source=source)
    return Pool._make(posted.values_list("value_date", "pool", "lane")[0])
