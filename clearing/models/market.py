"""The market itself: its clock, its day, and how far its pools are closed."""

from dataclasses import fields
from datetime import date, datetime, timedelta
from decimal import Decimal
from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.base import CODE_LENGTH, EVERYONE, NAME_LENGTH, ExactField, Register
from clearing.rules.pools import GENERAL, HELD_LANES, Pool
from clearing.rules.timetable import Timetable

VAT_RATE = Decimal(22)  # Russia's, from 2026


class Market(Register):
    """There is exactly one row."""

    class Mode(models.TextChoices):
        UNOPENED = "unopened", _("Not yet opened")
        REAL = "real", _("Real")
        SIMULATED = "simulated", _("Simulated")

    seen_by = EVERYONE

    id = models.SmallIntegerField(primary_key=True, default=1, editable=False)
    mode = models.CharField(_("mode"), max_length=16, choices=Mode, default=Mode.UNOPENED)
    house_name = models.CharField(_("name of the house"), max_length=NAME_LENGTH, default="Novate")
    house_tax_number = models.CharField(_("its tax number"), max_length=CODE_LENGTH, blank=True)
    vat_rate = ExactField(_("VAT, %"), default=VAT_RATE)
    opened_at = models.DateTimeField(_("opened"), null=True)
    # Every market-wide command changes it; a process keeps what it has read for as long as it stands.
    revision = models.UUIDField(default=uuid4)
    clock_offset = models.DurationField(default=timedelta)
    frozen_at = models.DateTimeField(null=True)
    closed_date = models.DateField(default=date.min)
    closed_pool = models.SmallIntegerField(default=0)

    mark_to_market_at = models.TimeField(_("mark to market"), default=Timetable.mark_to_market_at)
    offers_from = models.TimeField(_("offers are taken from"), default=Timetable.offers_from)
    offers_until = models.TimeField(_("offers are taken until"), default=Timetable.offers_until)
    preliminary_at = models.TimeField(_("preliminary netting"), default=Timetable.preliminary_at)
    securities_at = models.TimeField(_("first pool of securities"), default=Timetable.securities_at)
    calls_due_at = models.TimeField(_("margin calls are due"), default=Timetable.calls_due_at)
    netting_at = models.TimeField(_("netting"), default=Timetable.netting_at)
    risk_calculation_at = models.TimeField(_("risk parameters are calculated"), default=Timetable.risk_calculation_at)
    settlement_at = models.TimeField(_("settlement"), default=Timetable.settlement_at)
    day_ends_at = models.TimeField(_("expiry and the late pool"), default=Timetable.day_ends_at)
    suspension = models.CharField(_("suspended because"), max_length=NAME_LENGTH, blank=True)  # CR 21.1
    retimed_at = models.DateTimeField(null=True)  # when the times of sessions were last changed

    class Meta:
        verbose_name = verbose_name_plural = _("market")
        constraints = [
            models.CheckConstraint(name="one_market", condition=models.Q(id=1)),
            models.CheckConstraint(
                name="a_real_market_keeps_real_time",
                condition=~models.Q(mode="real") | models.Q(clock_offset=timedelta(0), frozen_at=None),
            ),
        ]

    def __str__(self) -> str:
        return self.house_name

    @property
    def is_simulated(self) -> bool:
        return self.mode == self.Mode.SIMULATED

    @property
    def timetable(self) -> Timetable:
        return Timetable(**{each.name: getattr(self, each.name) for each in fields(Timetable)})

    @property
    def last_closed_pool(self) -> Pool:
        return Pool(self.closed_date, self.closed_pool)

    def open_pool(self, day: date, lane: str = GENERAL) -> Pool:
        """The pool that a new obligation for this date joins."""
        if day > self.closed_date or lane in HELD_LANES:
            return Pool(day, 1, lane)
        return Pool(self.closed_date, self.closed_pool + 1, lane)

    def time_at(self, real_time: datetime) -> datetime:
        return self.frozen_at or real_time + self.clock_offset
