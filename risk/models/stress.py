"""Stress scenarios, the house's liquidity sources, and what each stress test found. Sums are in RUB unless stated."""

from datetime import date
from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models import Asset, Member
from clearing.models.base import CODE_LENGTH, NAME_LENGTH, ExactField, Register, append_only
from clearing.models.members import LOGIN_LENGTH
from risk.models.runs import ERROR_LENGTH
from risk.rules.stress_scenarios import Origin

TITLES = {
    Origin.NONE.value: _("No move"),
    Origin.FALLS.value: _("Every worst fall at once"),
    Origin.RISES.value: _("Every worst rise at once"),
    Origin.PERIOD.value: _("As from {since} to {until}"),
    Origin.ASSET_FALLS.value: _("{name} falls alone"),
    Origin.ASSET_RISES.value: _("{name} rises alone"),
}


class StressScenario(Register):
    """The operator's own. Moves are in per cent, as text."""

    code = models.CharField(_("code"), primary_key=True, max_length=CODE_LENGTH)
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    moves = models.JSONField(_("moves of assets, %"))
    kind_moves = models.JSONField(_("moves of kinds of asset, %"))
    at = models.DateTimeField(_("time"))
    set_by = models.CharField(_("set by"), max_length=LOGIN_LENGTH)

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("stress scenario"), _("stress scenarios")

    def __str__(self) -> str:
        return self.code


class LiquiditySource(Register):
    """A committed line, or the house's own cash, from which it pays when a member does not (house rules 8)."""

    code = models.CharField(_("code"), primary_key=True, max_length=CODE_LENGTH)
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    amount = ExactField(_("amount"))
    at = models.DateTimeField(_("time"))
    set_by = models.CharField(_("set by"), max_length=LOGIN_LENGTH)

    class Meta:
        ordering = ["asset", "code"]
        verbose_name, verbose_name_plural = _("liquidity source"), _("liquidity sources")

    def __str__(self) -> str:
        return self.code


class UnderScenario(Register):
    """It names a scenario as that was on the day."""

    origin = models.CharField(_("kind of scenario"), max_length=16, blank=True)
    scenario_name = models.CharField(_("scenario"), max_length=NAME_LENGTH, blank=True)
    since = models.DateField(_("from"), null=True)
    until = models.DateField(_("to"), null=True)

    class Meta:
        abstract = True

    @property
    def scenario(self) -> str:
        """In the reader's language."""
        if self.origin not in TITLES:
            return self.scenario_name
        return TITLES[self.origin].format(name=self.scenario_name, since=_day(self.since), until=_day(self.until))


def _day(day: date | None) -> str:
    return date_format(day) if day else ""


class StressTest(UnderScenario):
    """Its scenario is that in which the two largest groups would cost the most."""

    class Status(models.TextChoices):
        RUNNING = "running", pgettext_lazy("daily run", "Calculating")
        DONE = "done", pgettext_lazy("daily run", "Calculated")
        FAILED = "failed", pgettext_lazy("daily run", "Failed")

    number = models.BigIntegerField(_("number"), primary_key=True)
    date = models.DateField(_("date"))
    at = models.DateTimeField(_("started"))
    is_timetabled = models.BooleanField(_("by the timetable"))
    started_by = models.CharField(_("started by"), max_length=LOGIN_LENGTH)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.RUNNING)
    error = models.CharField(_("error"), max_length=ERROR_LENGTH, blank=True)
    # What the largest group, and the two largest, would lose beyond their collateral and stress collateral.
    cover_one = ExactField(_("loss on the largest, RUB"), null=True)
    cover_two = ExactField(_("loss on the two largest, RUB"), null=True)
    groups = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("the two largest"), default=list)
    resources = ExactField(_("resources, RUB"), null=True)  # every contribution, and both layers of capital
    breaking_move = ExactField(_("smallest move that exhausts the resources, %"), null=True)
    short_assets = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("short of"), default=list)
    unmoved = ArrayField(
        models.CharField(max_length=CODE_LENGTH), verbose_name=_("assets that no scenario moves"), default=list
    )

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("stress test"), _("stress tests")
        constraints = [
            models.UniqueConstraint(name="one_stress_test_a_day", fields=["date"], condition=Q(is_timetabled=True)),
            models.UniqueConstraint(name="one_stress_test_at_once", fields=["status"], condition=Q(status="running")),
        ]

    def __str__(self) -> str:
        return str(self.number)

    @property
    def headroom(self) -> Decimal | None:
        return None if self.resources is None or self.cover_two is None else self.resources - self.cover_two

    @property
    def is_covered(self) -> bool:
        return self.headroom is not None and self.headroom >= 0


class StressOutcome(UnderScenario):
    """One scenario of a test, if the two groups that it costs most were to fail."""

    test = models.ForeignKey(StressTest, models.PROTECT, verbose_name=_("stress test"), related_name="outcomes")
    rank = models.PositiveIntegerField(_("rank"))  # 1 is the worst
    moves = models.JSONField(_("moves of assets, %"))
    groups = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("the two largest"))
    cover_two = ExactField(_("loss on the two largest, RUB"))

    class Meta:
        ordering = ["-test_id", "rank"]
        verbose_name, verbose_name_plural = _("outcome of a scenario"), _("outcomes of scenarios")
        triggers = append_only()


class StressResult(UnderScenario):
    """A member's, in the scenario that goes furthest beyond its market and interest risk."""

    seen_by = ("member",)

    test = models.ForeignKey(StressTest, models.PROTECT, verbose_name=_("stress test"), related_name="results")
    date = models.DateField(_("date"))
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="+")
    loss = ExactField(_("stress loss, RUB"))
    risk = ExactField(_("met by market and interest risk, RUB"))
    contribution = ExactField(_("contribution, RUB"))
    required = ExactField(_("stress collateral, RUB"), null=True)  # none for a member that has no such duty
    # The most that it would lose beyond its collateral and stress collateral, in any scenario.
    uncovered = ExactField(_("loss beyond collateral, RUB"))
    workings = models.JSONField(_("workings"))

    class Meta:
        ordering = ["-test_id", "member_id"]
        verbose_name, verbose_name_plural = _("stress result"), _("stress results")
        constraints = [models.UniqueConstraint(name="one_stress_result", fields=["member", "test"])]
        triggers = append_only()


class GroupResult(UnderScenario):
    """A group of affiliates, or a member that is in none, in the scenario in which it costs most."""

    test = models.ForeignKey(StressTest, models.PROTECT, verbose_name=_("stress test"), related_name="group_results")
    group = models.CharField(_("group of affiliates"), max_length=CODE_LENGTH)
    members = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("members"))
    loss = ExactField(_("stress loss, RUB"))
    uncovered = ExactField(_("loss beyond collateral, RUB"))

    class Meta:
        ordering = ["-test_id", "-uncovered", "-loss", "group"]
        verbose_name, verbose_name_plural = _("stress result of a group"), _("stress results of groups")
        triggers = append_only()


class LiquidityResult(Register):
    """One currency or metal, in its own units, if the two groups that owe most of it were to fail."""

    test = models.ForeignKey(StressTest, models.PROTECT, verbose_name=_("stress test"), related_name="liquidity")
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    groups = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("the two largest"))
    needed = ExactField(_("needed"))
    sources = ExactField(_("liquidity sources"))
    funds = ExactField(_("funds and capital"))
    drawn = ExactField(_("already drawn"))

    class Meta:
        ordering = ["-test_id", "asset_id"]
        verbose_name, verbose_name_plural = _("test of liquidity"), _("tests of liquidity")
        triggers = append_only()

    @property
    def headroom(self) -> Decimal:
        return self.sources + self.funds - self.drawn - self.needed


class BreakingMove(UnderScenario):
    """A scenario, scaled until the two largest groups would cost more than the resources."""

    test = models.ForeignKey(StressTest, models.PROTECT, verbose_name=_("stress test"), related_name="breaking_moves")
    asset = models.CharField(_("asset that moves most"), max_length=CODE_LENGTH)
    move = ExactField(_("its move, %"))
    multiple = ExactField(_("times the scenario"), null=True)
    groups = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("the two largest"))

    class Meta:
        ordering = ["-test_id", "id"]
        verbose_name, verbose_name_plural = _("breaking move"), _("breaking moves")
        triggers = append_only()
