"""Securities in clearing: where they stand, their way in and out, asset profiles, and corporate actions."""

from typing import Any

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.commands import Result
from clearing.commands.corporate_actions import ApplyCorporateAction
from clearing.commands.depository import ApproveDelivery, CancelDelivery, ConfirmDelivery
from clearing.commands.positions import ReturnProfile
from clearing.models import (
    CorporateAction,
    DepositoryInstruction,
    DepositoryStatement,
    Entitlement,
    Profile,
    SettlementAccount,
    T0Transfer,
)
from clearing.queries.corporate_events import events_in_view
from clearing.queries.depository import holdings, unreconciled_day
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act, posted
from portal.web.forms import depository as forms
from portal.web.forms.base import form_page
from portal.web.forms.choices import open_accounts
from portal.web.shell import show
from portal.web.tables import depository as tables
from portal.web.tables.listing import Listing


@page(Audience.DEALING)
def depository(visit: Visit) -> HttpResponseBase:
    caller = visit.caller
    context: dict[str, Any] = {
        "holdings": Listing(visit, "holdings", tables.Holdings, holdings(caller), 15),
        "deliveries": Listing(visit, "deliveries", tables.Deliveries, visible(DepositoryInstruction, caller), 10),
        "transfers": Listing(visit, "transfers", tables.T0Transfers, visible(T0Transfer, caller), 10),
        "choices": Listing(visit, "choices", tables.SettlementChoices, open_accounts(visit).filter(level=1), 10),
        "profiles": Listing(visit, "profiles", tables.Profiles, visible(Profile, caller), 10),
    }
    if caller.is_house:
        context["statements"] = Listing(visit, "statements", tables.Statements, visible(DepositoryStatement, caller), 5)
        context["unreconciled"] = unreconciled_day(visit.present)
    return show(visit, "depository", context)


@page(Audience.FIRMS | Audience.HOUSE)
def corporate_actions(visit: Visit) -> HttpResponseBase:
    own = visible(Entitlement, visit.caller).select_related("action")
    context = {
        "events": Listing(visit, "events", tables.CorporateEvents, events_in_view(visit.present, visit.caller), 10),
        "applied": Listing(visit, "applied", tables.CorporateActions, visible(CorporateAction, visit.caller), 10),
        "entitlements": Listing(visit, "entitlements", tables.Entitlements, own, 15),
    }
    return show(visit, "corporate_actions", context)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def apply_action(visit: Visit) -> HttpResponseBase:
    return act(
        visit,
        gettext("The corporate action is applied."),
        ApplyCorporateAction,
        **posted(visit, "asset", "kind", "date"),
    )


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, FORM)
def instruct(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.InstructionForm(visit),
        title=gettext("Instruct the depository"),
        lead=gettext("What comes in counts once it is delivered. What goes out needs a second treasurer."),
        button=gettext("Enter it"),
        done=gettext("The instruction is entered."),
        to=reverse("depository"),
    )


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, ACTION)
def approve(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The instruction is approved."), ApproveDelivery, delivery=number)


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, ACTION)
def cancel(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The instruction is cancelled."), CancelDelivery, delivery=number)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def confirm(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The delivery is recorded."), ConfirmDelivery, delivery=number)


@page(Audience.HOUSE, Power.OPERATE, FORM)
def reject(visit: Visit, number: int) -> HttpResponseBase:
    own_or_404(visit, DepositoryInstruction, number)
    return form_page(
        forms.RejectionForm(visit, {"delivery": number}),
        title=gettext("Reject a depository instruction"),
        button=gettext("Reject"),
        done=gettext("The instruction is rejected."),
        to=reverse("depository"),
    )


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, FORM)
def transfer(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.TransferForm(visit),
        title=gettext("Transfer between T0 and T+"),
        lead=gettext("Only collateral counts in the Single Limit, and settles trades."),
        button=gettext("Transfer"),
        done=gettext("The transfer is made."),
        to=reverse("depository"),
    )


@page(Audience.DEALING, Power.KEEP_ACCOUNTS, FORM)
def choose(visit: Visit, code: str) -> HttpResponseBase:
    account = own_or_404(visit, SettlementAccount, code)
    initial = {"prolongation": account.prolongation, "from_t0": account.from_t0}
    return form_page(
        forms.SettlementChoicesForm(visit, {"account": code}, initial=initial),
        title=gettext("How {account} settles").format(account=code),
        button=gettext("Save"),
        done=gettext("The choices are saved."),
        to=reverse("depository"),
    )


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, FORM)
def move_profile(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.ProfileForm(visit),
        title=gettext("Move an asset profile"),
        lead=gettext(
            "Between your own account for currencies and your own for securities. Limits change; nothing is paid."
        ),
        button=gettext("Move it"),
        done=gettext("The profile is moved."),
        to=reverse("depository"),
    )


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, ACTION)
def return_profile(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The profile is returned."), ReturnProfile, profile=number)


@page(Audience.HOUSE, Power.OPERATE, FORM)
def reconcile(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.StatementForm(visit),
        title=gettext("Enter the depository's statement"),
        lead=gettext(
            "All that it held for the clearing house. It is compared with the ledger, and changes no holding."
        ),
        button=gettext("Compare"),
        done=_compared,
        to=reverse("depository"),
    )


def _compared(result: Result) -> str:
    if not result["breaks"]:
        return gettext("The statement agrees with the ledger.")
    return gettext("The statement is entered. Securities that differ: {count}.").format(count=len(result["breaks"]))
