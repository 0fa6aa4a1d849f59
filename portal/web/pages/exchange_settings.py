"""What a member's administrator sets for trading on the exchange, and at outside ones."""

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.models import SettlementAccount
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from exchange.commands.boards import ChooseCrossTradeRule
from exchange.commands.sponsors import RemoveSponsoredAccess
from exchange.commands.venues import AllowVenue
from exchange.models import VenueAccess
from portal.web.access import ACTION, FORM, Audience, Visit, page
from portal.web.actions import act, posted
from portal.web.forms import supervision as forms
from portal.web.forms.base import form_page
from portal.web.pages.supervision import of_members
from portal.web.shell import show
from portal.web.tables import supervision as tables
from portal.web.tables.listing import Listing


@page(Audience.FIRMS)
def settings(visit: Visit) -> HttpResponseBase:
    kept = visible(SettlementAccount, visit.caller).exclude(section="")
    context = {
        "kept": Listing(visit, "kept", tables.KeptAccounts, kept, 10),
        "access": Listing(visit, "access", tables.VenueAccesses, visible(VenueAccess, visit.caller), 10),
    }
    return show(visit, "exchange_settings", context | of_members(visit))


@page(Audience.FIRMS, Power.SET_RIGHTS, ACTION)
def choose_cross_rule(visit: Visit) -> HttpResponseBase:
    return act(
        visit,
        gettext("The rule for cross trades is changed."),
        ChooseCrossTradeRule,
        member=visit.caller.member,
        **posted(visit, "withdraw_older"),
    )


@page(Audience.FIRMS, Power.SET_RIGHTS, FORM)
def set_sponsored(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.SponsorshipForm(visit, {"member": visit.caller.member}),
        title=gettext("Set sponsored access"),
        lead=gettext("Limits on the logins of a client that deals for itself. What is left empty is not limited."),
        button=gettext("Save"),
        done=gettext("The limits are set."),
        to=reverse("exchange-settings"),
    )


@page(Audience.FIRMS, Power.SET_RIGHTS, ACTION)
def remove_sponsored(visit: Visit) -> HttpResponseBase:
    return act(
        visit,
        gettext("The limits are removed."),
        RemoveSponsoredAccess,
        member=visit.caller.member,
        **posted(visit, "code"),
    )


@page(Audience.FIRMS | Audience.HOUSE, Power.SET_FLAGS, FORM)
def set_short_limit(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.ShortLimitForm(visit, {"by_house": visit.caller.is_house}),
        title=gettext("Limit short sales"),
        lead=gettext("Of the member's limit and the clearing house's, the lower holds. Open orders stand."),
        button=gettext("Save"),
        done=gettext("The limit is set."),
        to=reverse("supervision" if visit.caller.is_house else "exchange-settings"),
    )


@page(Audience.CLEARING_MEMBERS, Power.KEEP_ACCOUNTS, FORM)
def keep_account(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.SectionForm(visit),
        title=gettext("Keep an account for a part of the market"),
        lead=gettext("Its open orders in the other part are cancelled. What it holds and owes stays."),
        button=gettext("Save"),
        done=gettext("The account is changed."),
        to=reverse("exchange-settings"),
    )


@page(Audience.CLEARING_MEMBERS, Power.KEEP_ACCOUNTS, FORM)
def allow_venue(visit: Visit) -> HttpResponseBase:
    return form_page(
        forms.VenueAccessForm(visit),
        title=gettext("Admit an outside exchange"),
        lead=gettext("It can then register orders on this trade account, and report their trades, within your limit."),
        button=gettext("Admit it"),
        done=gettext("The outside exchange is admitted."),
        to=reverse("exchange-settings"),
    )


@page(Audience.DEALING, Power.KEEP_ACCOUNTS, ACTION)
def revoke_venue(visit: Visit) -> HttpResponseBase:
    return act(visit, gettext("Its leave is revoked."), AllowVenue, on=False, **posted(visit, "venue", "trade_account"))
