"""A swap or a REPO that is listed as its two legs, as CUX23 lists a swap."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from reports.rules.trade_terms import Listed, Term, Value

_MAY_DIFFER = {Term.SIDE, Term.NEAR_DATE, Term.PRICE, Term.VALUE, Term.FEE}


def join_legs(rows: Sequence[Listed]) -> list[Listed]:
    """Two rows of one trade, with opposite sides and different value dates, become one."""
    by_number: defaultdict[Value, list[Listed]] = defaultdict(list)
    for row in rows:
        by_number[row.terms.get(Term.NUMBER)].append(row)
    joined: dict[Listed, Listed | None] = {}
    for number, alike in by_number.items():
        if number and len(alike) == 2 and _are_legs(*alike):
            near, far = sorted(alike, key=lambda row: str(row.terms[Term.NEAR_DATE]))
            joined |= {near: _swap(near, far), far: None}
    return [each for row in rows if (each := joined.get(row, row))]


def _are_legs(one: Listed, other: Listed) -> bool:
    differing = {term for term, value in one.terms.items() if value != other.terms.get(term)}
    return {Term.SIDE, Term.NEAR_DATE} <= differing <= _MAY_DIFFER


def _swap(near: Listed, far: Listed) -> Listed:
    """Its side is that of the far leg, and its price the difference of the legs' (house rules 3)."""
    terms = {**near.terms, Term.SIDE: far.terms[Term.SIDE], Term.FAR_DATE: far.terms[Term.NEAR_DATE]}
    if Term.VALUE in terms:
        terms[Term.FAR_VALUE] = far.terms[Term.VALUE]
    if Term.PRICE in terms:
        terms[Term.PRICE] = _figure(far, Term.PRICE) - _figure(near, Term.PRICE)
    if Term.FEE in terms:
        terms[Term.FEE] = _figure(far, Term.FEE) + _figure(near, Term.FEE)
    return Listed(near.row, terms, is_of_legs=True)


def _figure(row: Listed, term: Term) -> Decimal:
    value = row.terms[term]
    return value if isinstance(value, Decimal) else Decimal()
