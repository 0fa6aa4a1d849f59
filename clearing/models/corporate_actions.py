"""Coupons, dividends and splits as they were applied, and what each did to each account."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount
from clearing.models.assets import Asset
from clearing.models.base import CODE_LENGTH, EVERYONE, ITS_ACCOUNTS_MEMBERS, ExactField, Register, append_only


class CorporateAction(Register):
    class Kind(models.TextChoices):
        COUPON = "coupon", _("Coupon and face value")
        DIVIDEND = "dividend", _("Dividend")
        SPLIT = "split", _("Split")

    seen_by = EVERYONE

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("applied"))
    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("security"), related_name="+")
    date = models.DateField(_("date"))  # a coupon's own, a record date, or the first day at the new price
    paid = ExactField(_("paid for one"))
    currency = models.CharField(_("currency"), max_length=CODE_LENGTH)
    ratio = ExactField(_("new for one old"))  # 0 when a bond is redeemed

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("corporate action"), _("corporate actions")
        constraints = [models.UniqueConstraint(name="applied_once", fields=["asset", "kind", "date"])]
        triggers = append_only()

    def __str__(self) -> str:
        return str(self.number)


class Entitlement(Register):
    seen_by = ITS_ACCOUNTS_MEMBERS

    action = models.ForeignKey(CorporateAction, models.PROTECT, verbose_name=_("corporate action"), related_name="+")
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    quantity = ExactField(_("quantity"))  # held, less what it had failed to deliver; in a split, its whole position
    change = ExactField(_("change of quantity"))
    amount = ExactField(_("amount"))  # of a split, for fractions

    class Meta:
        ordering = ["-action_id", "account_id"]
        verbose_name, verbose_name_plural = _("entitlement"), _("entitlements")
        triggers = append_only()
