"""What a ticket would do, as far as it is filled in. It only informs: the command makes the checks again."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext

from clearing.models import Mode
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Specification
from clearing.rules.price_band import Band, price_band
from clearing.rules.refusals import Refusal
from otc.rules.offers import check_dates, is_tradable
from portal.web.forms.tickets import DealTicket
from portal.what_if.sandbox import Sandbox
from portal.what_if.tickets import Tried, try_offer


class Preview(NamedTuple):
    instrument: Specification | None = None
    dates: ValueDates | None = None
    band: Band | None = None
    tries: Sequence[Tried] = ()  # one for each side that the visitor may take
    mode: Mode = Mode.CCP
    is_at_central: bool = False
    problems: Sequence[str] = ()

    @property
    def trades_at_once(self) -> bool:
        """If so, the limit after is that with the trade, and not with an open offer."""
        return self.mode in (Mode.AUCTION, Mode.PROVIDER)


def preview_of(ticket: DealTicket) -> Preview:
    ticket.is_valid()
    visit, given = ticket.visit, ticket.cleaned_data
    valuation = visit.present.valuation
    if (instrument := valuation.published.instruments.get(given.get("instrument", ""))) is None or instrument.is_repo:
        return Preview()
    if not is_tradable(valuation.published, instrument):
        return Preview(problems=[gettext("It has no risk parameters yet, so it cannot be traded.")])
    try:
        dates = check_dates(valuation, instrument)
    except Refusal as refusal:
        return Preview(instrument, problems=[in_words(refusal)])
    intents = ticket.intents()
    books = Sandbox(visit.present, visit.caller, trade_accounts={each.trade_account for each in intents})
    tries = [try_offer(books, each, is_sized="lots" in given, sweeps=ticket.sweeps) for each in intents]
    return Preview(
        instrument,
        dates,
        price_band(valuation, instrument, dates),
        tries,
        ticket.mode,
        given.get("price") is None and not ticket.sweeps,
        list(dict.fromkeys(in_words(each.refusal) for each in tries if each.refusal)),
    )


def in_words(refusal: Refusal) -> str:
    return " ".join(refusal.explain(gettext))
