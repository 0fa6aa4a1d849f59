"""Providers' last looks (TR 1.9.10), and indicative quotes for negotiated deals (TR 1.9.24)."""

from datetime import datetime

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from clearing.models import Instrument, Member, Order
from clearing.models.base import EVERYONE, ExactField, Register
from clearing.models.labels import SIDES
from clearing.models.orders import LINK


class LastLook(Register):
    """A pair of an order and a provider's quote. The provider is never shown the order."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        TRADED = "traded", _("Traded")
        REJECTED = "rejected", _("Rejected")
        FAILED = "failed", _("Over the credit limit")
        EXPIRED = "expired", _("Expired")

    seen_by = ("provider",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    provider = models.ForeignKey(Member, verbose_name=_("provider"), **LINK)
    quote = models.ForeignKey(Order, verbose_name=_("quote"), **LINK)
    order = models.ForeignKey(Order, verbose_name=_("order"), **LINK)
    instrument = models.ForeignKey(Instrument, verbose_name=_("instrument"), **LINK)
    side = models.CharField(_("side"), max_length=4, choices=SIDES)  # the provider's
    lots = models.BigIntegerField(_("lots"))
    price = ExactField(_("price"))
    expires_at = models.DateTimeField(_("expires"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.OPEN)

    SHOWN = ("number", "at", "quote", "instrument", "side", "lots", "price", "expires_at", "status")

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("last look"), _("last looks")
        indexes = [
            models.Index(name="last_look_open", fields=["expires_at"], condition=Q(status="open")),
            models.Index(name="last_look_by_provider", fields=["provider", "-number"]),
        ]


class Indication(Register):
    """It binds no one and reserves nothing. Every member sees it, with its sender's name."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        CANCELLED = "cancelled", _("Withdrawn")
        EXPIRED = "expired", _("Expired")

    seen_by = EVERYONE

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, verbose_name=_("instrument"), related_name="+")
    side = models.CharField(_("side"), max_length=4, choices=SIDES)
    lots = models.BigIntegerField(_("lots"))
    price = ExactField(_("price"))
    expires_at = models.DateTimeField(_("expires"), db_index=True)
    withdrawn_at = models.DateTimeField(_("withdrawn"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("indicative quote"), _("indicative quotes")

    def status_at(self, now: datetime) -> str:
        if self.withdrawn_at:
            return self.Status.CANCELLED
        return self.Status.EXPIRED if self.expires_at <= now else self.Status.OPEN
