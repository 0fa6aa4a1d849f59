"""Calls to the default fund and for stress collateral, and the figures that govern them (CR 7.2-7.6)."""

from datetime import datetime
from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.base import EVERYONE, ExactField, Register
from clearing.models.funds import Fund
from clearing.rules import funds
from clearing.rules.money import ZERO


class FundTerms(Register):
    """One row, or none while the defaults stand."""

    seen_by = EVERYONE

    id = models.SmallIntegerField(primary_key=True, default=1, editable=False)
    least_contribution = ExactField(_("least contribution, RUB"), default=funds.LEAST_CONTRIBUTION)
    stress_threshold = ExactField(_("stress collateral is called above, RUB"), default=funds.STRESS_THRESHOLD)
    days_to_pay = models.PositiveSmallIntegerField(_("Settlement Days to meet a call"), default=funds.DAYS_TO_PAY)
    days_to_replenish = models.PositiveSmallIntegerField(
        _("Settlement Days to replenish"), default=funds.DAYS_TO_REPLENISH
    )

    class Meta:
        ordering = ["id"]
        verbose_name = verbose_name_plural = _("terms of the default fund")
        constraints = [models.CheckConstraint(name="one_set_of_fund_terms", condition=Q(id=1))]

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    @classmethod
    def in_force(cls) -> "FundTerms":
        return cls.objects.first() or cls()


class FundCall(Register):
    """A rise is a call of its own, with its own deadline. One that has not ended has no `ended_at`."""

    class Reason(models.TextChoices):
        REQUIREMENT = "requirement", _("Higher requirement")
        REPLENISHMENT = "replenishment", _("Replenishment")

    class Status(models.TextChoices):
        OPEN = "open", pgettext_lazy("margin call", "Open")
        OVERDUE = "overdue", pgettext_lazy("call to a fund", "Overdue")
        MET = "met", _("Met")
        WAIVED = "waived", _("No longer required")

    seen_by = ("fund__member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    fund = models.ForeignKey(Fund, models.PROTECT, verbose_name=_("fund"), related_name="calls")
    reason = models.CharField(_("reason"), max_length=16, choices=Reason)
    at = models.DateTimeField(_("made"))
    due_at = models.DateTimeField(_("due"))
    amount = ExactField(_("called, RUB"))
    paid = ExactField(_("paid, RUB"), default=ZERO)
    # The requirement fell, or a recovery filled the fund.
    waived = ExactField(_("no longer required, RUB"), default=ZERO)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.OPEN)
    ended_at = models.DateTimeField(_("ended"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("call to a fund"), _("calls to funds")
        indexes = [models.Index(name="fund_call_unmet", fields=["due_at"], condition=Q(ended_at=None))]
        constraints = [
            models.CheckConstraint(
                name="a_fund_call_ends_when_nothing_is_left",
                condition=Q(ended_at=None, amount__gt=F("paid") + F("waived"))
                | Q(ended_at__isnull=False, amount=F("paid") + F("waived")),
            )
        ]

    def __str__(self) -> str:
        return str(self.number)

    @property
    def outstanding(self) -> Decimal:
        left: Decimal = self.amount - self.paid - self.waived
        return left

    def status_at(self, now: datetime) -> str:
        """The deadline is judged from the clock, swept or not."""
        return self.Status.OVERDUE if self.status == self.Status.OPEN and self.due_at <= now else self.status
