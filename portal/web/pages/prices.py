"""Uploading prices: a preview first, and nothing is saved until it is confirmed."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext

from clearing.rules.roles import Power
from portal.web.access import ACTION, FORM, Audience, Visit, page
from portal.web.actions import tell_refusal
from portal.web.forms.prices import ConfirmForm, UploadForm
from portal.web.pages.market import rates
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.market import PricePlans
from risk.queries.price_plans import Outcome, plan_import


@page(Audience.HOUSE, methods=FORM)
def prices(visit: Visit) -> HttpResponseBase:
    form = UploadForm(visit)
    context: dict[str, Any] = {"form": form, "rates": rates(visit)}
    if form.is_valid():
        plans = plan_import(visit.present.valuation, form.command.prices, publish=form.command.publish)
        listed = [plan for plan in plans if plan.outcome != Outcome.NOT_LISTED]
        context |= {
            "plans": Listing(visit, "plans", PricePlans, listed, len(plans)),
            "left_out": [plan.asset for plan in plans if plan.outcome == Outcome.NOT_LISTED],
            "confirm": ConfirmForm(visit, data=None, files=None, initial={"sealed": form.sealed()}) if listed else None,
        }
    return show(visit, "prices", context)


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def import_prices(visit: Visit) -> HttpResponseBase:
    form = ConfirmForm(visit)
    if (result := form.send()) is not None:
        published = ", ".join(asset for asset, outcome in result["assets"].items() if outcome == Outcome.PUBLISHED)
        done = gettext("Prices stored: {stored}. Central rates published: {published}.")
        form.confirm(done.format(stored=result["stored"], published=published or gettext("none")))
        if result["warned"]:
            warning = gettext("Negative planned limits: {accounts}. Offers cancelled: {cancelled}.")
            messages.warning(visit, warning.format(accounts=", ".join(result["warned"]), cancelled=result["cancelled"]))
    elif form.refusal:
        tell_refusal(visit, form.refusal)
    else:
        messages.error(visit, " ".join(str(error) for errors in form.errors.values() for error in errors))
    return redirect("prices")
