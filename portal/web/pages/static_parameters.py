"""Static parameters: the house reads them, and its risk staff set them."""

from collections import Counter

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext

from clearing.models import Asset
from clearing.queries.scope import visible
from clearing.rules.money import RUB
from clearing.rules.roles import Power
from portal.web.access import ACTION, FORM, Audience, Visit, page
from portal.web.actions import tell_refusal
from portal.web.forms.sealed import seal
from portal.web.forms.static_parameters import ConfirmTableForm, StaticForm, TableForm
from portal.web.shell import show
from portal.web.tables import static_parameters as tables
from portal.web.tables.listing import Listing
from portal.web.tables.long_listing import LongListing
from risk.models import StaticVersion
from risk.queries.static_parameters import load_layers, suggested_for_the_run

MOST_PREVIEWED = 200


@page(Audience.HOUSE)
def static_parameters(visit: Visit) -> HttpResponseBase:
    layers = load_layers()
    listed = list(visible(Asset, visit.caller).exclude(code=RUB).values_list("code", "name", "kind"))
    held = layers.for_each({code: kind for code, _name, kind in listed})
    counts, chosen = Counter(kind for _code, _name, kind in listed), visit.GET.get("kind", "")
    kinds = [
        tables.Holding(kind, str(label), kind, layers.holding(kind), len(layers.of_kinds.get(kind, {})), counts[kind])
        for kind, label in tables.KINDS.items()
    ]
    assets = [
        tables.Holding(code, name, kind, held[code], len(layers.of_assets.get(code, {})))
        for code, name, kind in listed
        if chosen in ("", kind)
    ]
    context = {
        "kinds": Listing(visit, "kinds", tables.Kinds, kinds),
        "assets": LongListing(visit, "assets", tables.Assets, assets),
        "chosen": tables.KINDS.get(chosen),
    }
    return show(visit, "static_parameters", context)


@page(Audience.HOUSE, methods=FORM)
def of_kind(visit: Visit, kind: str) -> HttpResponseBase:
    if kind not in tables.KINDS:
        raise Http404
    return _sheet(visit, kind, None)


@page(Audience.HOUSE, methods=FORM)
def of_asset(visit: Visit, code: str) -> HttpResponseBase:
    asset = get_object_or_404(visible(Asset, visit.caller).exclude(code=RUB), code=code)
    return _sheet(visit, asset.kind, asset)


def _sheet(visit: Visit, kind: str, asset: Asset | None) -> HttpResponseBase:
    if visit.method == "POST" and not visit.caller.may(Power.SET_RISK):
        raise PermissionDenied
    code = asset.code if asset else ""
    layers = load_layers([code])
    is_outside = bool(asset) and not layers.holding(kind, code).is_computed
    suggested = suggested_for_the_run(code, layers) if is_outside and "switch" in visit.GET else {}
    form = StaticForm(visit, layers, kind, code, suggested)
    if (result := form.send()) is not None:
        saved = gettext("The static parameters are saved. The next run uses them.")
        form.confirm(saved if result["changed"] else gettext("Nothing was changed."))
        return redirect(visit.path)
    versions = visible(StaticVersion, visit.caller).filter(asset=asset, kind="" if asset else kind)
    context = {
        "form": form,
        "asset": asset,
        "kind": kind,
        "kind_name": tables.KINDS[kind],
        "is_outside": is_outside,
        "versions": Listing(visit, "versions", tables.OwnVersions, versions, 10),
    }
    return show(visit, "static_sheet", context)


@page(Audience.HOUSE)
def versions(visit: Visit) -> HttpResponseBase:
    listing = Listing(visit, "versions", tables.Versions, visible(StaticVersion, visit.caller))
    return show(visit, "static_versions", {"versions": listing})


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def load_table(visit: Visit) -> HttpResponseBase:
    form = TableForm(visit)
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        first = form.planned[:MOST_PREVIEWED]
        context["plans"] = Listing(visit, "plans", tables.PlannedChanges, first, MOST_PREVIEWED)
        context["not_shown"] = len(form.planned) - len(first)
        if form.command:
            context["confirm"] = ConfirmTableForm(visit, data=None, files=None, initial={"sealed": seal(form.command)})
    return show(visit, "static_table", context)


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def confirm_table(visit: Visit) -> HttpResponseBase:
    form = ConfirmTableForm(visit)
    if (result := form.send()) is not None:
        form.confirm(gettext("The table is loaded. Assets changed: {changed}.").format_map(result))
        return redirect("static-parameters")
    if form.refusal:
        tell_refusal(visit, form.refusal)
    else:
        messages.error(visit, " ".join(str(error) for errors in form.errors.values() for error in errors))
    return redirect("static-table")
