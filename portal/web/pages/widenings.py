"""Widening during the day: what was widened, the alerts that wait, and a widening's effect before it is made."""

from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext

from clearing.queries.market import standing_parameters
from clearing.queries.scope import visible
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power
from portal.web.access import FORM, Audience, Visit, page
from portal.web.actions import tell_of_limits
from portal.web.forms.base import form_page
from portal.web.forms.widenings import DismissForm, WidenForm
from portal.web.shell import show
from portal.web.tables.effects import LimitEffects
from portal.web.tables.listing import Listing
from portal.web.tables.widenings import LiveAlerts, PastAlerts, Widenings
from risk.models import BandAlert, Widening
from risk.queries.band_alerts import live_alert
from risk.queries.effects import effect_on_limits
from risk.queries.widenings import plan_widening
from risk.rules.widening import Bound


@page()
def widenings(visit: Visit) -> HttpResponseBase:
    context = {"widenings": Listing(visit, "widenings", Widenings, visible(Widening, visit.caller), 20)}
    if visit.caller.is_house:
        alerts, undecided = visible(BandAlert, visit.caller), (BandAlert.Status.TIMING, BandAlert.Status.WAITING)
        context |= {
            "alerts": Listing(
                visit, "alerts", LiveAlerts, alerts.filter(status__in=undecided).order_by("-status", "since"), 20
            ),
            "past": Listing(visit, "past", PastAlerts, alerts.exclude(status__in=undecided), 10),
        }
    return show(visit, "widenings", context)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def widen(visit: Visit, code: str) -> HttpResponseBase:
    standing = get_object_or_404(standing_parameters(), asset=code)
    form = WidenForm(visit, code, after=standing.journal)
    if (result := form.send()) is not None:
        form.confirm(gettext("{asset} is widened, and members have been told.").format(asset=code))
        tell_of_limits(visit, result)
        return redirect("asset", code)
    form.renew(standing.journal)
    return show(visit, "widen", {"form": form, "code": code, **_preview(visit, form.bound)})


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def dismiss(visit: Visit, code: str) -> HttpResponseBase:
    get_object_or_404(standing_parameters(), asset=code)
    return form_page(
        DismissForm(visit, code),
        title=gettext("Dismiss the alert on {asset}").format(asset=code),
        lead=gettext(
            "The bound stays. It alerts again once prices have left and come back, or more members join them."
        ),
        button=gettext("Dismiss the alert"),
        done=gettext("The alert is dismissed."),
        to=reverse("widenings"),
    )


def _preview(visit: Visit, bound: Bound) -> dict[str, Any]:
    present = visit.present
    try:
        plan = plan_widening(present.published, bound)
    except Refusal as refusal:
        return {"refused": refusal, "effects": Listing(visit, "effects", LimitEffects, [])}
    effects = effect_on_limits(present, [plan.parameters])
    moved = [each for each in effects if each.is_moved]
    return {
        "plan": plan,
        "bound": bound,
        "alert": live_alert(bound),
        "levels": list(zip(present.published.risk(bound.asset).levels, plan.parameters.levels, strict=True)),
        "negative": sum(each.planned_after < 0 for each in moved),
        "cancelled": sum(each.cancelled for each in moved),
        "effects": Listing(visit, "effects", LimitEffects, moved, 20),
    }
