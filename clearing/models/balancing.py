"""The register of balancing trades (OPS, Mandatory closing; RM 22)."""

import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount
from clearing.models.base import CODE_LENGTH, ExactField, Register, append_only
from clearing.models.labels import SIDES
from clearing.rules.instruments import Side


class BalancingTrade(Register):
    """One level-1 account's side, with the house. Its number is the source of its postings."""

    class Reason(models.TextChoices):
        CLOSING = "closing", _("Mandatory closing")
        CLOSE_OUT = "close_out", _("Close-out netting")
        OTHER_SIDE = "other_side", _("Balances another member")

    seen_by = ("account__member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    # The number of the closed account's side. Members are not shown it.
    match = models.BigIntegerField(_("match"))
    at = models.DateTimeField(_("time"))
    trade_date = models.DateField(_("trade date"))
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    reason = models.CharField(_("reason"), max_length=16, choices=Reason)
    side = models.CharField(_("side"), max_length=4, choices=SIDES)
    asset = models.CharField(_("asset"), max_length=CODE_LENGTH)
    quantity = ExactField(_("quantity"))
    price = ExactField(_("price"))
    value = ExactField(_("value, RUB"))
    value_date = models.DateField(_("value date"))

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("balancing trade"), _("balancing trades")
        triggers = append_only(pgtrigger.Delete)

    def __str__(self) -> str:
        return str(self.number)

    @property
    def sign(self) -> int:
        return 1 if self.side == Side.BUY else -1
