"""Clearing for an outside exchange (CR 13.14-13.17; TR 1.19.1)."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Instrument, Member, TradeAccount
from clearing.models.base import ExactField, Register, append_only
from clearing.models.orders import LINK, REFERENCE_LENGTH


class VenueAccess(Register):
    """A member's leave for an outside exchange to register orders on one trade account."""

    seen_by = ("venue", "trade_account__account__member")

    venue = models.ForeignKey(Member, models.PROTECT, verbose_name=_("outside exchange"), related_name="+")
    trade_account = models.ForeignKey(TradeAccount, models.PROTECT, verbose_name=_("trade account"), related_name="+")

    class Meta:
        ordering = ["venue_id", "trade_account_id"]
        constraints = [models.UniqueConstraint(name="one_leave", fields=["venue", "trade_account"])]


class VenueTrade(Register):
    """As the exchange reported it, under its own ids."""

    seen_by = ("venue",)

    match = models.BigIntegerField(_("match"), primary_key=True)
    at = models.DateTimeField(_("time"))
    venue = models.ForeignKey(Member, verbose_name=_("outside exchange"), **LINK)
    date = models.DateField(_("date"))
    own_id = models.CharField(_("its own id"), max_length=REFERENCE_LENGTH)
    buy_id = models.CharField(_("buy order"), max_length=REFERENCE_LENGTH)
    sell_id = models.CharField(_("sell order"), max_length=REFERENCE_LENGTH)
    instrument = models.ForeignKey(Instrument, verbose_name=_("instrument"), **LINK)
    lots = models.BigIntegerField(_("lots"))
    price = ExactField(_("price"))

    class Meta:
        ordering = ["-match"]
        constraints = [models.UniqueConstraint(name="reported_once", fields=["venue", "date", "own_id"])]
        triggers = append_only()


class VenueReconciliation(Register):
    seen_by = ("venue",)

    journal = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    venue = models.ForeignKey(Member, models.PROTECT, verbose_name=_("outside exchange"), related_name="+")
    date = models.DateField(_("date"))
    agreed = models.PositiveIntegerField(_("trades agreed"))
    breaks = models.JSONField(_("differences"))  # each one's `own_id` and `problem`

    class Meta:
        ordering = ["-journal"]
        triggers = append_only()
