"""Imported prices, and the terms with which they are published."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.models.base import EVERYONE, ExactField, Register


class MarketPrice(Register):
    seen_by = EVERYONE

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+", db_index=False)
    date = models.DateField(_("date"))
    price = ExactField(_("price"))  # RUB for one unit; a bond's is its weighted average net price, in per cent of face
    turnover = ExactField(_("turnover, RUB"), null=True)
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["-date", "asset"]
        verbose_name, verbose_name_plural = _("imported price"), _("imported prices")
        constraints = [models.UniqueConstraint(name="one_price", fields=["asset", "date"])]


class BestPrices(Register):
    """The best bid and ask at the Risk Parameter Calculation Time, in the units of the asset's prices."""

    seen_by = EVERYONE

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+", db_index=False)
    date = models.DateField(_("date"))
    is_external = models.BooleanField(_("from an outside source"), default=False)  # BID_EXT and ASK_EXT
    bid = ExactField(_("bid"), null=True)
    ask = ExactField(_("ask"), null=True)
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["-date", "asset"]
        verbose_name = verbose_name_plural = _("best prices")
        constraints = [models.UniqueConstraint(name="one_best", fields=["asset", "date", "is_external"])]


class StandingRates(Register):
    """All of an asset's risk parameters but its price, which comes from a file."""

    asset = models.OneToOneField(Asset, models.PROTECT, verbose_name=_("asset"), primary_key=True, related_name="+")
    s1 = ExactField(_("S1, %"))
    s2 = ExactField(_("S2, %"))
    s3 = ExactField(_("S3, %"))
    lk1 = ExactField(_("LK1, units"))
    lk2 = ExactField(_("LK2, units"))
    band_width = ExactField(_("price band, ± %"))
    carry = models.JSONField(_("carry curve"))

    class Meta:
        ordering = ["asset"]
        verbose_name = verbose_name_plural = _("standing rates")

    def __str__(self) -> str:
        return self.asset_id
