"""The caller's trades, and everyone's without their names."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet

from clearing.models import Amendment, Mode, Trade
from clearing.models.orders import ON_TAPE
from clearing.rules.instruments import Side
from portal.bridge import technical
from portal.bridge.deals import trade_rows
from portal.bridge.fields import BUYSELL, Row
from portal.bridge.numbers import trade_number
from portal.bridge.sight import Sight
from portal.bridge.table import Feed, Since, Table
from portal.live.reach import once_its_own

_TERMS = """TRADEDATE TRADETIME SECBOARD SECCODE SETTLECODE SETTLEDATE PRICE QUANTITY VALUE ACCRUEDINT REPORATE
    REPOVALUE REPO2VALUEBALANCE REPOTERM ISOPENREPO"""
_CANCELLED = Q(status=Trade.Status.CANCELLED)


def _told(sight: Sight, since: Since) -> Q:
    return Q(number__in=since.ids("trade", "amendment"))


def _moved_away(sight: Sight, since: Since) -> QuerySet[Trade]:
    """Today's trades that have left the accounts that the caller sees."""
    told = since.ids("trade", "amendment")
    unseen = told - set(sight.own(Trade).filter(number__in=told).values_list("number", flat=True))
    return Trade.objects.filter(number__in=once_its_own(list(unseen), sight.member), trade_date=sight.today)


def _removed(sight: Sight, since: Since) -> Iterator[Row]:
    for trade in _moved_away(sight, since):
        yield from (
            {"CLEARINGTRADENO": trade_number(trade.number, leg=leg)} for leg in range(3 if trade.far_date else 1)
        )


def _accruals(sight: Sight) -> object:
    """A second leg's accrued interest follows the bond's coupons, and the central rate of its currency."""
    published = sight.present.published
    bonds = {each.base for each in published.instruments.values() if each.is_repo} & published.coupons.keys()
    return [(published.face_rate(bond), published.coupons[bond]) for bond in sorted(bonds)]


def _technical_trades(sight: Sight, asked: object) -> Iterator[Row]:
    yield from (own for own, _houses in technical.incomes(sight))
    for both in technical.transfers(sight):
        yield from both
    yield from technical.prolongations(sight)
    yield from technical.closing_trades(sight)


def _all_trades(sight: Sight) -> QuerySet[Trade]:
    """It passes by the scoping gate for the tape, which is public."""
    own = sight.own(Trade).exclude(mode=Mode.BOOK)
    return (Trade.objects.filter(ON_TAPE, number__lte=sight.tape.trades) | own).exclude(_CANCELLED)


def _print(sight: Sight, trade: Trade) -> Iterator[Row]:
    """Its BUYSELL is that of the later order. The table's fields leave out all that names a party."""
    side, row = Side(trade.side), trade_rows(sight, trade)[0]
    if row.get("ISOPENREPO"):  # only its sides know when it is called
        row |= {"REPOTERM": None, "REPO2VALUEBALANCE": None}
    yield row | {"BUYSELL": BUYSELL[side if trade.number > trade.match else side.opposite]}


def _amended_on_tape(since: Since) -> QuerySet[Trade]:
    amendments = Amendment.objects.filter(number__gt=since.tape_from.amendments, number__lte=since.tape_to.amendments)
    return Trade.objects.filter(ON_TAPE, number__in=list(amendments.values_list("trade", flat=True)))


def _printed(sight: Sight, since: Since) -> Q:
    new = Q(ON_TAPE, number__gt=since.tape_from.trades, number__lte=since.tape_to.trades)
    amended = Q(number__in=[each.number for each in _amended_on_tape(since)])
    return new | amended | _told(sight, since) & ~Q(mode=Mode.BOOK)


def _unprinted(sight: Sight, since: Since) -> Iterator[Row]:
    own = sight.own(Trade).filter(_told(sight, since), _CANCELLED).exclude(mode=Mode.BOOK)
    for trade in (*_amended_on_tape(since).filter(_CANCELLED), *own, *_moved_away(sight, since)):
        stays = _all_trades(sight).filter(number__gte=trade.match, match=trade.match)
        if trade.trade_date == sight.today and not stays.exists():
            yield {"TRADENO": trade_number(trade.match)}


TABLES = [
    Table(
        "TRADES",
        "The firm's trades of today. A REPO has three rows: the parent trade, its first leg and its second.",
        f"""TRADENO* BUYSELL* CLEARINGTRADENO* TRADETYPE STATUS ORDERNO PARENTTRADENO {_TERMS} CURRENCYID ACCRUED2
        STARTDISCOUNT DEPOSITINTENT COMMISSION CLEARINGCENTERCOMM EXCHANGECOMM FIRMID CLEARINGFIRMID CPFIRMID ACCOUNT
        BANKACCID CLIENTCODE USERID BROKERREF EXTREF""",
        _technical_trades,
        feed=Feed(lambda sight: sight.own(Trade), trade_rows, _told, _removed, basis=_accruals),
        kinds=technical.KINDS,
    ),
    Table(
        "ALL_TRADES",
        "Today's trades on the books, and the firm's own negotiated ones. Of a REPO, only the parent trade.",
        f"TRADENO* BUYSELL {_TERMS}",
        feed=Feed(_all_trades, _print, _printed, _unprinted, is_on_tape=True),
    ),
]
