"""What an account lacked at settlement, and how the house carried it (house rules 8)."""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount
from clearing.models.assets import Asset
from clearing.models.base import (
    CODE_LENGTH,
    ExactField,
    Register,
    append_only,
)
from clearing.models.labels import PROLONGATIONS
from clearing.models.sessions import Session
from clearing.rules.rollovers import Prolongation

BOARDS = {Prolongation.REPO.value: "TADM", Prolongation.TRADES.value: "NADM"}


class _OfSettlement(Register):
    seen_by = ("account__member",)

    session = models.ForeignKey(Session, models.PROTECT, verbose_name=_("session"), related_name="+")
    date = models.DateField(_("date"))
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")

    class Meta:
        abstract = True


class Shortfall(_OfSettlement):
    asset = models.CharField(_("asset"), max_length=CODE_LENGTH)
    missing = ExactField(_("missing"))
    days_running = models.PositiveIntegerField(_("day running"))

    class Meta:
        ordering = ["-session_id", "account_id", "asset"]
        verbose_name, verbose_name_plural = _("shortfall"), _("shortfalls")
        triggers = append_only()


class Rollover(_OfSettlement):
    """A swap with the house. Each amount is what the account gets; the far leg gives the quantity back."""

    class Loan(models.IntegerChoices):
        """The values are OPS's MATCHREF."""

        OF_ASSET = 1, _("The house lends the asset")
        OF_CASH = 2, _("The house lends roubles against it")
        FROM_LENDER = 3, _("The house borrows it from its lender")
        FROM_RECEIVER = 4, _("The house delivers it late")

    number = models.BigIntegerField(_("number"), primary_key=True)
    asset = models.CharField(_("asset"), max_length=CODE_LENGTH)
    quantity = ExactField(_("quantity"))
    price = ExactField(_("price"))
    rate = ExactField(_("rate, %"))
    value = ExactField(_("value, RUB"))
    far_date = models.DateField(_("far date"), db_index=True)
    far_value = ExactField(_("far value, RUB"))
    loan = models.PositiveSmallIntegerField(_("loan"), choices=Loan)
    form = models.CharField(_("form"), max_length=8, choices=PROLONGATIONS, blank=True)  # only a security's has one

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("rollover"), _("rollovers")

    @property
    def cost(self) -> Decimal:
        return -(self.value + self.far_value)

    @property
    def board(self) -> str:
        return BOARDS.get(self.form, "")

    @property
    def matchref(self) -> str:
        return str(self.loan) if self.form else ""

    @property
    def ops_type(self) -> str:
        """OPS's TYPE."""
        if self.loan == self.Loan.FROM_LENDER:
            return "5"
        first = 3 if self.loan == self.Loan.FROM_RECEIVER else 1
        return str(first + (self.form == Prolongation.TRADES)) if self.form else ""


class Borrowing(Register):
    """Where the house gets a security that it must deliver and lacks. With no row, it can borrow any amount."""

    asset = models.OneToOneField(Asset, models.PROTECT, verbose_name=_("security"), primary_key=True, related_name="+")
    lender = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("lender"), null=True, related_name="+")
    most = ExactField(_("most from outside"), null=True)

    class Meta:
        ordering = ["asset_id"]
        verbose_name, verbose_name_plural = _("limit of borrowing"), _("limits of borrowing")


class Debt(_OfSettlement):
    """In RUB. It ends in the pool that it joins; what is missing then is a new one."""

    amount = ExactField(_("debt, RUB"))
    penalty = ExactField(_("penalty, RUB"), default=0)
    netting = models.ForeignKey(Session, models.PROTECT, verbose_name=_("netted in"), null=True, related_name="+")
    ended_at = models.DateTimeField(_("ended"), null=True)

    class Meta:
        ordering = ["-session_id", "account_id"]
        verbose_name, verbose_name_plural = _("debt"), _("debts")
