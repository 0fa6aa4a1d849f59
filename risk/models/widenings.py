"""Widenings during the day, and the alerts that call for them (RM 17-19)."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models import Asset
from clearing.models.base import CODE_LENGTH, EVERYONE, NAME_LENGTH, ExactField, Register, append_only
from clearing.models.members import LOGIN_LENGTH
from risk.rules.widening import Bound, Direction

DIRECTIONS = {
    Direction.DOWN.value: pgettext_lazy("bound", "Lower"),
    Direction.UP.value: pgettext_lazy("bound", "Upper"),
}


class _OfBound(Register):
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    side = models.CharField(_("bound"), max_length=4, choices=DIRECTIONS)
    term = models.PositiveIntegerField(_("key term, days"), null=True)  # none: the price band

    class Meta:
        abstract = True

    @property
    def bound(self) -> Bound:
        return Bound(self.asset_id, Direction(self.side), self.term)


class Widening(_OfBound):
    """With its workings. The parameters that it published have the same journal number."""

    seen_by = EVERYONE

    journal = models.BigIntegerField(_("journal number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    is_automatic = models.BooleanField(_("automatic"))
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)
    base = ExactField(_("first S1, or the rate band's width"))
    shift = ExactField(_("coefficient of a widening"))
    x_pr = ExactField(_("range over band"), null=True)
    points = ExactField(_("step, points"))
    risk_before = ExactField(_("risk rate before, %"))
    risk_after = ExactField(_("risk rate after, %"))
    bound_before = ExactField(_("band's bound before"))
    bound_after = ExactField(_("band's bound after"))

    class Meta:
        ordering = ["-journal"]
        verbose_name, verbose_name_plural = _("widening"), _("widenings")
        triggers = append_only()

    def __str__(self) -> str:
        return str(self.journal)


class BandAlert(_OfBound):
    """Best prices near a bound. It is timed from `since`, and is deleted if they leave before it is raised."""

    class Status(models.TextChoices):
        TIMING = "timing", pgettext_lazy("band alert", "Being timed")
        WAITING = "waiting", pgettext_lazy("band alert", "Waiting")
        WIDENED = "widened", pgettext_lazy("band alert", "Widened")
        DISMISSED = "dismissed", pgettext_lazy("band alert", "Dismissed")
        LAPSED = "lapsed", pgettext_lazy("band alert", "Lapsed")

    journal = models.BigIntegerField(_("journal number"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.TIMING)
    since = models.DateTimeField(_("near since"))
    broad_since = models.DateTimeField(_("backed by several since"), null=True)
    raised_at = models.DateTimeField(_("raised"), null=True)
    left_at = models.DateTimeField(_("prices left"), null=True)
    ended_at = models.DateTimeField(_("ended"), null=True)  # a dismissed one lasts while its prices stay
    # As at its last change of state.
    best = ExactField(_("best price or rate"))
    level = ExactField(_("band's bound"))
    members = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("members"))
    units = ExactField(_("quantity"))
    login = models.CharField(_("decided by"), max_length=LOGIN_LENGTH, blank=True)
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-journal", "asset_id", "side", "term"]
        verbose_name, verbose_name_plural = _("band alert"), _("band alerts")
        constraints = [
            models.UniqueConstraint(
                name="one_alert_a_bound",
                fields=["asset", "side", "term"],
                condition=Q(ended_at=None),
                nulls_distinct=False,
            )
        ]

    def __str__(self) -> str:
        return f"{self.asset_id} {self.journal}"

    @property
    def matter(self) -> str:
        return f"band {self.journal} {self.asset_id} {self.side} {self.term or 0}"[:64]
