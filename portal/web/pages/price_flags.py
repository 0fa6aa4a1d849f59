"""Flagged prices, and the ways to resolve them: a split, a correction, a removal, or an acceptance."""

from django.db.models import Case, QuerySet, When
from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.commands import Command
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from portal.web.access import ACTION, FORM, Audience, Visit, page
from portal.web.actions import act
from portal.web.forms.base import CommandForm, form_page
from portal.web.forms.market_data import AcceptFlagForm, DividendForm, PriceForm, SplitForm
from portal.web.pages.market_data import priced_asset
from portal.web.shell import show
from portal.web.tables.imports import AcceptedFlags, OpenFlags
from portal.web.tables.listing import Listing
from risk.commands.corrections import RemoveDividend, RemovePrice, RemoveSplit
from risk.models import PriceFlag
from risk.queries.flags import HOLDS_FOR
from risk.rules.price_flags import FlagKind


def open_flags(visit: Visit) -> QuerySet[PriceFlag]:
    jumps_first = Case(When(kind=FlagKind.JUMP, then=0), default=1)
    return visible(PriceFlag, visit.caller).filter(accepted_by="").order_by(jumps_first, "-date", "asset", "kind")


@page(Audience.HOUSE)
def flags(visit: Visit) -> HttpResponseBase:
    accepted = visible(PriceFlag, visit.caller).exclude(accepted_by="")
    context = {
        "flags": Listing(visit, "flags", OpenFlags, open_flags(visit), 25),
        "accepted": Listing(visit, "accepted", AcceptedFlags, accepted, 10),
        "days": HOLDS_FOR.days,
    }
    return show(visit, "price_flags", context)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def accept_flag(visit: Visit, code: str) -> HttpResponseBase:
    return form_page(
        AcceptFlagForm(visit, {"asset": priced_asset(visit, code).code}),
        title=gettext("Accept a flagged price of {asset}").format(asset=code),
        lead=gettext("The price stays as it is. An accepted jump counts in the volatility, and holds nothing back."),
        button=gettext("Accept"),
        done=gettext("The flag is accepted."),
        to=reverse("price-flags"),
    )


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def record_split(visit: Visit, code: str) -> HttpResponseBase:
    title = gettext("Record a split of {asset}")
    lead = gettext("Earlier prices are divided by the ratio wherever risk is worked out. Holdings do not change.")
    return _enter(visit, code, SplitForm, title, lead)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def record_dividend(visit: Visit, code: str) -> HttpResponseBase:
    lead = gettext("Around its record date it lowers the rollover rate and the REPO rate band.")
    return _enter(visit, code, DividendForm, gettext("Record a dividend of {asset}"), lead)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def enter_price(visit: Visit, code: str) -> HttpResponseBase:
    lead = gettext("It replaces the price that is stored for that date.")
    return _enter(visit, code, PriceForm, gettext("Enter a price of {asset}"), lead)


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def remove_split(visit: Visit, code: str) -> HttpResponseBase:
    return _remove(visit, code, RemoveSplit)


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def remove_dividend(visit: Visit, code: str) -> HttpResponseBase:
    return _remove(visit, code, RemoveDividend, "record_date")


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def remove_price(visit: Visit, code: str) -> HttpResponseBase:
    return _remove(visit, code, RemovePrice)


def _enter(visit: Visit, code: str, form: type[CommandForm], title: str, lead: str) -> HttpResponseBase:
    return form_page(
        form(visit, {"asset": priced_asset(visit, code).code}),
        title=title.format(asset=code),
        lead=lead,
        button=gettext("Save"),
        done=gettext("It is saved."),
        to=reverse("listed-security", args=[code]),
    )


def _remove(visit: Visit, code: str, command: type[Command], dated_by: str = "date") -> HttpResponseBase:
    terms = {"asset": priced_asset(visit, code).code, dated_by: visit.POST.get("date", "")}
    return act(visit, gettext("It is removed."), command, **terms)
