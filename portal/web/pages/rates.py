"""Fixings and rollover rates: members read them, and the house enters them."""

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.commands import Result
from clearing.models import Fixing
from clearing.queries.fixings import awaited_rates
from clearing.queries.scope import visible
from clearing.rules.figures import format_date, format_figure
from clearing.rules.roles import Power
from portal.web.access import FORM, Audience, Visit, page
from portal.web.forms.base import form_page
from portal.web.forms.rates import RateFileForm, RateForm, RolloverForm
from portal.web.shell import show
from portal.web.tables.derivatives import Fixings, RolloverRates
from portal.web.tables.listing import Listing


@page()
def rates(visit: Visit) -> HttpResponseBase:
    published = visit.present.published
    # A security's rate is among its own parameters, unless the operator has set another.
    assets = [*published.currencies_and_metals, *sorted(published.securities & published.rollover_rates.keys())]
    rollovers = [{"asset": asset, "rate": published.rollover_rate(asset)} for asset in assets]
    context = {
        "awaited": awaited_rates(visit.present.today) if visit.caller.is_house else [],
        "fixings": Listing(visit, "fixings", Fixings, visible(Fixing, visit.caller), 20),
        "rollovers": Listing(visit, "rollovers", RolloverRates, rollovers, 20),
    }
    return show(visit, "rates", context)


@page(Audience.HOUSE, Power.OPERATE, FORM)
def enter_rate(visit: Visit) -> HttpResponseBase:
    return form_page(
        RateForm(visit),
        title=gettext("Enter a rate"),
        lead=gettext("It prices that day's trades at once. You can correct it until one of them has been netted."),
        button=gettext("Enter the rate"),
        done=lambda result: gettext("The rate is entered. Trades priced: {priced}.").format_map(result),
        to=reverse("rates"),
    )


@page(Audience.HOUSE, Power.OPERATE, FORM)
def import_rates(visit: Visit) -> HttpResponseBase:
    form = RateFileForm(visit)

    def done(result: Result) -> str:
        taken = "; ".join(
            f"{each['asset']} {format_date(each['date'])} {format_figure(each['price'])}" for each in form.rates
        )
        return gettext("Entered: {rates}. Trades priced: {priced}.").format(rates=taken, **result)

    return form_page(
        form,
        title=gettext("Import rates"),
        lead=gettext("It takes today's rates, and those that trades are still waiting for."),
        button=gettext("Import"),
        done=done,
        to=reverse("rates"),
    )


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def set_rollover(visit: Visit) -> HttpResponseBase:
    return form_page(
        RolloverForm(visit),
        title=gettext("Set a rollover rate"),
        lead=gettext("It holds from the next settlement. Below zero, an account that lacks a currency pays for it."),
        button=gettext("Set the rate"),
        done=gettext("The rollover rate is set."),
        to=reverse("rates"),
    )
