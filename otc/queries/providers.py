"""Providers' quotations as members get them: unchanged, and unnamed (CR 11.3)."""

from collections.abc import Collection

from clearing.queries import changes
from clearing.queries.changes import Change
from clearing.queries.market import Present
from clearing.rules.access import Access
from clearing.rules.calendars import MOSCOW
from clearing.rules.instruments import Side
from clearing.rules.money import as_text
from clearing.rules.price_band import price_band
from clearing.rules.roles import Caller, Role
from otc.models import StreamedQuotation
from otc.rules.offers import is_tradable


def firm_quotations(present: Present, instruments: Collection[str] | None = None) -> list[StreamedQuotation]:
    """Those that could be taken now, each side's best first. It is not scoped: show only `depth`."""
    rows = StreamedQuotation.objects.filter(expires_at__gt=present.now)
    rows = rows if instruments is None else rows.filter(instrument__in=instruments)
    return sorted(
        (each for each in rows if _is_in_band(present, each)),
        key=lambda each: (-each.price if each.side == Side.BUY else each.price, each.journal),
    )


def depths(present: Present, instruments: Collection[str] | None = None) -> list[Change]:
    """For the instruments that are named, even if no one quotes them; or else for all that are quoted."""
    quotations = firm_quotations(present, instruments)

    def levels(instrument: str, side: Side) -> list[Change]:
        return [
            {
                "price": as_text(each.price),
                "lots": each.lots,
                "expires_at": each.expires_at.astimezone(MOSCOW).isoformat(),
            }
            for each in quotations
            if (each.instrument_id, each.side) == (instrument, side)
        ]

    return [
        changes.mention("depth", code) | {"bids": levels(code, Side.BUY), "asks": levels(code, Side.SELL)}
        for code in sorted({each.instrument_id for each in quotations} if instruments is None else instruments)
    ]


def sees_depth(caller: Caller, instrument: str) -> bool:
    return Role.DEALER in caller.roles and caller.may_use(Access.PROVIDERS, instrument)


def visible_depths(present: Present, caller: Caller) -> list[Change]:
    return [each for each in depths(present) if sees_depth(caller, each["id"])]


def _is_in_band(present: Present, quotation: StreamedQuotation) -> bool:
    """It was when it came, but the house may have published since."""
    instrument = present.published.instruments[quotation.instrument_id]
    dates = present.valuation.value_dates(instrument)
    if not (dates and is_tradable(present.published, instrument)) or quotation.price % instrument.tick:
        return False
    band = price_band(present.valuation, instrument, dates)
    return band.low <= quotation.price <= band.high
