"""A REPO in a dealer's words, which speak of the cash. Its side in the registers is that of its second leg."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from clearing.models.labels import SIDES
from clearing.models.orders import Terms
from clearing.rules.instruments import Side
from exchange.queries.execution import LegStatus, SettledIn

REPO_SIDES = {Side.BUY.value: _("Borrow cash"), Side.SELL.value: _("Lend cash")}
DEPOSIT = pgettext_lazy("way to deal", "Deposit")
PARTS = {1: pgettext_lazy("leg", "First"), 2: pgettext_lazy("leg", "Second")}
LEG_STATUSES = {
    LegStatus.UNSETTLED: pgettext_lazy("leg", "Unsettled"),
    LegStatus.REPORTED: pgettext_lazy("leg", "Reported"),
    LegStatus.EXECUTED: pgettext_lazy("leg", "Executed"),
    LegStatus.CANCELLED: pgettext_lazy("leg", "Cancelled"),
}
POOLS = {
    SettledIn.FIRST_POOL: pgettext_lazy("pool", "First"),
    SettledIn.SECOND_POOL: pgettext_lazy("pool", "Second"),
    SettledIn.GENERAL_POOL: pgettext_lazy("pool", "General"),
    SettledIn.AT_ONCE: pgettext_lazy("pool", "At once"),
}


def side_of(deal: Terms) -> StrOrPromise:
    """Of any offer or trade."""
    return DEPOSIT if deal.is_deposit else (SIDES if deal.discount is None else REPO_SIDES)[deal.side]
