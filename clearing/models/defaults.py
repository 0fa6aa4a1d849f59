"""A member's default: its close-out, who bore the loss, and what has come back (house rules 9). All sums are RUB."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.accounts import SettlementAccount
from clearing.models.base import NAME_LENGTH, ExactField, Register, append_only
from clearing.models.derivatives import Contract
from clearing.models.members import LOGIN_LENGTH, Member
from clearing.rules.default_waterfall import Layer, loss_of
from clearing.rules.money import ZERO

LAYERS = {
    Layer.COLLATERAL.value: _("The account's collateral"),
    Layer.OTHER_ACCOUNTS.value: _("The defaulter's other own accounts"),
    Layer.STRESS_COLLATERAL.value: _("The defaulter's stress collateral"),
    Layer.CONTRIBUTION.value: _("The defaulter's contribution"),
    Layer.DEDICATED_CAPITAL.value: _("The house's dedicated capital"),
    Layer.OTHERS_CONTRIBUTIONS.value: _("Other members' contributions"),
    Layer.ADDITIONAL_CAPITAL.value: _("The house's additional capital"),
    Layer.HAIRCUT.value: _("Haircut on collateral"),
}
_DEFAULT = pgettext_lazy("of a member", "default")


class Default(Register):
    class Status(models.TextChoices):
        PROPOSED = "proposed", pgettext_lazy("default", "Proposed")
        WITHDRAWN = "withdrawn", pgettext_lazy("default", "Withdrawn")
        DECLARED = "declared", pgettext_lazy("default", "Declared")
        CLOSED_OUT = "closed_out", pgettext_lazy("default", "Closed out")
        COMPLETED = "completed", pgettext_lazy("default", "Completed")

    UNDER_WAY = (Status.PROPOSED, Status.DECLARED, Status.CLOSED_OUT)

    seen_by = ("member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="+")
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.PROPOSED)
    at = models.DateTimeField(_("proposed"))
    proposed_by = models.CharField(_("proposed by"), max_length=LOGIN_LENGTH)
    # Declared or withdrawn.
    decided_at = models.DateTimeField(_("decided"), null=True)
    decided_by = models.CharField(_("decided by"), max_length=LOGIN_LENGTH, blank=True)
    closed_out_at = models.DateTimeField(_("closed out"), null=True)
    completed_at = models.DateTimeField(pgettext_lazy("default", "completed"), null=True)
    # Before any layer, the accounts' own collateral too. It is the shares' sum and `uncovered`.
    loss = ExactField(_("loss, RUB"), default=0)
    # What the accounts' own collateral did not meet.
    deficit = ExactField(_("deficit, RUB"), default=0)
    # What no layer met. Recoveries leave it as it was: see `still_uncovered`.
    uncovered = ExactField(_("uncovered, RUB"), default=0)
    recovered = ExactField(_("recovered, RUB"), default=0)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _DEFAULT, pgettext_lazy("of members", "defaults")
        constraints = [
            models.UniqueConstraint(
                name="one_default_under_way",
                fields=["member"],
                condition=Q(status__in=["proposed", "declared", "closed_out"]),
            )
        ]

    def __str__(self) -> str:
        return str(self.number)

    @classmethod
    def rows_of(cls, member: str) -> Q:
        """Its own once it is declared, and those that it paid for."""
        borne = Share.objects.filter(member=member).values("default")
        return ~Q(status__in=[cls.Status.PROPOSED, cls.Status.WITHDRAWN]) & (Q(member=member) | Q(pk__in=borne))

    @property
    def still_uncovered(self) -> Decimal:
        """Recoveries go to it first."""
        return max(self.uncovered - self.recovered, ZERO)

    @property
    def recoverable(self) -> Decimal:
        return self.deficit - self.recovered

    @property
    def page(self) -> str:
        return f"/defaults/{self.number}/"


class CloseOutSum(Register):
    """All that one level-1 account held and owed, as one sum."""

    seen_by = ("account__member",)

    default = models.ForeignKey(Default, models.PROTECT, verbose_name=_DEFAULT, related_name="sums")
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    collateral = ExactField(_("collateral, RUB"))  # at the central rates
    amount = ExactField(_("close-out sum, RUB"))  # below zero is a deficit

    class Meta:
        ordering = ["-default_id", "account_id"]
        verbose_name, verbose_name_plural = _("close-out sum"), _("close-out sums")
        triggers = append_only()

    @property
    def result(self) -> Decimal:
        """Of closing everything: its claims, less its obligations and debts."""
        return self.amount - self.collateral

    @property
    def loss(self) -> Decimal:
        return loss_of(self.collateral, self.amount)

    @property
    def deficit(self) -> Decimal:
        return max(-self.amount, ZERO)


class LayerUse(Register):
    """What a layer held when the waterfall was applied, and what it gave."""

    default = models.ForeignKey(Default, models.PROTECT, verbose_name=_DEFAULT, related_name="layers")
    layer = models.CharField(_("layer"), max_length=24, choices=LAYERS)
    held = ExactField(_("held, RUB"))
    taken = ExactField(_("taken, RUB"))

    class Meta:
        ordering = ["-default_id", "id"]
        verbose_name, verbose_name_plural = _("layer of a waterfall"), _("layers of waterfalls")
        triggers = append_only()


class Share(Register):
    """What one bearer gave in one layer. The house's has no member, and a fund's no account."""

    seen_by = ("member",)

    default = models.ForeignKey(Default, models.PROTECT, verbose_name=_DEFAULT, related_name="shares")
    layer = models.CharField(_("layer"), max_length=24, choices=LAYERS)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), null=True, related_name="+")
    account = models.ForeignKey(
        SettlementAccount, models.PROTECT, verbose_name=_("account"), null=True, related_name="+"
    )
    held = ExactField(_("held, RUB"))
    amount = ExactField(_("taken, RUB"))
    returned = ExactField(_("returned, RUB"), default=0)

    class Meta:
        ordering = ["-default_id", "id"]
        verbose_name, verbose_name_plural = _("share of a loss"), _("shares of losses")
        constraints = [
            models.CheckConstraint(
                name="a_share_is_within_what_was_held",
                condition=Q(returned__gte=0, returned__lte=models.F("amount"), amount__lte=models.F("held")),
            )
        ]

    @property
    def outstanding(self) -> Decimal:
        return self.amount - self.returned


class Recovery(Register):
    """Money got back from a defaulter: paid to the house's bank or, with an account, taken from that."""

    number = models.BigIntegerField(_("number"), primary_key=True)
    default = models.ForeignKey(Default, models.PROTECT, verbose_name=_DEFAULT, related_name="recoveries")
    at = models.DateTimeField(_("time"))
    amount = ExactField(_("amount, RUB"))
    account = models.ForeignKey(
        SettlementAccount, models.PROTECT, verbose_name=_("account"), null=True, related_name="+"
    )
    reference = models.CharField(_("reference"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("recovery"), _("recoveries")
        triggers = append_only()

    def __str__(self) -> str:
        return str(self.number)


class Repayment(Register):
    """The part of a recovery that went back to one share. The rest of it met what no layer had."""

    seen_by = ("share__member",)

    recovery = models.ForeignKey(Recovery, models.PROTECT, verbose_name=_("recovery"), related_name="repayments")
    share = models.ForeignKey(Share, models.PROTECT, verbose_name=_("share of a loss"), related_name="repayments")
    amount = ExactField(_("amount, RUB"))

    class Meta:
        ordering = ["-recovery_id", "id"]
        verbose_name, verbose_name_plural = _("repayment"), _("repayments")
        triggers = append_only()


class StandIn(Register):
    """The house holds a defaulter's deliverable contract against its other side, and is marked to market on it."""

    contract = models.OneToOneField(
        Contract, models.PROTECT, verbose_name=_("contract"), primary_key=True, related_name="stand_in"
    )
    default = models.ForeignKey(Default, models.PROTECT, verbose_name=_DEFAULT, related_name="+")
    value = ExactField(_("value as last marked"))

    class Meta:
        ordering = ["-contract_id"]
        verbose_name, verbose_name_plural = _("contract taken over"), _("contracts taken over")

    def __str__(self) -> str:
        return str(self.pk)
