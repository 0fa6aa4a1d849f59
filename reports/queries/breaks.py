"""A member's list against the trades that the scoping gate lets it see."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from django.db.models import Q
from django.utils.timezone import localdate

from clearing.models import Amendment, Trade
from clearing.queries.market import one_view
from clearing.queries.scope import visible
from clearing.rules.roles import Caller
from clearing.rules.wording import gettext_noop
from reports.rules.breaks import Reconciliation, listed_dates, reconcile
from reports.rules.trade_terms import CANCELLED, STANDS, Change, Held, Listed, Period, Term, Value
from risk.price_files.tables.errors import FileError

MOST_TRADES = 200_000

_TERMS = tuple(Term)


def find_breaks(
    caller: Caller, yours: Sequence[Listed], since: date | None = None, until: date | None = None
) -> Reconciliation:
    """An end of the period that is not given is the list's own."""
    with one_view():
        numbers = [row.terms[Term.NUMBER] for row in yours if Term.NUMBER in row.terms]
        named = _held(caller, Q(number__in=numbers))
        period = _period([day for day in listed_dates(yours, named) if day], since, until)
        others = _held(caller, Q(trade_date__range=period) & ~Q(number__in=[each.number for each in named]))
    return reconcile(yours, named + others, period)


def _period(days: Sequence[date], since: date | None, until: date | None) -> Period:
    since, until = since or min(days, default=None), until or max(days, default=None)
    if not (since and until):
        raise FileError(gettext_noop("The file has no trade dates. Give both ends of the period that it covers."))
    if since > until:
        message = gettext_noop("The period would begin on {since}, after its end on {until}. Correct its dates.")
        raise FileError(message, since=since, until=until)
    return Period(since, until)


def _held(caller: Caller, which: Q) -> list[Held]:
    trades = visible(Trade, caller).filter(which).order_by()
    rows = list(trades.values_list("order", "discount", *(term.value for term in _TERMS))[: MOST_TRADES + 1])
    if len(rows) > MOST_TRADES:
        message = gettext_noop("You have more than {limit} trades in the period. Give a shorter one.")
        raise FileError(message, limit=MOST_TRADES)
    changes = defaultdict(list)
    for amendment in visible(Amendment, caller).filter(trade__in=trades):
        changes[amendment.trade_id].append(_change(amendment))
    held = []
    for offer, discount, *values in rows:
        terms = dict(zip(_TERMS, values, strict=True))
        number, status = terms[Term.NUMBER], terms[Term.STATUS]
        terms[Term.STATUS] = CANCELLED if status == Trade.Status.CANCELLED else STANDS
        awaits_rate = status == Trade.Status.UNPRICED
        held.append(
            Held(
                number, offer, terms[Term.TRADE_DATE], terms, awaits_rate, changes.get(number, ()), discount is not None
            )
        )
    return held


def _change(amendment: Amendment) -> Change:
    before = {Term(name): _typed(name, old) for name, (old, _new) in amendment.changes.items() if name in _TERMS}
    return Change(amendment.kind, localdate(amendment.at), before)


def _typed(name: str, text: str) -> Value:
    """The register of amendments keeps every term as text."""
    [field] = (each for each in Trade._meta.fields if each.name == name)
    value: Value = field.to_python(text) if text else None
    return value
