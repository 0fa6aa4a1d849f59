"""The exchange's staff: alerts, halts, throttles, market makers, boards and outside exchanges."""

from datetime import date
from typing import Any

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.models import (
    ShortLimit,
)
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from exchange.commands import boards
from exchange.models import Board, PriceAlert, Sponsorship, VenueAccess, VenueReconciliation
from exchange.queries.market_making import makers_days
from exchange.queries.settings import settings_of
from exchange.queries.throttles import suspended_logins
from exchange.rules.boards import MAIN, Hours
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act, posted
from portal.web.forms import supervision as forms
from portal.web.forms.base import form_page
from portal.web.shell import show
from portal.web.tables import supervision as tables
from portal.web.tables.listing import Listing


@page(Audience.HOUSE)
def supervision(visit: Visit) -> HttpResponseBase:
    caller, present = visit.caller, visit.present
    halted = [each for each in present.published.instruments.values() if each.is_halted(present.now)]
    usual = Board(code=MAIN, main_from=Hours().main_from, main_until=Hours().main_until, instruments=[])
    context = {
        "alerts": Listing(visit, "alerts", tables.PriceAlerts, visible(PriceAlert, caller), 10),
        "halts": Listing(visit, "halts", tables.Halts, halted, 10),
        "throttle": settings_of(present).throttle,
        "boards": Listing(
            visit, "boards", tables.Boards, list(({MAIN: usual} | visible(Board, caller).in_bulk()).values()), 10
        ),
    }
    return show(visit, "supervision", context | of_members(visit))


def of_members(visit: Visit) -> dict[str, Any]:
    """What the house sees of all members, and each member of itself."""
    caller, present = visit.caller, visit.present
    try:
        day = min(max(date.fromisoformat(visit.GET.get("day", "")), date(1990, 1, 1)), present.today)
    except ValueError:
        day = present.today
    return {
        "day": day,
        "makers": Listing(visit, "makers", tables.Makers, makers_days(present, caller, day), 10),
        "suspended": Listing(visit, "suspended", tables.Suspended, suspended_logins(caller, present.today), 10),
        "sponsored": Listing(visit, "sponsored", tables.Sponsorships, visible(Sponsorship, caller), 10),
        "short": Listing(visit, "short", tables.ShortLimits, visible(ShortLimit, caller), 10),
    }


@page(Audience.HOUSE)
def venues(visit: Visit) -> HttpResponseBase:
    listed = sorted((each for each in visit.present.reference.members.values() if each.is_venue), key=str)
    context = {
        "venues": Listing(visit, "venues", tables.Venues, listed, 10),
        "access": Listing(visit, "access", tables.VenueAccesses, visible(VenueAccess, visit.caller), 10),
        "reconciliations": Listing(
            visit, "reconciliations", tables.VenueReconciliations, visible(VenueReconciliation, visit.caller), 10
        ),
    }
    return show(visit, "venues", context)


@page(Audience.HOUSE, Power.OPERATE, FORM)
def add_venue(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.VenueForm(visit),
        title=gettext("Add an outside exchange"),
        lead=gettext("Then give it a login in Admin. Each member says on which trade accounts it may register orders."),
        button=gettext("Add it"),
        done=gettext("The outside exchange is added."),
        to=reverse("venues"),
    )


@page(Audience.HOUSE, Power.OPERATE, FORM)
def set_board(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.BoardForm(visit),
        title=gettext("Set a board"),
        lead=gettext("Moscow time. An open order that would outlast the new close is cancelled."),
        button=gettext("Save"),
        done=gettext("The board is set."),
        to=reverse("supervision"),
    )


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def remove_board(visit: Visit, code: str) -> HttpResponseBase:
    return act(visit, gettext("The board is removed."), boards.RemoveBoard, code=code)


@page(Audience.HOUSE, Power.OPERATE, FORM)
def halt(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.HaltForm(visit),
        title=gettext("Halt an instrument"),
        lead=gettext("It stops in every mode, and its orders and offers are withdrawn."),
        button=gettext("Halt it"),
        done=gettext("Trading in it is halted."),
        to=reverse("supervision"),
    )


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def resume(visit: Visit, code: str) -> HttpResponseBase:
    return act(visit, gettext("Trading in it is resumed."), boards.ResumeTrading, instrument=code)


@page(Audience.HOUSE, Power.OPERATE, FORM)
def set_throttle(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.ThrottleForm(visit),
        title=gettext("Set the throttle"),
        lead=gettext("A login that averages more over the period is suspended from the order books."),
        button=gettext("Save"),
        done=gettext("The throttle is set."),
        to=reverse("supervision"),
    )


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def lift_throttle(visit: Visit) -> HttpResponseBase:
    return act(visit, gettext("The suspension is lifted."), boards.LiftThrottle, **posted(visit, "username"))


@page(Audience.HOUSE, Power.OPERATE, FORM)
def set_maker(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.MakerForm(visit),
        title=gettext("Set a market maker's obligations"),
        button=gettext("Save"),
        done=gettext("The obligations are set."),
        to=reverse("supervision"),
    )


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def remove_maker(visit: Visit) -> HttpResponseBase:
    return act(
        visit, gettext("The agreement is ended."), boards.RemoveMarketMaker, **posted(visit, "member", "instrument")
    )


@page(Audience.HOUSE, Power.OPERATE, FORM)
def close_alert(visit: Visit, number: int) -> HttpResponseBase:
    own_or_404(visit, PriceAlert, number)
    return form_page(
        forms.FindingForm(visit, {"trade": number}),
        title=gettext("Record a finding"),
        lead=gettext("The alert is then closed. A trade that should not stand is cancelled from its own page."),
        button=gettext("Save"),
        done=gettext("The alert is closed."),
        to=reverse("supervision"),
    )
