"""The course of a default: the house takes it step by step, and each member that it touched reads its own part."""

from datetime import datetime
from typing import Any, NamedTuple

from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext, pgettext

from clearing.commands.defaults import ApplyWaterfall, CloseOut, DeclareDefault, WithdrawDefault
from clearing.models import Default, Porting, Recovery
from clearing.models.defaults import LAYERS
from clearing.queries.portings import portable_accounts
from clearing.queries.scope import visible
from clearing.rules.default_waterfall import Layer
from clearing.rules.roles import Power
from portal.defaults import DefaultCase, default_case
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act
from portal.web.forms.base import form_page
from portal.web.forms.defaults import ProposalForm, RecoveryForm
from portal.web.shell import show
from portal.web.tables.defaults import ClosedAccounts, Defaults, Recoveries, Shares
from portal.web.tables.listing import Listing
from reports.definitions.kinds.default import CODE
from reports.models import Report
from reports.renderers.waterfall_picture import Tread, waterfall_picture

_READERS = Audience.DEALING | Audience.PROVIDERS


class Stage(NamedTuple):
    title: str
    at: datetime | None
    by: str = ""


@page(_READERS)
def defaults(visit: Visit) -> HttpResponseBase:
    return show(visit, "defaults", {"defaults": Listing(visit, "defaults", Defaults, visible(Default, visit.caller))})


@page(_READERS)
def default(visit: Visit, number: int) -> HttpResponseBase:
    caller, found = visit.caller, own_or_404(visit, Default, number)
    case = default_case(visit.present, caller, found)
    stages = _stages(found, is_house=caller.is_house)
    context: dict[str, Any] = {
        "case": case,
        "name": visit.present.reference.members[case.member].name,
        "stages": stages,
        "current": next((each for each in stages if not each.at), None),
        "is_own_proposal": found.proposed_by == caller.login,
        "recoverable": found.recoverable,
        "picture": _picture(case) if case.layers and case.loss else "",
        "accounts": Listing(visit, "accounts", ClosedAccounts, case.accounts, 10),
        "shares": Listing(visit, "shares", Shares, case.shares, 20),
        "recoveries": Listing(visit, "recoveries", Recoveries, visible(Recovery, caller).filter(default=found), 10),
        "papers": visible(Report, caller)
        .filter(kind=CODE, snapshot__captured__default=number)
        .order_by("member_id", "-number")
        .distinct("member_id"),
    }
    if caller.is_house and case.status == Default.Status.DECLARED:
        open_portings = Porting.objects.filter(member=case.member, status__in=Porting.OPEN)
        by_client = {each.client_id: each for each in open_portings}
        portable = portable_accounts().filter(member=case.member).select_related("client")
        context["portable"] = [(each, by_client.get(each.client_id or "")) for each in portable]
    return show(visit, "default", context)


def _stages(default: Default, *, is_house: bool) -> list[Stage]:
    if default.status == Default.Status.WITHDRAWN:
        later = [Stage(pgettext("default", "Withdrawn"), default.decided_at, default.decided_by)]
    else:
        later = [
            Stage(pgettext("default", "Declared"), default.decided_at, default.decided_by if is_house else ""),
            Stage(pgettext("default", "Closed out"), default.closed_out_at),
            Stage(gettext("Loss met"), default.completed_at),
        ]
    return [Stage(pgettext("default", "Proposed"), default.at, default.proposed_by), *later] if is_house else later


def _picture(case: DefaultCase) -> str:
    """Collateral meets only its own account's loss, and the others' is not set aside, so each is drawn as used."""
    as_used = Layer.COLLATERAL, Layer.HAIRCUT
    treads = [
        Tread(str(LAYERS[each.layer]), each.taken, None if each.layer in as_used else each.held) for each in case.layers
    ]
    return waterfall_picture(case.loss, treads, name=gettext("The waterfall"), loss_label=gettext("Loss"))


@page(Audience.HOUSE, Power.OPERATE, FORM)
def propose(visit: Visit) -> HttpResponseBase:
    form = ProposalForm(visit)
    if (result := form.send()) is not None:
        form.confirm(gettext("It is proposed. A second operator must declare it."))
        return redirect("default", result["default"])
    context = {
        "form": form,
        "title": gettext("Propose a default"),
        "lead": gettext("Nothing changes, and no member is told, until a second operator declares it."),
        "button": gettext("Propose it"),
        "cancel": reverse("defaults"),
    }
    return show(visit, "form", context)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def declare(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The default is declared."), DeclareDefault, default=number)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def withdraw(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The proposal is withdrawn."), WithdrawDefault, default=number)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def close_out(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The member is closed out."), CloseOut, default=number)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def apply_waterfall(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The waterfall is applied."), ApplyWaterfall, default=number)


@page(Audience.HOUSE, Power.OPERATE, FORM)
def record_recovery(visit: Visit, number: int) -> HttpResponseBase:
    own_or_404(visit, Default, number)
    return form_page(
        RecoveryForm(visit, {"default": number}),
        title=gettext("Record a recovery"),
        lead=gettext("It goes back at once to those who bore the loss, the last layer first."),
        button=gettext("Record it"),
        done=gettext("It has gone back to those who bore the loss."),
        to=reverse("default", args=[number]),
    )
