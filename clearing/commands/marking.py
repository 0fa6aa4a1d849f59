"""Mark to market: Settlement Prices, variation margin, offsets and expiry (CR 14, 15; house rules 7)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet, Sum

from clearing.commands import Books
from clearing.commands.netting import BooksDiffer, Family
from clearing.commands.path.ledger import Line
from clearing.models import Cause, Contract, Fixing, Marking, Session, SettlementPrice, StandIn
from clearing.rules.derivatives import contract_value, offsets, settlement_price
from clearing.rules.instruments import Benchmark, Specification
from clearing.rules.market import Valuation
from clearing.rules.money import RUB
from clearing.rules.pools import NOTIONAL
from clearing.rules.portfolio import Book, Slot


def _to_mark(session: Session) -> QuerySet[Contract]:
    return Contract.objects.filter(status=Contract.Status.OPEN, trade_date__lt=session.date)


def fix_prices(books: Books, session: Session) -> None:
    """A series whose fixing is missing gets no price, and waits for a later session.

    Nor does one that is delivered on a date that has had a final netting: some of its sides may have settled.
    """
    held = Q(status=Contract.Status.OPEN) | Q(pk__in=_stand_ins(books, session).values("pk"))
    unnetted = Contract.objects.filter(held, trade_date__lt=session.date).filter(
        Q(settles_on__gt=books.market.closed_date) | Q(lane=NOTIONAL)
    )
    valuation = books.present.reference.valuation(session.date)
    series = unnetted.order_by("instrument", "settles_on").values_list("instrument", "settles_on")
    prices = []
    for code, day in series.distinct():
        if (price := price_of_series(valuation, books.published.instruments[code], day)) is not None:
            prices.append(SettlementPrice(session=session, instrument_id=code, settles_on=day, price=price))
    SettlementPrice.objects.bulk_create(prices)
    _mark_the_house(books, session, {(each.instrument_id, each.settles_on): each.price for each in prices})


def price_of_series(valuation: Valuation, instrument: Specification, settles_on: date) -> Decimal | None:
    fixes = Fixing.objects.filter(asset=instrument.base, benchmark=Benchmark.FIX).values_list("price", flat=True)
    fixing = fixes.filter(date=instrument.fixes_on).first() if instrument.fixes_on else None
    return settlement_price(valuation, instrument, settles_on, fixing)


def _stand_ins(books: Books, session: Session) -> QuerySet[StandIn]:
    return StandIn.objects.filter(
        contract__trade_date__lt=session.date, contract__settles_on__gt=books.market.closed_date
    )


def _mark_the_house(books: Books, session: Session, prices: Mapping[tuple[str, date], Decimal]) -> None:
    """Nothing is posted: its liquidity is the other side of each member's margin, and gets it back on delivery."""
    rows = list(_stand_ins(books, session).select_related("contract"))
    for row in rows:
        contract = row.contract
        lot = books.published.instruments[contract.instrument_id].lot
        value = contract_value(lot, prices[contract.instrument_id, contract.settles_on])
        session.house_margin += contract.sign * contract.remaining * (value - row.value)
        row.value = value
    if rows:
        StandIn.objects.bulk_update(rows, ["value"], 500)
        session.save(update_fields=["house_margin"])


def mark(books: Books, session: Session, families: Sequence[Family]) -> None:
    """One member's contracts: each is revalued, and then offset or, if cash-settled and due, ended."""
    fixed = SettlementPrice.objects.filter(session=session).values_list("instrument", "settles_on", "price")
    prices = {(code, day): price for code, day, price in fixed}
    codes = [account.code for family in families for account in family.accounts]
    alike: defaultdict[tuple[Any, ...], list[Marking]] = defaultdict(list)
    for contract in _to_mark(session).filter(account__in=codes).order_by("trade_date", "trade_id"):
        if (price := prices.get((contract.instrument_id, contract.settles_on))) is not None:
            instrument = books.published.instruments[contract.instrument_id]
            marking = revalue(books, session.date, contract, price, contract_value(instrument.lot, price))
            marking.session = session
            terms = instrument.base, instrument.lot, instrument.is_cash_settled, instrument.fixes_on
            alike[contract.trade_account_id, contract.client, contract.settles_on, *terms].append(marking)
    for markings in alike.values():
        _end(books, session, markings)
    markings = [each for group in alike.values() for each in group]
    Contract.objects.bulk_update([each.contract for each in markings], ["remaining", "value", "margin", "status"], 500)
    Marking.objects.bulk_create(markings)


def revalue(books: Books, day: date, contract: Contract, price: Decimal, value: Decimal) -> Marking:
    """The change is due today, and the contract's own RUB leg is reset to the new value (CR 15.6)."""
    margin = contract.sign * contract.remaining * (value - contract.value)
    contract.value, contract.margin = value, contract.margin + margin
    lines = []
    for pool, amount, cause in (
        (books.market.open_pool(day), margin, Cause.MARGIN),
        (contract.pool, -margin, Cause.REVALUATION),
    ):
        owed = Slot(Book.OBLIGATIONS, RUB, pool)
        lines += [Line(account, owed, amount, cause, contract.pk) for account in books.lineage(contract.account_id)]
        # The other side is marked in its own member's step, which clears the house's line.
        lines.append(Line(None, owed._replace(book=Book.LIQUIDITY), -amount, cause, contract.pk))
    books.post(lines)
    about = {"date": day, "account_id": contract.account_id}
    return Marking(contract=contract, lots=contract.remaining, price=price, value=value, margin=margin, **about)


def _end(books: Books, session: Session, markings: Sequence[Marking]) -> None:
    """Homogeneous contracts, oldest first (CR 14.3, 14.4)."""
    contracts = [each.contract for each in markings]
    instrument = books.published.instruments[contracts[0].instrument_id]
    expires = instrument.is_cash_settled and contracts[0].settles_on <= session.date
    signed = [each.sign * each.remaining for each in contracts]
    lines = []
    for marking, lots in zip(markings, map(abs, signed) if expires else offsets(signed), strict=True):
        contract, marking.ended = marking.contract, lots
        contract.remaining -= lots
        if not contract.remaining:
            contract.status = Contract.Status.EXPIRED if expires else Contract.Status.OFFSET
        for asset, of_one in ((instrument.base, -instrument.lot), (RUB, contract.value)):
            slot, amount = Slot(Book.OBLIGATIONS, asset, contract.pool), contract.sign * lots * of_one
            lines += [
                Line(each, slot, amount, Cause.OFFSET, contract.pk) for each in books.lineage(contract.account_id)
            ]
            if expires:
                lines.append(Line(None, slot._replace(book=Book.LIQUIDITY), -amount, Cause.OFFSET, contract.pk))
    books.post(lines)


def check_zero_sum(session: Session) -> None:
    members = Marking.objects.filter(session=session).aggregate(total=Sum("margin", default=0))["total"]
    if total := members + session.house_margin:
        raise BooksDiffer(f"Variation margin sums to {total} RUB, not to zero.")
