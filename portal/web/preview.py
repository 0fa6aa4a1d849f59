"""What the ticket would do, as far as it is filled in. It only informs: the command makes the checks."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext

from clearing.models import SettlementAccount, TradeAccount
from clearing.queries.accounts import load_accounts
from clearing.queries.scope import visible
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Side, Specification
from clearing.rules.legs import Deal, deal
from clearing.rules.open_orders import footprint
from clearing.rules.price_band import Band, check_price, price_band
from clearing.rules.refusals import Refusal
from clearing.rules.single_limit import single_limit
from otc.rules.offers import check_dates, check_terms, is_tradable
from portal.web.access import Visit
from portal.web.forms.offers import Ticket


class Effect(NamedTuple):
    account: str
    planned_limit: Decimal  # with the offer


class Preview(NamedTuple):
    instrument: Specification | None = None
    dates: ValueDates | None = None
    band: Band | None = None
    deal: Deal | None = None
    effects: tuple[Effect, ...] = ()
    problem: str = ""


def preview_of(ticket: Ticket) -> Preview:
    ticket.is_valid()
    given, valuation = ticket.cleaned_data, ticket.visit.present.valuation
    published = valuation.published
    if (instrument := published.instruments.get(given.get("instrument", ""))) is None:
        return Preview()
    if not is_tradable(published, instrument):
        return Preview(problem=gettext("It has no risk parameters yet, so it cannot be traded."))
    known = Preview(instrument)
    try:
        dates = check_dates(valuation, instrument)
        known = known._replace(dates=dates, band=price_band(valuation, instrument, dates))
        if not {"side", "lots", "price"} <= given.keys():
            return known
        check_terms(published, instrument.code, given["lots"], given["price"])
        check_price(valuation, instrument, dates, given["price"])
    except Refusal as refusal:
        return known._replace(problem=" ".join(refusal.explain(gettext)))
    terms = deal(published, instrument, dates, Side(given["side"]), int(given["lots"]), given["price"])
    return known._replace(deal=terms, effects=_effects(ticket.visit, given.get("trade_account", ""), terms))


def _effects(visit: Visit, trade_account: str, terms: Deal) -> tuple[Effect, ...]:
    valuation = visit.present.valuation
    codes = visible(TradeAccount, visit.caller).filter(code=trade_account).values_list("account", flat=True)
    lineage = load_accounts(visit.present, list(codes))
    order = footprint(valuation, terms)
    return tuple(
        Effect(account.code, single_limit(valuation, account.portfolio, account.orders.sums.including(order)).limit)
        for row in visible(SettlementAccount, visit.caller).filter(code__in=lineage).order_by("-level")
        if (account := lineage[row.code]).is_limit_controlled
    )
