"""Backtests as they were asked for, and what the workers made of them."""

from datetime import date
from decimal import Decimal
from functools import cached_property

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models import Asset
from clearing.models.base import CODE_LENGTH, NAME_LENGTH, ExactField, Register, append_only
from risk.rules.backtest import Grade, Side
from risk.rules.backtest_days import Basis, TriedDay

BASES = {
    Basis.CURRENT.value: pgettext_lazy("backtest", "Current"),
    Basis.PROPOSED.value: pgettext_lazy("backtest", "Proposed"),
    Basis.PUBLISHED.value: pgettext_lazy("backtest", "Published"),
}
SIDES = {Side.DOWN.value: pgettext_lazy("backtest", "Falls"), Side.UP.value: pgettext_lazy("backtest", "Rises")}
GRADES = {
    Grade.SHORT.value: pgettext_lazy("backtest", "Not enough"),
    Grade.DOUBTFUL.value: pgettext_lazy("backtest", "Doubtful"),
    Grade.UNPROVED.value: pgettext_lazy("backtest", "Too few days"),
    Grade.COVERED.value: pgettext_lazy("backtest", "Enough"),
}


class Backtest(Register):
    class Positions(models.TextChoices):
        HELD = "held", _("As they stood each evening")
        TODAY = "today", _("Today's, held through the period")
        NONE = "none", _("Do not try accounts")

    number = models.BigIntegerField(_("number"), primary_key=True)
    journal = models.BigIntegerField(_("journal number"))
    at = models.DateTimeField(_("time"))
    requested_by = models.CharField(pgettext_lazy("backtest", "asked for by"), max_length=NAME_LENGTH)
    name = models.CharField(_("name"), max_length=NAME_LENGTH, blank=True)
    kind = models.CharField(_("kind"), max_length=16, choices=Asset.Kind, blank=True)
    assets = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("assets"))  # none: all of the kind
    date_from = models.DateField(_("from"))
    date_to = models.DateField(_("to"))
    parameters = models.JSONField(_("parameters"))  # those given in place of the current
    positions = models.CharField(_("positions"), max_length=8, choices=Positions)
    accounts = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("accounts"))  # none: all level 1

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("backtest"), _("backtests")
        triggers = append_only()

    def __str__(self) -> str:
        return str(self.number)


# The rest are the workers' findings, and no registers. They are reached only through a backtest that passed the gate.


class BacktestWork(models.Model):
    class Status(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("backtest", "Waiting")
        RUNNING = "running", pgettext_lazy("backtest", "Running")
        DONE = "done", pgettext_lazy("backtest", "Done")
        FAILED = "failed", pgettext_lazy("backtest", "Failed")
        CANCELLED = "cancelled", pgettext_lazy("backtest", "Cancelled")

    UNFINISHED = (Status.WAITING, Status.RUNNING)

    backtest = models.OneToOneField(Backtest, models.PROTECT, primary_key=True, related_name="work")
    status = models.CharField(max_length=16, choices=Status, default=Status.WAITING)
    # In real time. Until then a message is on its way, or a worker is at it.
    left_until = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    percent_done = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)  # of one that is done, its PDF's; none, if its workers were lost
    left_out = ArrayField(models.CharField(max_length=CODE_LENGTH), default=list)  # assets with no day to try

    @property
    def is_unfinished(self) -> bool:
        return self.status in self.UNFINISHED


class BacktestResult(models.Model):
    """One asset's, or one account's."""

    backtest = models.ForeignKey(Backtest, models.PROTECT, related_name="results", db_index=False)
    is_account = models.BooleanField()
    code = models.CharField(max_length=CODE_LENGTH)
    name = models.TextField()
    parameters = models.JSONField(default=dict)  # an asset's current ones, as they were
    days = models.JSONField()  # by basis, each day's figures as text

    class Meta:
        constraints = [models.UniqueConstraint(name="one_result", fields=["backtest", "is_account", "code"])]

    @cached_property
    def tried(self) -> dict[Basis, list[TriedDay]]:
        return {
            basis: [
                TriedDay(date.fromisoformat(day), Decimal(value), Decimal(down), up and Decimal(up), Decimal(move))
                for day, value, down, up, move in self.days[basis]
            ]
            for basis in Basis
            if basis in self.days
        }


class BacktestVerdict(models.Model):
    result = models.ForeignKey(BacktestResult, models.CASCADE, related_name="verdicts")
    basis = models.CharField(max_length=16, choices=BASES)
    side = models.CharField(max_length=4, choices=SIDES)
    days = models.PositiveIntegerField()
    breaches = models.PositiveIntegerField()
    coverage = ExactField()
    kupiec = ExactField()
    mean_rate = ExactField()
    largest_jump = ExactField()
    grade = models.CharField(max_length=16, choices=GRADES)


class BacktestBreach(models.Model):
    """An asset's figures are in per cent, and an account's in RUB."""

    result = models.ForeignKey(BacktestResult, models.CASCADE, related_name="breaches")
    basis = models.CharField(max_length=16, choices=BASES)
    side = models.CharField(max_length=4, choices=SIDES)
    date = models.DateField()
    cover = ExactField()
    move = ExactField()
    excess = ExactField()


class BacktestFile(models.Model):
    backtest = models.ForeignKey(Backtest, models.PROTECT, related_name="files", db_index=False)
    language = models.CharField(max_length=2)
    pdf = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_backtest_file", fields=["backtest", "language"])]

    @property
    def name(self) -> str:
        return f"backtest-{self.backtest_id}-{self.language}.pdf"
