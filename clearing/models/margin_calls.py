"""Margin calls (CR 14.5; house rules 7)."""

from datetime import datetime

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.accounts import SettlementAccount
from clearing.models.base import (
    ExactField,
    Register,
)
from clearing.models.sessions import Session


class MarginCall(Register):
    """What is outstanding is the account's negative limit at each moment; `amount` is what that was at first."""

    class Status(models.TextChoices):
        OPEN = "open", pgettext_lazy("margin call", "Open")
        CLOSING = "closing", _("Mandatory closing")
        MET = "met", _("Met")
        DEFAULTED = "defaulted", _("In default")

    seen_by = ("account__member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    session = models.ForeignKey(Session, models.PROTECT, verbose_name=_("session"), related_name="+")
    at = models.DateTimeField(_("made"))
    due_at = models.DateTimeField(_("due"))
    amount = ExactField(_("called, RUB"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.OPEN)
    met_at = models.DateTimeField(_("ended"), null=True)  # by being met, or by its member's default

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("margin call"), _("margin calls")
        constraints = [models.UniqueConstraint(name="one_unmet_call", fields=["account"], condition=Q(met_at=None))]

    def __str__(self) -> str:
        return str(self.number)

    def status_at(self, now: datetime) -> str:
        """The deadline is judged from the clock, swept or not."""
        return self.Status.CLOSING if self.status == self.Status.OPEN and self.due_at <= now else self.status
