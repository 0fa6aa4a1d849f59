"""The market's clock and timetable, its assets, their calendars, and its instruments."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet

from clearing.commands.assets import AddAsset, LoadCalendar, RenameAsset, SetCalendar
from clearing.commands.instruments import AddInstrument, ChangeInstrument, SetInstrumentHours
from clearing.commands.market import ConfigureMarket, ResumeMarket, SetClock, SuspendMarket
from clearing.commands.path.terms import CodeOf
from clearing.models import Asset, CalendarDay, Instrument, Market, Session
from clearing.queries.scope import visible
from clearing.queries.sessions import running_session
from clearing.queries.timetable import next_slot
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Kind
from clearing.rules.price_band import Band
from clearing.rules.timetable import Timetable
from otc.queries.offers import listings
from portal.api.operations import Action, Call, Read
from portal.api.paging import DatedPage, Detail, Listing, Page
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape


class NextSession(NamedTuple):
    at: datetime
    asset: str
    kind: Session.Kind


class MarketState(NamedTuple):
    """While the market is suspended, `suspension` is the reason."""

    house_name: str
    mode: Market.Mode
    now: datetime
    business_date: date
    is_settlement_day: bool
    takes_offers: bool
    suspension: str | None
    timetable: Timetable
    running_session: int | None
    next_session: NextSession


class MovedTrades(NamedTuple):
    moved: int


class Today(NamedTuple):
    """An instrument has no `dates` on a day when it cannot settle, and no `band` when it cannot be traded."""

    dates: ValueDates | None
    rate: Decimal | None
    band: Band | None


ASSET = register_shape(
    "Asset", Asset, ("code", "name", "kind", "decimals", "netting_at", "settlement_at", "rollover_rate")
)
DAY = register_shape("CalendarDay", CalendarDay, ("date", "is_open", "is_override", "name"))
_DERIVED = ("expires", "is_cash_settled", "fixes_on", "priced_at")
_HOURS = ("offers_from", "offers_until", "longest_auction_seconds")
INSTRUMENT = register_shape(
    "Instrument",
    Instrument,
    (
        "code",
        "name",
        "kind",
        "base",
        "quote",
        "lot",
        "tick",
        "fee",
        "fee_min",
        "near",
        "far",
        "is_prefunded",
        *_DERIVED,
        "is_listed",
        *_HOURS,
    ),
    settlement_code=field_of(str, source="specification.settlement_code"),
    today=field_of(Today | None, help_text="Null if it is not listed."),
)


class InstrumentFilter(Page):
    kind: Kind | None = None
    base: CodeOf | None = None
    quote: CodeOf | None = None
    is_listed: bool | None = None


def get_market(call: Call) -> MarketState:
    """The market's clock and state. A simulated market keeps its own time."""
    now, running = call.present, running_session()
    return MarketState(
        house_name=now.market.house_name,
        mode=Market.Mode(now.market.mode),
        now=now.now,
        business_date=now.today,
        is_settlement_day=now.published.is_settlement_day(now.today),
        takes_offers=now.takes_offers and not now.market.suspension,
        suspension=now.market.suspension or None,
        timetable=now.published.timetable,
        running_session=running.number if running else None,
        next_session=NextSession(*next_slot(now)),
    )


def list_assets(call: Call) -> QuerySet[Asset]:
    return visible(Asset, call.caller)


def list_calendar_days(call: Call) -> QuerySet[CalendarDay]:
    """The days on which the asset departs from Monday to Friday, and the house's overrides."""
    days = visible(CalendarDay, call.caller).filter(asset=call.subject)
    return days.exclude(is_override=False, date__in=days.filter(is_override=True).values("date"))


def list_instruments(call: Call) -> QuerySet[Instrument]:
    """With today's value dates, central rate and price band. An hour that is null is the market's."""
    return visible(Instrument, call.caller)


def add_today(call: Call, instruments: list[Any]) -> None:
    listed = {each.instrument.code: Today(each.dates, each.rate, each.band) for each in listings(call.present)}
    for row in instruments:
        row.today = listed.get(row.code)


_assets = Listing(list_assets, ASSET)
_instruments = Listing(list_instruments, INSTRUMENT, InstrumentFilter, enrich=add_today)

routes = Routes("Market")
routes.add("market/", "market", Read(get_market))
routes.add("market/configure/", "market-configure", Action("configure_market", ConfigureMarket))
routes.add("market/clock/", "market-clock", Action("set_clock", SetClock))
routes.add("market/suspend/", "market-suspend", Action("suspend_market", SuspendMarket))
routes.add("market/resume/", "market-resume", Action("resume_market", ResumeMarket))

routes.add("assets/", "assets", _assets, Action("add_asset", AddAsset))
asset = routes.under("assets/<str:asset>/", "asset", among(Asset))
asset("", Detail("get_asset", _assets))
asset("rename", Action("rename_asset", RenameAsset, named="code"))
calendar = routes.under("assets/<str:asset>/calendar/", "calendar", among(Asset))
calendar("", Listing(list_calendar_days, DAY, DatedPage, key="date"))
calendar("load", Action("load_calendar", LoadCalendar, MovedTrades))
calendar("override", Action("override_calendar", SetCalendar, MovedTrades))

routes.add("instruments/", "instruments", _instruments, Action("add_instrument", AddInstrument))
instrument = routes.under("instruments/<str:instrument>/", "instrument", among(Instrument))
instrument("", Detail("get_instrument", _instruments))
instrument("change", Action("change_instrument", ChangeInstrument, named="code"))
instrument("hours", Action("set_instrument_hours", SetInstrumentHours, named="code"))
