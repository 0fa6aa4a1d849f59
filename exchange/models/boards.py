"""What the exchange sets: boards, market makers' obligations, and how fast a login may act."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Instrument, Member
from clearing.models.base import CODE_LENGTH, EVERYONE, NAME_LENGTH, ExactField, Register
from exchange.rules.boards import Hours


class Board(Register):
    """An instrument that no board lists is on the main one, which needs no row while it keeps its usual hours."""

    seen_by = EVERYONE

    code = models.CharField(_("code"), primary_key=True, max_length=CODE_LENGTH)
    name = models.CharField(_("name"), max_length=NAME_LENGTH, blank=True)
    morning_from = models.TimeField(_("morning session from"), null=True)
    main_from = models.TimeField(_("main session from"))
    main_until = models.TimeField(_("main session until"))
    evening_until = models.TimeField(_("evening session until"), null=True)
    instruments = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("instruments"))

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("board"), _("boards")

    @property
    def hours(self) -> Hours:
        return Hours(self.code, self.main_from, self.main_until, self.morning_from, self.evening_until)


class MakerAgreement(Register):
    """TR 1.6.3 and 1.6.6."""

    seen_by = ("member",)

    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, verbose_name=_("instrument"), related_name="+")
    spread = ExactField(_("widest spread, %"))
    lots = models.BigIntegerField(_("lots on each side"))
    minutes = models.PositiveIntegerField(_("minutes a day"))
    sufficient_lots = models.BigIntegerField(_("sufficient volume, lots"), null=True)

    class Meta:
        ordering = ["member_id", "instrument_id"]
        verbose_name, verbose_name_plural = _("market maker's agreement"), _("market makers' agreements")
        constraints = [models.UniqueConstraint(name="one_agreement", fields=["member", "instrument"])]


class Throttle(Register):
    """Averages over `seconds` (TR 1.4.3). There is one row, once the operator has changed these."""

    seen_by = EVERYONE

    id = models.SmallIntegerField(primary_key=True, default=1, editable=False)
    seconds = models.PositiveIntegerField(_("period, seconds"), default=10)
    actions_a_second = models.PositiveIntegerField(_("actions a second"), default=2000)
    errors_a_second = models.PositiveIntegerField(_("refusals a second"), default=200)
