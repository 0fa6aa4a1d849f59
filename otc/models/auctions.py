"""RFS auctions, their quotations, and the house's limits on failures (OTC 8-10)."""

from datetime import datetime

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.base import EVERYONE, ExactField, Register
from clearing.models.labels import SIDES
from clearing.models.orders import LINK
from otc.models.base import Instruction


class Auction(Instruction):
    """Its member is the consumer, who chooses a side only by taking a quotation."""

    class Status(models.TextChoices):
        OPEN = "open", pgettext_lazy("auction", "Open")
        TRADED = "traded", pgettext_lazy("auction", "Traded")
        FAILED = "failed", pgettext_lazy("auction", "Failed")
        CANCELLED = "cancelled", pgettext_lazy("auction, batch or contract", "Cancelled")
        EXPIRED = "expired", _("Expired")

    quantity = ExactField(_("quantity"))
    near_date = models.DateField(_("value date"))
    far_date = models.DateField(_("far date"), null=True)
    best_only = models.BooleanField(_("best quotations only"))
    show_name = models.BooleanField(_("name shown"))
    asks_providers = models.BooleanField(_("sent to providers"))
    # Set if the house holds it, to close a position of the member, which then neither sees nor steers it.
    closing_side = models.CharField(_("closing side"), max_length=4, choices=SIDES, blank=True)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.OPEN)
    # The consumer's, once it has traded.
    side = models.CharField(_("side"), max_length=4, choices=SIDES, blank=True)
    price = ExactField(_("price"), null=True)
    trade = models.BigIntegerField(_("trade"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("auction"), _("auctions")
        indexes = [
            models.Index(name="auction_by_member", fields=["member", "-number"]),
            models.Index(name="auction_by_date", fields=["trade_date", "member"]),
            models.Index(name="auction_open", fields=["expires_at"], condition=Q(status="open")),
        ]

    @classmethod
    def rows_of(cls, member: str) -> Q:
        return Q(member=member, closing_side="")

    def status_at(self, now: datetime) -> str:
        """It ends at its deadline, swept or not."""
        return self.Status.EXPIRED if self.status == self.Status.OPEN and self.expires_at <= now else self.status


class Quotation(Instruction):
    """Its price never changes: a new price is a new quotation, so taking one by its number deals at what was shown."""

    class Status(models.TextChoices):
        OPEN = "open", pgettext_lazy("order", "Open")
        TRADED = "traded", pgettext_lazy("order", "Traded")
        LOST = "lost", _("Not taken")
        REPLACED = "replaced", _("Changed")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        FAILED = "failed", _("Failed its check")

    auction = models.ForeignKey(Auction, verbose_name=_("auction"), **LINK)
    side = models.CharField(_("side"), max_length=4, choices=SIDES)  # the supplier's
    price = ExactField(_("price"))
    was_best = models.BooleanField(_("was best"), default=False)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.OPEN)
    trade = models.BigIntegerField(_("trade"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("quotation"), _("quotations")
        constraints = [
            models.UniqueConstraint(
                name="one_quotation_a_side", fields=["auction", "member", "side"], condition=Q(status="open")
            )
        ]
        indexes = [
            models.Index(name="quotation_by_auction", fields=["auction"]),
            models.Index(name="quotation_by_member", fields=["member", "-number"]),
            models.Index(name="quotation_failed", fields=["trade_date", "member"], condition=Q(status="failed")),
        ]

    def status_at(self, now: datetime) -> str:
        return self.Status.LOST if self.status == self.Status.OPEN and self.expires_at <= now else self.status


class AuctionLimits(Register):
    """Counts for one member on one day. There is at most one row, and with none the defaults hold."""

    seen_by = EVERYONE

    id = models.SmallIntegerField(primary_key=True, default=1, editable=False)
    supplier_bar = models.PositiveIntegerField(_("failed checks that bar a supplier"), default=5)  # OTC 10.2
    consumer_bar = models.PositiveIntegerField(_("failed checks that bar a consumer"), default=5)  # OTC 10.4
    untraded_alert = models.PositiveIntegerField(_("untraded auctions before an alert"), default=50)  # OTC 8.4
    failures_alert = models.PositiveIntegerField(_("a supplier's failed checks before an alert"), default=3)  # OTC 8.5

    class Meta:
        verbose_name = verbose_name_plural = _("auction limits")
        constraints = [models.CheckConstraint(name="one_set_of_auction_limits", condition=Q(id=1))]
