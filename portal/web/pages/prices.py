"""Uploading market data: a preview first, and nothing is saved until it is confirmed."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext

from clearing.commands import Result
from clearing.rules.roles import Power
from portal.web.access import ACTION, FORM, Audience, Visit, page
from portal.web.actions import tell_of_limits, tell_refusal
from portal.web.forms.prices import ConfirmForm, UploadForm
from portal.web.pages.market import rates
from portal.web.pages.price_flags import open_flags
from portal.web.shell import show
from portal.web.tables.imports import Contents, ForeseenFlags, PricePlans, contents_of
from portal.web.tables.listing import Listing
from risk.queries.flags import foreseen_flags
from risk.queries.price_plans import SECTIONS, Outcome

MOST_SHOWN, MOST_FLAGS = 25, 10


@page(Audience.HOUSE, methods=FORM)
def prices(visit: Visit) -> HttpResponseBase:
    form = UploadForm(visit)
    context: dict[str, Any] = {"form": form, "rates": rates(visit), "flagged": open_flags(visit).count()}
    if form.is_valid():
        context |= _preview(visit, form)
    return show(visit, "prices", context)


def _preview(visit: Visit, form: UploadForm) -> dict[str, Any]:
    plan = form.command.plan(visit.present.valuation)
    flags = foreseen_flags(plan.taken, visit.present.today)
    priced = sorted(plan.priced, key=lambda each: each.outcome != Outcome.PUBLISHED)
    sealed = form.sealed(plan) if plan.taken.sections else None
    contents = [contents_of(name, records) for name, records in plan.taken.sections.items()]
    return {
        "plan": plan,
        "contents": Listing(visit, "contents", Contents, contents) if contents else None,
        "plans": Listing(visit, "plans", PricePlans, priced[:MOST_SHOWN], MOST_SHOWN) if priced else None,
        "more_plans": len(priced[MOST_SHOWN:]),
        "flags": Listing(visit, "flags", ForeseenFlags, flags[:MOST_FLAGS], MOST_FLAGS) if flags else None,
        "more_flags": len(flags[MOST_FLAGS:]),
        "new": _some(list(plan.new)),
        "left_out": [(outcome, _some(assets)) for outcome, assets in plan.left_out_as().items()],
        "confirm": ConfirmForm(visit, data=None, files=None, initial={"sealed": sealed}) if sealed else None,
    }


def _some(codes: list[str]) -> str:
    named, more = ", ".join(codes[:MOST_SHOWN]), len(codes[MOST_SHOWN:])
    return gettext("{codes} and {count} more").format(codes=named, count=more) if more else named


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def import_prices(visit: Visit) -> HttpResponseBase:
    form = ConfirmForm(visit)
    if (result := form.send()) is not None:
        form.confirm(_done(result))
        tell_of_limits(visit, result)
    elif form.refusal:
        tell_refusal(visit, form.refusal)
    else:
        messages.error(visit, " ".join(str(error) for errors in form.errors.values() for error in errors))
    return redirect("prices")


def _done(result: Result) -> str:
    changed = "; ".join(f"{SECTIONS[name]} {count}" for name, count in result["changed"].items())
    done = [gettext("New or changed: {counts}.").format(counts=changed)]
    if result["listed"]:
        done.append(gettext("Securities listed as assets: {listed}.").format_map(result))
    if result["stored"]:
        published = ", ".join(asset for asset, outcome in result["assets"].items() if outcome == Outcome.PUBLISHED)
        stored = gettext("Prices stored: {stored}. Central rates published: {published}.")
        done.append(stored.format(stored=result["stored"], published=published or gettext("none")))
    return " ".join(done)
