"""The default fund, stress collateral and the house's capital: the whole for the house, its own part for a member."""

from django.db.models import Q
from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.commands import Result
from clearing.models import Fund, FundMovement, Member
from clearing.models.fund_calls import FundCall, FundTerms
from clearing.queries.funds import contributing_members, contributors, must_contribute, totals, unmet_calls
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from portal.funds import fund_standing
from portal.web.access import FORM, Audience, Visit, own_or_404, page
from portal.web.forms import funds as forms
from portal.web.forms.base import form_page
from portal.web.shell import show
from portal.web.tables.funds import Contributors, FundCalls, FundMovements
from portal.web.tables.listing import Listing
from portal.web.tables.risk_console import time_left


@page(Audience.DEALING)
def funds(visit: Visit) -> HttpResponseBase:
    if not visit.caller.is_house:
        return _of_member(visit, visit.present.reference.members[visit.caller.member or ""])
    rows = contributors(visit.caller, contributing_members(visit.caller))
    context = {
        "totals": totals(),
        "short": {
            "contributions": sum(each.contribution.short for each in rows),
            "stress": sum(each.stress_collateral.short for each in rows),
        },
        "contributors": Listing(visit, "members", Contributors, rows),
    }
    return show(visit, "funds", context | _registers(visit, Q()))


@page(Audience.HOUSE)
def member_funds(visit: Visit, code: str) -> HttpResponseBase:
    """What the member itself sees."""
    return _of_member(visit, own_or_404(visit, Member, code))


def _of_member(visit: Visit, member: Member) -> HttpResponseBase:
    if visit.caller.is_limited:
        return show(visit, "member_funds", {})
    standing = fund_standing(visit.present, visit.caller, member)
    calls = unmet_calls(visit.caller).filter(fund__member=member)
    context = {
        "holder": member,
        "standing": standing,
        "must_contribute": must_contribute(member),
        "holdings": [
            (Fund.Kind.DEFAULT_FUND, standing.contribution),
            (Fund.Kind.STRESS_COLLATERAL, standing.stress_collateral),
        ],
        "unmet": [
            (
                call,
                time_left(call.due_at, visit.present.now),
                [(code, spare, min(spare, call.outstanding)) for code, spare in standing.spare.items()],
            )
            for call in calls
        ],
    }
    return show(visit, "member_funds", context | _registers(visit, Q(fund__member=member)))


def _registers(visit: Visit, whose: Q) -> dict[str, object]:
    calls = visible(FundCall, visit.caller).filter(whose).select_related("fund")
    movements = visible(FundMovement, visit.caller).filter(whose).select_related("fund")
    return {
        "terms": FundTerms.in_force(),
        "calls": Listing(visit, "calls", FundCalls, calls, 10),
        "movements": Listing(visit, "movements", FundMovements, movements, 10),
    }


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, FORM)
def pay(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.PayForm(visit),
        title=gettext("Pay into a fund"),
        lead=gettext("The roubles leave the account's collateral at once, and no longer count in its Single Limit."),
        button=gettext("Pay it in"),
        done=gettext("It is paid in."),
        to=reverse("funds"),
    )


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, FORM)
def take(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.TakeForm(visit),
        title=gettext("Take back an excess"),
        lead=gettext("What is held beyond the requirement goes back to the account's collateral at once."),
        button=gettext("Take it back"),
        done=gettext("It is back in the account's collateral."),
        to=reverse("funds"),
    )


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def set_contribution(visit: Visit) -> HttpResponseBase:
    def done(result: Result) -> str:
        if result["call"]:
            return gettext("The contribution is set, and what is short is called.")
        return gettext("The contribution is set.")

    return form_page(
        forms.ContributionForm(visit),
        title=gettext("Set a contribution"),
        lead=gettext("What is short is called at once. From then on the member must also post stress collateral."),
        button=gettext("Set the contribution"),
        done=done,
        to=reverse("funds"),
    )


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def set_terms(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.TermsForm(visit),
        title=gettext("Terms of the default fund"),
        lead=gettext("Requirements and calls that stand are left as they are."),
        button=gettext("Save"),
        done=gettext("The terms are changed."),
        to=reverse("funds"),
    )


@page(Audience.HOUSE, Power.OPERATE, FORM)
def add_capital(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.AddCapitalForm(visit),
        title=gettext("Add capital"),
        lead=gettext("Enter it once it is at the house's bank, and clear the bank's entry as already in the books."),
        button=gettext("Add capital"),
        done=gettext("The capital is added."),
        to=reverse("funds"),
    )


@page(Audience.HOUSE, Power.OPERATE, FORM)
def take_out_capital(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.TakeOutCapitalForm(visit),
        title=gettext("Take out capital"),
        lead=gettext("It stops standing against a default at once. Make the payment at the bank yourself."),
        button=gettext("Take out capital"),
        done=gettext("The capital is taken out."),
        to=reverse("funds"),
    )
