"""Ending a defaulter's cash-settled contracts against those who hold the other side (house rules 9; RM 22.1).

The house cannot take them over as it does deliverable ones: at expiry it would be left holding their hedge.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from clearing.commands import Books, Needs
from clearing.commands.marking import price_of_series, revalue
from clearing.commands.notices import News, notify
from clearing.commands.path.ledger import Line
from clearing.models import Cause, Contract, Marking, Notice
from clearing.rules.derivatives import contract_value
from clearing.rules.instruments import Specification
from clearing.rules.money import RUB
from clearing.rules.phrases import Amount
from clearing.rules.pools import NOTIONAL
from clearing.rules.portfolio import Book, Slot
from clearing.rules.pro_rata import pro_rata
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

ENDED = News(
    Notice.Kind.BALANCING,
    _(
        "To close out a defaulter, the clearing house ended {lots} lots of {instrument} on {account} at {price}. "
        "The difference is paid today, as variation margin."
    ),
    _("Contracts of {account} were ended: {lots} lots of {instrument}"),
    page="/derivatives/",
)


def tear_up(books: Books, accounts: Collection[str]) -> None:
    """Of all the defaulter's accounts, at the Settlement Price."""
    held = Contract.objects.filter(status=Contract.Status.OPEN, lane=NOTIONAL)
    assets = held.filter(account__in=accounts).values("instrument__base")
    alike = defaultdict(list)
    for contract in held.filter(instrument__base__in=assets).order_by("trade_date", "trade_id"):
        instrument = books.published.instruments[contract.instrument_id]
        alike[instrument.base, instrument.lot, instrument.fixes_on, contract.settles_on].append(contract)
    for series in alike.values():
        if any(each.account_id in accounts for each in series):
            _tear_up_series(books, series, accounts)


def _tear_up_series(books: Books, series: Sequence[Contract], accounts: Collection[str]) -> None:
    """The whole series is marked first, so that every margin, now and later, still sums to zero."""
    instrument = books.published.instruments[series[0].instrument_id]
    if (price := price_of_series(books.valuation, instrument, series[0].settles_on)) is None:
        message, remedy = _("{instrument} still awaits its fixing."), _("Enter the rate first.")
        raise Refusal(Code.NOT_OPEN, "CR 15.2", message, remedy, instrument=instrument.code)
    books.load(Needs(accounts={each.account_id for each in series}))
    markings = [revalue(books, books.today, each, price, contract_value(instrument.lot, price)) for each in series]

    own = {each: each.remaining for each in series if each.account_id in accounts}
    net = sum(each.sign * lots for each, lots in own.items())
    others = _other_sides([each for each in series if each not in own], net)
    ending = own | others
    books.post(
        [
            line
            for each in markings
            if (lots := ending.get(each.contract))
            for line in _end(books, instrument, each, lots)
        ]
    )
    Contract.objects.bulk_update(series, ["remaining", "value", "margin", "status"], 500)
    Marking.objects.bulk_create(each for each in markings if each.margin or each.ended)
    _tell(books, instrument, others, price)


def _other_sides(contracts: Sequence[Contract], net: int) -> dict[Contract, int]:
    """Pro rata to each holder's opposite net lots; and of one holder's contracts, the oldest first."""
    sign, holders = (-1 if net > 0 else 1), defaultdict(list)
    for contract in contracts:
        holders[contract.trade_account_id, contract.client].append(contract)
    opposite = {
        holder: Decimal(max(sign * sum(each.sign * each.remaining for each in held), 0))
        for holder, held in sorted(holders.items())
    }
    ending = {}
    for holder, share in pro_rata(Decimal(abs(net)), opposite, 0).items() if net else ():
        left = int(share)
        for contract in holders[holder]:
            if left and contract.sign == sign:
                ending[contract] = min(left, contract.remaining)
                left -= ending[contract]
    return ending


def _end(books: Books, instrument: Specification, marking: Marking, lots: int) -> Iterator[Line]:
    contract, marking.ended = marking.contract, lots
    contract.remaining -= lots
    if not contract.remaining:
        contract.status = Contract.Status.TERMINATED
    for asset, of_one in ((instrument.base, -instrument.lot), (RUB, contract.value)):
        slot, amount = Slot(Book.OBLIGATIONS, asset, contract.pool), contract.sign * lots * of_one
        yield from (Line(each, slot, amount, Cause.OFFSET, contract.pk) for each in books.lineage(contract.account_id))


def _tell(books: Books, instrument: Specification, ended: Mapping[Contract, int], price: Decimal) -> None:
    by_account: dict[str, int] = defaultdict(int)
    for contract, lots in ended.items():
        by_account[contract.account_id] += lots
    for code, lots in sorted(by_account.items()):
        terms: dict[str, Any] = {"lots": Amount(lots), "price": Amount(price, 2)}
        notify(books, ENDED, books.lineage(code)[0], instrument.base, instrument=instrument.code, **terms)
