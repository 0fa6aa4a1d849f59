"""The register of amendments (CR 16.2.4), and replacing a trade's account."""

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.models import Amendment, Trade
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from portal.web.access import FORM, Audience, Visit, own_or_404, page
from portal.web.forms.amendments import ReplaceAccountForm
from portal.web.forms.base import form_page
from portal.web.shell import show
from portal.web.tables.amendments import Amendments
from portal.web.tables.listing import Listing


@page()
def amendments(visit: Visit) -> HttpResponseBase:
    """An open REPO is extended every day, so those rows are shown only when their kind is asked for."""
    rows = visible(Amendment, visit.caller)
    if not visit.GET.get("amendments-kind"):
        rows = rows.exclude(kind=Amendment.Kind.EXTENDED)
    return show(visit, "amendments", {"amendments": Listing(visit, "amendments", Amendments, rows)})


@page(Audience.CLEARING_MEMBERS, Power.TRADE, FORM)
def replace_account(visit: Visit, number: int) -> HttpResponseBase:
    trade = own_or_404(visit, Trade, number)
    initial = {"trade_account": trade.trade_account_id, "client": trade.client}
    return form_page(
        ReplaceAccountForm(visit, {"trade": number}, initial=initial),
        title=gettext("Replace the account of trade {number}").format(number=number),
        lead=gettext("Its legs and its fee move with it. Both accounts' limits must bear that."),
        button=gettext("Replace the account"),
        done=gettext("The trade has moved."),
        to=reverse("trade", args=[number]),
    )
