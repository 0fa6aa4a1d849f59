"""`verify`: rebuilds every sum from what it is made of, and says where the books differ."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Count, Exists, F, OuterRef, Q, Sum

from clearing.models import (
    Balance,
    Cause,
    Event,
    JournalEntry,
    NetObligation,
    Order,
    Posting,
    Record,
    SettlementAccount,
    Stream,
)
from clearing.models.orders import EXCHANGE_MODES
from clearing.queries.accounts import load_accounts
from clearing.queries.audit_of_deals import DEALS
from clearing.queries.comparing import differences, name_of, sums
from clearing.queries.footprints import footprint_of
from clearing.queries.market import one_view, present
from clearing.queries.orders import open_at
from clearing.rules.money import accumulate
from clearing.rules.open_orders import OpenOrders
from clearing.rules.portfolio import Book

SLOT = ("account", "book", "asset", "value_date", "pool", "lane")

# Each register that keeps sums of its own adds its audit here. An audit yields what differs.
AUDITS: list[Callable[[], Iterator[str]]] = []


def first_difference() -> str | None:
    """None if the books are right. It sees one moment, so the market may go on trading."""
    with one_view():
        for audit in (_entries, _balances, _flatness, *DEALS, _orders, _settlements, _order_sums, _streams, *AUDITS):
            for difference in audit():
                return difference
    return None


def _entries() -> Iterator[str]:
    entries = Posting.objects.values_list("journal", "entry", "asset").annotate(total=Sum("amount"))
    for journal, entry, asset, total in entries.exclude(total=0)[:1]:
        yield f"Entry {entry} of journal number {journal} sums to {total} {asset}, not to zero."
    done = JournalEntry.objects.filter(number=OuterRef("journal"), outcome=JournalEntry.Outcome.DONE)
    for model, levels in ((Posting, [1]), (Record, [2, 3])):
        for row in model.objects.filter(~Exists(done))[:1]:
            yield f"{model.__name__} {row.pk} names journal number {row.journal}, which did nothing."
        accounts = SettlementAccount.objects.filter(code=OuterRef("account"), level__in=levels)
        for row in model.objects.filter(~Exists(accounts), account__isnull=False)[:1]:
            yield f"{model.__name__} {row.pk} is on {row.account_id}, which is no account of that level."


def _balances() -> Iterator[str]:
    rebuilt = sums(SLOT, Q(account__isnull=False))
    stored = {row[:-1]: row[-1] for row in Balance.objects.values_list(*SLOT, "amount")}
    for slot, kept, right in differences(stored, rebuilt):
        yield f"The balance of {name_of(slot)} is {kept}, but its postings sum to {right}."
    for balance in Balance.objects.filter(account__level=1, book=Book.COLLATERAL, amount__lt=0)[:1]:
        yield f"{balance.account_id} holds {balance.amount} {balance.asset}, which is less than nothing."


def _flatness() -> Iterator[str]:
    members = Balance.objects.filter(account__level=1, book=Book.OBLIGATIONS)
    house = Posting.objects.filter(account=None, value_date__isnull=False)
    totals: dict[tuple[str, date | None], Decimal] = {}
    for rows in (members, house):
        for asset, day, total in rows.values_list("asset", "value_date").annotate(total=Sum("amount")):
            accumulate(totals, (asset, day), total)
    for (asset, day), total in totals.items():
        yield f"The house is not flat: obligations for {day} sum to {total} {asset}."


def _orders() -> Iterator[str]:
    orders = Order.objects.annotate(traded=Sum("trades__lots", default=0))
    is_whole, may_be_cut = Q(status=Order.Status.TRADED), Q(reason=Order.Reason.LAPSED) | Q(mode__in=EXCHANGE_MODES)
    in_part = ~is_whole & may_be_cut & Q(traded__lt=F("lots"))
    is_right = Q(traded=F("filled")) & (is_whole & Q(traded=F("lots")) | in_part | ~is_whole & Q(traded=0))
    for order in orders.filter(~is_right)[:1]:
        yield f"Offer {order.number} for {order.lots} lots is {order.status}, but {order.traded} were traded."


def _settlements() -> Iterator[str]:
    """What was settled is exactly what the netting reported."""
    settled = NetObligation.objects.filter(status=NetObligation.Status.SETTLED).order_by()
    reported = {row[:-1]: row[-1] for row in settled.values_list("account", "asset").annotate(Sum("amount"))}
    moved = sums(("account", "asset"), Q(book=Book.COLLATERAL, cause=Cause.SETTLEMENT, account__level=1))
    for key, kept, right in differences(moved, reported):
        yield f"The settled net obligations of {name_of(key)} come to {right}, but {kept} was moved."


def _order_sums() -> Iterator[str]:
    now = present()
    accounts = load_accounts(now, list(SettlementAccount.objects.values_list("code", flat=True)))
    rebuilt: defaultdict[str, OpenOrders] = defaultdict(OpenOrders)
    for order in Order.objects.filter(open_at(now.now)).iterator():
        code: str | None = order.account_id
        footprint = footprint_of(now.valuation, order)
        while code:
            account = accounts[code]
            rebuilt[code].count(footprint.on(code, account.level), order.expires_at)
            if account.level == 1 and footprint.apart and (payer := footprint.fee_account_beside(code)):
                rebuilt[payer].count(footprint.apart.fee_alone, order.expires_at)
            code = account.parent
    for code, account in accounts.items():
        if account.orders != rebuilt[code]:
            yield f"The sums of the open offers of {code} are not those of its open offers."


def _streams() -> Iterator[str]:
    counts = dict(Event.objects.values_list("stream").annotate(Count("number")))
    for name, last in Stream.objects.values_list("name", "last"):
        if counts.get(name) != last:
            yield f"Stream {name} is at number {last}, but holds {counts.get(name, 0)} events."
