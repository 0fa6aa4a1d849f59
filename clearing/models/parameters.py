"""Published risk parameters and spread groups."""

from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.assets import Asset
from clearing.models.base import CODE_LENGTH, EVERYONE, ExactField, Register, append_only
from clearing.rules import spreads
from clearing.rules.money import ZERO
from clearing.rules.parameters import KeyTerm, RateBand, RiskParameters


class ParameterSet(Register):
    """One publication for one asset. The newest stands; none is ever withdrawn."""

    class Origin(models.TextChoices):
        TYPED = "typed", pgettext_lazy("parameters", "Typed in")
        IMPORTED = "imported", pgettext_lazy("parameters", "Imported price")
        COMPUTED = "computed", pgettext_lazy("parameters", "Daily run")
        OVERRIDDEN = "overridden", pgettext_lazy("parameters", "Override")
        WIDENED = "widened", pgettext_lazy("parameters", "Widening")
        ADJUSTED = "adjusted", pgettext_lazy("parameters", "Corporate action")

    seen_by = EVERYONE

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), db_index=False)
    journal = models.BigIntegerField(_("journal number"))
    published_at = models.DateTimeField(_("published"))
    price = ExactField(_("central rate, RUB"))
    price_date = models.DateField(_("rate of"))
    s1 = ExactField(_("S1, %"))
    s2 = ExactField(_("S2, %"))
    s3 = ExactField(_("S3, %"))
    lk1 = ExactField(_("LK1, units"))
    lk2 = ExactField(_("LK2, units"))
    band_low = ExactField(_("price band, low"))
    band_high = ExactField(_("price band, high"))
    carry = models.JSONField(_("carry curve"))
    origin = models.CharField(_("origin"), max_length=16, choices=Origin, default=Origin.TYPED)
    places = models.PositiveSmallIntegerField(_("decimals of the bounds"), null=True)
    widened_down = ExactField(_("widened downwards, points"), default=ZERO)
    widened_up = ExactField(_("widened upwards, points"), default=ZERO)
    # A security's terms of REPO (RM 12, 16, 20).
    repo_discount = ExactField(_("REPO discount, %"), null=True)
    repo_band = models.JSONField(_("REPO rate band"), default=list)  # each key term's days, low and high
    rollover_rate = ExactField(_("rollover rate, %"), null=True)

    class Meta:
        ordering = ["-journal", "asset"]
        verbose_name = verbose_name_plural = _("risk parameters")
        constraints = [models.UniqueConstraint(name="one_publication", fields=["asset", "journal"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.asset_id} {self.price_date}"

    @property
    def parameters(self) -> RiskParameters:
        curve = [
            KeyTerm(term["days"], Decimal(term["rate"]), Decimal(term["up"]), Decimal(term["down"]))
            for term in self.carry
        ]
        rates, limits, band = ((self.s1, self.s2, self.s3), (self.lk1, self.lk2), (self.band_low, self.band_high))
        widened = (self.widened_down, self.widened_up)
        repo_band = tuple(
            RateBand(each["days"], Decimal(each["low"]), Decimal(each["high"])) for each in self.repo_band
        )
        of_repo = (self.rollover_rate, repo_band, self.repo_discount, self.price_date)
        return RiskParameters(self.asset_id, self.price, rates, limits, band, curve, self.places, widened, *of_repo)


class SpreadGroup(Register):
    seen_by = EVERYONE

    code = models.CharField(_("code"), primary_key=True, max_length=CODE_LENGTH)
    rate = ExactField(_("discount rate, %"))
    parts = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("assets and groups"))

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("spread group"), _("spread groups")

    def __str__(self) -> str:
        return self.code


class Grouping(Register):
    """All the spread groups as one change left them, so that a past limit can be worked out."""

    seen_by = EVERYONE

    journal = models.BigIntegerField(_("journal number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    contents = models.JSONField(_("spread groups"))  # each group's code, rate and parts

    class Meta:
        ordering = ["-journal"]
        verbose_name, verbose_name_plural = _("change of spread groups"), _("changes of spread groups")
        triggers = append_only()

    @property
    def groups(self) -> dict[str, spreads.SpreadGroup]:
        return {code: spreads.SpreadGroup(code, Decimal(rate), tuple(parts)) for code, rate, parts in self.contents}
