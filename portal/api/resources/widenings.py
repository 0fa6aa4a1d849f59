"""Widening during the day, and the alerts that call for it."""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext

from clearing.commands.path.terms import CodeOf
from clearing.queries.market import standing_parameters
from clearing.queries.scope import visible
from clearing.rules.parameters import Range
from clearing.rules.refusals import Code
from portal.api.errors import TurnedAway
from portal.api.operations import Action, Call, Read
from portal.api.paging import Listing, Page, TimedPage
from portal.api.routes import Routes
from portal.api.shapes import register_shape
from risk.commands.band_alerts import DismissBandAlert, OfBound
from risk.commands.widening import Widen
from risk.models import BandAlert, Widening
from risk.queries.effects import LimitEffect, effect_on_limits
from risk.queries.widenings import plan_widening

_BOUND = ("asset", "side", "term")
_WORKINGS = ("base", "shift", "x_pr", "points", "risk_before", "risk_after", "bound_before", "bound_after")
_TIMES = ("since", "broad_since", "raised_at", "left_at", "ended_at")

WIDENING = register_shape("Widening", Widening, ("journal", "at", *_BOUND, "is_automatic", "reason", *_WORKINGS))
ALERT = register_shape(
    "BandAlert", BandAlert, ("id", *_BOUND, "status", *_TIMES, "best", "level", "members", "units", "login", "reason")
)


class WideningMade(NamedTuple):
    """The accounts whose planned limits are below zero, and how many offers were cancelled to restore them."""

    widening: int
    warned: list[str]
    cancelled: int


class WideningPreview(NamedTuple):
    """Send `after` with the widening, so that it is refused if other parameters have been published meanwhile."""

    after: int
    points: Decimal
    risk_before: Decimal
    risk_after: Decimal
    bound_before: Decimal
    bound_after: Decimal
    ranges: list[Range]
    limits: list[LimitEffect]


class WideningFilter(TimedPage):
    asset: CodeOf | None = None


class AlertFilter(Page):
    asset: CodeOf | None = None
    status: BandAlert.Status | None = None


def list_widenings(call: Call) -> QuerySet[Widening]:
    """With no `term`, the bounds are in RUB and the risk is S1 on that side. With one, both are in per cent a year."""
    return visible(Widening, call.caller)


def preview_widening(call: Call) -> WideningPreview:
    """What a widening would do now, and to each level-1 account's limit. For the house alone."""
    if not call.caller.is_house:
        raise TurnedAway(
            Code.NOT_ADMITTED, gettext("Only the house sees every limit."), gettext("Try a shock in What if.")
        )
    plan = plan_widening(call.present.published, call.query.bound)
    return WideningPreview(
        standing_parameters().get(asset=call.query.asset).journal,
        plan.points,
        plan.risk_before,
        plan.risk_after,
        plan.bound_before,
        plan.bound_after,
        plan.parameters.levels,
        effect_on_limits(call.present, [plan.parameters]),
    )


def list_band_alerts(call: Call) -> QuerySet[BandAlert]:
    """Best prices that are, or stayed, near a bound. Only the house sees any."""
    return visible(BandAlert, call.caller)


routes = Routes("Widening")
routes.add(
    "widenings/", "widenings", Listing(list_widenings, WIDENING, WideningFilter), Action("widen", Widen, WideningMade)
)
routes.add("widenings/preview/", "widenings-preview", Read(preview_widening, OfBound))
routes.add("band-alerts/", "band-alerts", Listing(list_band_alerts, ALERT, AlertFilter))
routes.add("band-alerts/dismiss/", "band-alerts-dismiss", Action("dismiss_band_alert", DismissBandAlert))
