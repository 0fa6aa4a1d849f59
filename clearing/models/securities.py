"""Securities' reference data, and their corporate events."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.assets import Asset
from clearing.models.base import CODE_LENGTH, EVERYONE, NAME_LENGTH, ExactField, Register


class Security(Register):
    seen_by = EVERYONE

    asset = models.OneToOneField(Asset, models.PROTECT, verbose_name=_("asset"), primary_key=True)
    isin = models.CharField(_("ISIN"), max_length=12, blank=True)
    issuer = models.CharField(_("issuer"), max_length=NAME_LENGTH, blank=True)  # with none, it is its own
    board = models.CharField(_("main board"), max_length=CODE_LENGTH, blank=True)
    lot = models.PositiveIntegerField(_("lot"), default=1)
    tick = ExactField(_("tick"), null=True)
    face_value = ExactField(_("face value"), null=True)
    face_currency = models.CharField(_("currency of the face value"), max_length=CODE_LENGTH, default="RUB")
    matures = models.DateField(_("matures"), null=True)
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["asset"]
        verbose_name, verbose_name_plural = _("security"), _("securities")

    def __str__(self) -> str:
        return self.asset_id


class CouponPeriod(Register):
    """What one bond pays on the period's last day, in the currency of its face value."""

    seen_by = EVERYONE

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+", db_index=False)
    start = models.DateField(_("period begins"))
    end = models.DateField(_("paid on"))
    interest = ExactField(_("coupon"))
    repaid = ExactField(_("face value repaid"))
    is_estimate = models.BooleanField(_("estimated"), default=False)  # from a snapshot, which gives only the next one
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["asset", "end"]
        verbose_name, verbose_name_plural = _("coupon"), _("coupons")
        constraints = [models.UniqueConstraint(name="one_coupon", fields=["asset", "end"])]


class Split(Register):
    seen_by = EVERYONE

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+", db_index=False)
    date = models.DateField(_("first day at the new price"))
    ratio = ExactField(_("new shares for one old"))
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["-date", "asset"]
        verbose_name, verbose_name_plural = _("split"), _("splits")
        constraints = [models.UniqueConstraint(name="one_split", fields=["asset", "date"])]


class Dividend(Register):
    seen_by = EVERYONE

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+", db_index=False)
    record_date = models.DateField(_("record date"))
    amount = ExactField(_("dividend on one share"))
    currency = models.CharField(_("currency"), max_length=CODE_LENGTH, default="RUB")
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["-record_date", "asset"]
        verbose_name, verbose_name_plural = _("dividend"), _("dividends")
        constraints = [models.UniqueConstraint(name="one_dividend", fields=["asset", "record_date"])]
