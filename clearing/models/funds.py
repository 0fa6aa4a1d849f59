"""The default fund, stress collateral and the house's capital (CR 7.2, 7.3; house rules 9). All are in RUB."""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.base import NAME_LENGTH, ExactField, Register, append_only
from clearing.models.ledger import Cause
from clearing.models.members import Member
from clearing.rules.money import ZERO
from clearing.rules.portfolio import Book


class Fund(Register):
    """One holder's part of a book of the ledger. Capital has no member."""

    class Kind(models.TextChoices):
        DEFAULT_FUND = Book.DEFAULT_FUND.value, _("Default fund contribution")
        STRESS_COLLATERAL = Book.STRESS_COLLATERAL.value, _("Stress collateral")
        DEDICATED_CAPITAL = Book.DEDICATED_CAPITAL.value, _("The house's dedicated capital")
        ADDITIONAL_CAPITAL = Book.ADDITIONAL_CAPITAL.value, _("The house's additional capital")

    seen_by = ("member",)

    key = models.CharField(primary_key=True, max_length=48, editable=False)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), null=True, related_name="funds")
    kind = models.CharField(_("kind"), max_length=24, choices=Kind)
    required = ExactField(_("required, RUB"), default=ZERO)
    held = ExactField(_("held, RUB"), default=ZERO)

    class Meta:
        ordering = ["key"]
        verbose_name, verbose_name_plural = _("fund"), _("funds")
        constraints = [
            models.CheckConstraint(name="a_fund_holds_no_less_than_nothing", condition=models.Q(held__gte=0))
        ]

    def __str__(self) -> str:
        kind = str(self.get_kind_display())
        return f"{self.member_id} · {kind}" if self.member_id else kind

    @property
    def short(self) -> Decimal:
        return max(self.required - self.held, ZERO)

    @property
    def excess(self) -> Decimal:
        return max(self.held - self.required, ZERO)

    @staticmethod
    def key_of(member: str | None, kind: str) -> str:
        return f"{member}:{kind}" if member else kind


class FundMovement(Register):
    """Its number is the source of the posting on the fund's book."""

    seen_by = ("fund__member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    fund = models.ForeignKey(Fund, models.PROTECT, verbose_name=_("fund"), related_name="movements")
    cause = models.CharField(_("cause"), max_length=16, choices=Cause)
    amount = ExactField(_("amount, RUB"))
    held = ExactField(_("held afterwards, RUB"))
    # The account that a member paid from or was paid to; for capital, the operator's own words.
    reference = models.CharField(_("reference"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("movement of a fund"), _("movements of funds")
        triggers = append_only()
