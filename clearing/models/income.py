"""What a security pays during a REPO, which passes to its seller (OPS, Income payments)."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount
from clearing.models.base import CODE_LENGTH, ITS_ACCOUNTS_MEMBERS, ExactField, Register
from clearing.models.corporate_actions import CorporateAction
from clearing.models.orders import Trade

PAYMENT_CODES = {"coupon": "5", "principal": "6", "dividend": "7"}  # OPS's MATCHREF


class Income(Register):
    """With its `action` it is a technical trade. Until then it is expected, and is replaced if its REPO changes."""

    class Kind(models.TextChoices):
        COUPON = "coupon", _("Coupon")
        PRINCIPAL = "principal", _("Amortisation")
        DIVIDEND = "dividend", _("Dividend")

    seen_by = ITS_ACCOUNTS_MEMBERS

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    trade = models.ForeignKey(Trade, models.PROTECT, verbose_name=_("trade"), related_name="incomes")
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    action = models.ForeignKey(
        CorporateAction, models.PROTECT, verbose_name=_("corporate action"), null=True, related_name="+"
    )
    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    date = models.DateField(_("date"))  # a coupon's own, or a record date
    due = models.DateField(_("value date"))  # while it is expected, that of the second leg
    quantity = ExactField(_("quantity"))
    currency = models.CharField(_("currency"), max_length=CODE_LENGTH)
    amount = ExactField(_("amount"))  # what the account gets

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("income during a REPO"), _("incomes during REPOs")

    @property
    def payment(self) -> tuple[str, str]:
        """OPS's code and name for its kind."""
        return PAYMENT_CODES[self.kind], f"{self.kind.upper()}_PAYMENT"
