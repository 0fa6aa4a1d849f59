"""General collateral: the pools, what each account has in them, and its certificates."""

from decimal import Decimal

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.models import CertificateIssue, CertificatePool, PoolHolding
from clearing.queries.scope import visible
from clearing.rules.figures import format_figure
from clearing.rules.roles import Power
from portal.web.access import FORM, Audience, Visit, page
from portal.web.forms.base import form_page
from portal.web.forms.certificates import AddToPoolForm, TakeFromPoolForm
from portal.web.shell import show
from portal.web.tables.certificates import Issues, PoolHoldings, Pools
from portal.web.tables.listing import Listing


@page(Audience.DEALING)
def certificates(visit: Visit) -> HttpResponseBase:
    caller = visit.caller
    context = {
        "pools": Listing(visit, "pools", Pools, visible(CertificatePool, caller), 10),
        "pooled": Listing(visit, "pooled", PoolHoldings, visible(PoolHolding, caller), 15),
        "issues": Listing(visit, "issues", Issues, visible(CertificateIssue, caller), 15),
    }
    return show(visit, "certificates", context)


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, FORM)
def add(visit: Visit) -> HttpResponseBase:
    done = gettext("It is in the pool. Certificates issued: {count}.")
    return form_page(
        AddToPoolForm(visit),
        title=gettext("Add to a pool"),
        lead=gettext("It leaves your collateral, which gets certificates of 1 RUB for its value less its market risk."),
        button=gettext("Add to it"),
        done=lambda result: done.format(count=format_figure(Decimal(result["issued"]), 0)),
        to=reverse("certificates"),
    )


@page(Audience.CLEARING_MEMBERS, Power.MOVE_COLLATERAL, FORM)
def take(visit: Visit) -> HttpResponseBase:
    done = gettext("It is back in your collateral. Certificates redeemed: {count}.")
    return form_page(
        TakeFromPoolForm(visit),
        title=gettext("Take from a pool"),
        lead=gettext("Your collateral must hold the certificates that this redeems."),
        button=gettext("Take out"),
        done=lambda result: done.format(count=format_figure(Decimal(result["redeemed"]), 0)),
        to=reverse("certificates"),
    )
