"""Limits on short sales (OPS), and asset profiles that one of a member's accounts lends another (CR 2.10)."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount, TradeAccount
from clearing.models.assets import Asset
from clearing.models.base import ExactField, Register


class ShortLimit(Register):
    """Of the member's and the house's, the lower holds."""

    seen_by = ("trade_account__account__member", "trade_account__account__trading_member")

    trade_account = models.ForeignKey(TradeAccount, models.PROTECT, verbose_name=_("trade account"), related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("security"), related_name="+")
    is_by_house = models.BooleanField(_("set by the clearing house"))
    quantity = ExactField(_("may be short of"))

    class Meta:
        ordering = ["trade_account_id", "asset_id", "is_by_house"]
        verbose_name, verbose_name_plural = _("limit of short sales"), _("limits of short sales")
        constraints = [
            models.UniqueConstraint(name="one_short_limit", fields=["trade_account", "asset", "is_by_house"])
        ]


class Profile(Register):
    """The amount counts in the Single Limit of one account and against that of the other. Nothing is delivered."""

    seen_by = ("account__member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("from account"), related_name="+")
    to_account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("to account"), related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    amount = ExactField(_("amount"))
    returned_at = models.DateTimeField(_("returned"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("asset profile"), _("asset profiles")
