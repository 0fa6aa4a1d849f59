"""What a dealer can offer, and what is offered to it."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from clearing.models import Member, Mode, Order
from clearing.queries.changes import INCOMING_FIELDS
from clearing.queries.market import Present
from clearing.queries.orders import open_at
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Section, Specification
from clearing.rules.legs import central_rate
from clearing.rules.price_band import Band, price_band
from clearing.rules.roles import Caller
from otc.rules.offers import is_tradable


def incoming_offers(caller: Caller, now: datetime) -> QuerySet[Order]:
    """The one thing that a member sees of another's: open offers that name it. Show only `INCOMING_FIELDS`."""
    if not (caller.member and caller.roles):
        return Order.objects.none()
    return Order.objects.filter(open_at(now), mode=Mode.CCP, counterparty=caller.member).only(*INCOMING_FIELDS)


def counterparties(present: Present, caller: Caller) -> list[Member]:
    """The list of admitted clearing members is public. Show only their codes and names."""
    members = present.reference.members
    if caller.member and members[caller.member].is_provider:
        return []
    return [each for each in members.values() if each.is_counterparty and each.code != caller.member]


class Listing(NamedTuple):
    """An instrument as it stands today. It has no band if it cannot be traded."""

    instrument: Specification
    dates: ValueDates | None
    rate: Decimal | None
    band: Band | None


def listings(present: Present, section: Section | None = None) -> list[Listing]:
    valuation, published = present.valuation, present.published
    found = []
    for instrument in published.instruments.values():
        if instrument.is_listed and section in (None, published.section_of(instrument)):
            dates = valuation.value_dates(instrument)
            rate = central_rate(published, instrument) if is_tradable(published, instrument) else None
            band = price_band(valuation, instrument, dates) if dates and rate is not None else None
            found.append(Listing(instrument, dates, rate, band))
    return found
