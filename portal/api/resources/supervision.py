"""How the exchange is set up and watched: boards, halts, throttles, market makers, alerts and sponsored access."""

from typing import NamedTuple

from django.db.models import QuerySet

from clearing.models import Instrument
from clearing.queries.scope import visible
from exchange.commands import boards, sponsors
from exchange.models import Board, PriceAlert, Sponsorship
from exchange.queries.market_making import MakersDay, makers_days
from exchange.queries.settings import settings_of
from exchange.queries.throttles import suspended_logins
from portal.api.operations import Action, Call, MembersAction, Read
from portal.api.paging import Listing, TimedPage
from portal.api.resources.orders import OnDay
from portal.api.routes import Routes, among
from portal.api.shapes import register_shape

BOARD = register_shape(
    "Board", Board, ("code", "name", "morning_from", "main_from", "main_until", "evening_until", "instruments")
)
ALERT = register_shape(
    "PriceAlert",
    PriceAlert,
    (
        "trade",
        "at",
        "instrument",
        "taker",
        "maker",
        "price",
        "average",
        "deviation",
        "closed_at",
        "closed_by",
        "finding",
    ),
)
SPONSORSHIP = register_shape("SponsoredAccess", Sponsorship, ("member", *Sponsorship.TERMS))


class Halted(NamedTuple):
    cancelled: int


class Throttling(NamedTuple):
    """`suspended` are those of the caller's logins that have gone beyond it."""

    seconds: int
    actions_a_second: int
    errors_a_second: int
    suspended: list[str]


class MakersDays(NamedTuple):
    results: list[MakersDay]


def list_boards(call: Call) -> QuerySet[Board]:
    """An instrument that none lists is on `MAIN`, which is open from 10:00 to 19:00 unless it is here."""
    return visible(Board, call.caller)


def get_throttle(call: Call) -> Throttling:
    most, logins = settings_of(call.present).throttle, suspended_logins(call.caller, call.present.today)
    return Throttling(most.seconds, most.actions_a_second, most.errors_a_second, [each.login_id for each in logins])


def list_market_makers(call: Call) -> MakersDays:
    """Each agreement as it now stands, and how it was kept on that day."""
    return MakersDays(makers_days(call.present, call.caller, call.query.date or call.present.today))


def list_price_alerts(call: Call) -> QuerySet[PriceAlert]:
    return visible(PriceAlert, call.caller)


def list_sponsored_access(call: Call) -> QuerySet[Sponsorship]:
    return visible(Sponsorship, call.caller)


routes = Routes("The exchange's settings")
routes.add("boards/", "boards", Listing(list_boards, BOARD), Action("set_board", boards.SetBoard))
routes.add("boards/remove/", "boards-remove", Action("remove_board", boards.RemoveBoard))
book = routes.under("books/<str:instrument>/", "book", among(Instrument))
book("halt", Action("halt_trading", boards.HaltTrading, Halted))
book("resume", Action("resume_trading", boards.ResumeTrading))
routes.add("throttle/", "throttle", Read(get_throttle), Action("set_throttle", boards.SetThrottle))
routes.add("throttle/lift/", "throttle-lift", Action("lift_throttle", boards.LiftThrottle))
routes.add(
    "market-makers/",
    "market-makers",
    Read(list_market_makers, OnDay),
    Action("set_market_maker", boards.SetMarketMaker),
)
routes.add("market-makers/remove/", "market-makers-remove", Action("remove_market_maker", boards.RemoveMarketMaker))
routes.add("price-alerts/", "price-alerts", Listing(list_price_alerts, ALERT, TimedPage))
alert = routes.under("price-alerts/<int:alert>/", "price-alert", among(PriceAlert))
alert("close", Action("close_price_alert", boards.ClosePriceAlert, named="trade"))
routes.add(
    "cross-trade-rule/", "cross-trade-rule", MembersAction("choose_cross_trade_rule", boards.ChooseCrossTradeRule)
)
routes.add(
    "sponsored-access/",
    "sponsored-access",
    Listing(list_sponsored_access, SPONSORSHIP),
    MembersAction("set_sponsored_access", sponsors.SetSponsoredAccess),
)
routes.add(
    "sponsored-access/remove/",
    "sponsored-access-remove",
    MembersAction("remove_sponsored_access", sponsors.RemoveSponsoredAccess),
)
