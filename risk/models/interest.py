"""Interest rates in the market: zero curves, REPO indices, and each asset's own REPO or swap rates."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.models.base import CODE_LENGTH, EVERYONE, ExactField, Register
from risk.rules.zero_curve import ZeroCurve


class CurveDay(Register):
    """The parameters of a currency's zero curve at a day's close."""

    seen_by = EVERYONE

    currency = models.CharField(_("currency"), max_length=CODE_LENGTH, default="RUB")
    date = models.DateField(_("date"))
    figures = models.JSONField(_("parameters"))  # B1, B2, B3, T1 and G1 to G9, as strings
    is_fitted = models.BooleanField(_("fitted to yields"), default=False)
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["-date", "currency"]
        verbose_name, verbose_name_plural = _("zero curve"), _("zero curves")
        constraints = [models.UniqueConstraint(name="one_curve", fields=["currency", "date"])]

    @property
    def curve(self) -> ZeroCurve:
        b1, b2, b3, t1, *corrections = map(float, self.figures)
        return ZeroCurve(b1, b2, b3, t1, corrections)


class RepoIndex(Register):
    """A REPO indicator, such as RUSFAR, for one key term."""

    seen_by = EVERYONE

    family = models.CharField(_("indicator"), max_length=CODE_LENGTH)  # RUSFAR, for RUSFAR1W too
    days = models.PositiveIntegerField(_("term, days"))
    date = models.DateField(_("date"))
    rate = ExactField(_("rate, % a year"))
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["-date", "family", "days"]
        verbose_name, verbose_name_plural = _("REPO index"), _("REPO indices")
        constraints = [models.UniqueConstraint(name="one_index", fields=["family", "days", "date"])]


class TradedRate(Register):
    """A day's REPO in a security, or swaps of a currency or metal against RUB, for one term. Per cent a year."""

    seen_by = EVERYONE

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+", db_index=False)
    days = models.PositiveIntegerField(_("term, days"))
    date = models.DateField(_("date"))
    rate = ExactField(_("weighted average rate"))
    close = ExactField(_("last rate"), null=True)
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["-date", "asset", "days"]
        verbose_name, verbose_name_plural = _("REPO or swap rate"), _("REPO and swap rates")
        constraints = [models.UniqueConstraint(name="one_traded_rate", fields=["asset", "days", "date"])]
