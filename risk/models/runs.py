"""The daily run, what it proposes for each asset, and the house's overrides."""

from functools import cached_property

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models import Asset
from clearing.models.base import CODE_LENGTH, NAME_LENGTH, ExactField, Register
from clearing.models.members import LOGIN_LENGTH
from risk.rules.assessment import Proposed
from risk.rules.tolerances import Cause

ERROR_LENGTH = 500

CAUSES = {
    Cause.SWITCHED_OFF: _("Automatic publication is off"),
    Cause.FIRST: _("First publication"),
    Cause.PRICE: _("Price beyond tolerance"),
    Cause.RATES: _("Rates beyond tolerance"),
    Cause.BAND: _("Band beyond tolerance"),
    Cause.CARRY: _("Carry beyond tolerance"),
    Cause.CONCENTRATION: _("New concentration limits"),
    Cause.OLDER_PRICE: _("Older price than stands"),
    Cause.SPLIT: _("Split with open positions"),
    Cause.WIDENED: _("Widened since these prices"),
    Cause.OVERRIDE: _("An override stands or waits"),
    Cause.NEWER: _("Published during the run"),
    Cause.NEGATIVE_LIMIT: _("A limit would go negative"),
}


class DailyRun(Register):
    class Status(models.TextChoices):
        RUNNING = "running", pgettext_lazy("daily run", "Calculating")
        DONE = "done", pgettext_lazy("daily run", "Calculated")
        FAILED = "failed", pgettext_lazy("daily run", "Failed")

    number = models.BigIntegerField(_("number"), primary_key=True)
    date = models.DateField(_("date"))
    is_timetabled = models.BooleanField(_("by the timetable"))
    assets = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("assets"))  # none means all computed
    at = models.DateTimeField(_("started"))
    started_by = models.CharField(_("started by"), max_length=LOGIN_LENGTH)
    journal = models.BigIntegerField(_("journal number"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.RUNNING)
    finished_at = models.DateTimeField(_("finished"), null=True)
    finished_in = models.BigIntegerField(null=True)  # the journal number
    error = models.CharField(_("error"), max_length=ERROR_LENGTH, blank=True)
    # What publishing all of it would have done to each level-1 account, at the moment that it finished.
    effects = models.JSONField(_("effect on limits"), default=list)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("daily run"), _("daily runs")
        constraints = [models.UniqueConstraint(name="one_run_a_day", fields=["date"], condition=Q(is_timetabled=True))]
        indexes = [models.Index(name="run_to_calculate", fields=["number"], condition=Q(status="running"))]

    def __str__(self) -> str:
        return str(self.number)

    @property
    def matter(self) -> str:
        return f"run {self.number}"


class Proposal(Register):
    """One asset in one run. A held one has no figures."""

    class Status(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("proposal", "Waiting")
        HELD = "held", pgettext_lazy("proposal", "Held")
        PUBLISHED = "published", pgettext_lazy("proposal", "Published")
        REJECTED = "rejected", pgettext_lazy("proposal", "Rejected")
        OVERRIDDEN = "overridden", pgettext_lazy("proposal", "Overridden")
        SUPERSEDED = "superseded", pgettext_lazy("proposal", "Superseded")

    OPEN = (Status.WAITING, Status.HELD)

    run = models.ForeignKey(DailyRun, models.PROTECT, verbose_name=_("daily run"), db_index=False)
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    status = models.CharField(_("status"), max_length=16, choices=Status)
    figures = models.JSONField(_("parameters"), null=True)
    hold = models.JSONField(_("held because"), null=True)
    workings = models.JSONField(_("workings"))
    causes = ArrayField(models.CharField(max_length=16, choices=CAUSES), verbose_name=_("waits because"), default=list)
    price = ExactField(_("price, RUB"), null=True)
    s1 = ExactField(_("S1, %"), null=True)
    # Against the publication that stood, which `compared_with` names by its journal number.
    compared_with = models.BigIntegerField(null=True)
    split = ExactField(_("new shares for one old"), null=True)
    price_change = ExactField(_("change of price, %"), null=True)
    rate_change = ExactField(_("change of rates, points"), null=True)
    band_change = ExactField(_("change of band, points"), null=True)
    carry_change = ExactField(_("change of carry, points"), null=True)
    decided_at = models.DateTimeField(_("decided"), null=True)
    decided_by = models.CharField(_("decided by"), max_length=LOGIN_LENGTH, blank=True)
    decided_in = models.BigIntegerField(_("journal number"), null=True)
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-run_id", "asset_id"]
        verbose_name, verbose_name_plural = _("proposal"), _("proposals")
        constraints = [
            models.UniqueConstraint(name="one_proposal", fields=["run", "asset"]),
            models.UniqueConstraint(
                name="one_open_proposal", fields=["asset"], condition=Q(status__in=["waiting", "held"])
            ),
        ]

    def __str__(self) -> str:
        return f"{self.run_id} {self.asset_id}"

    @cached_property
    def proposed(self) -> Proposed:
        return Proposed.model_validate(self.figures)


class Override(Register):
    """Figures that one person sets in place of the methodology's, and another approves (RM 4.6)."""

    class Status(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("override", "Waiting")
        PUBLISHED = "published", pgettext_lazy("override", "Published")
        DECLINED = "declined", pgettext_lazy("override", "Declined")
        WITHDRAWN = "withdrawn", pgettext_lazy("override", "Withdrawn")

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    journal = models.BigIntegerField(_("journal number"))
    proposed_by = models.CharField(_("proposed by"), max_length=LOGIN_LENGTH)
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    figures = models.JSONField(_("parameters"))
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.WAITING)
    decided_at = models.DateTimeField(_("decided"), null=True)
    decided_by = models.CharField(_("decided by"), max_length=LOGIN_LENGTH, blank=True)
    decided_in = models.BigIntegerField(null=True)  # the journal number
    answer = models.CharField(_("declined because"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = pgettext_lazy("of parameters", "override"), _("overrides")
        constraints = [
            models.UniqueConstraint(name="one_waiting_override", fields=["asset"], condition=Q(status="waiting"))
        ]

    def __str__(self) -> str:
        return str(self.number)

    @property
    def matter(self) -> str:
        return f"override {self.number}"

    @cached_property
    def proposed(self) -> Proposed:
        return Proposed.model_validate(self.figures)
