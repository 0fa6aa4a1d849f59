"""Securities on their way to and from the depository, T0 positions, and what the depository says it holds (OPS)."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.accounts import SettlementAccount
from clearing.models.assets import Asset
from clearing.models.bank_details import Countersigned
from clearing.models.base import NAME_LENGTH, ExactField, Register, append_only
from clearing.models.members import LOGIN_LENGTH


class Position(models.TextChoices):
    COLLATERAL = "collateral", _("T+ collateral")
    T0 = "t0", _("T0 position")


class DepositoryInstruction(Countersigned):
    """One that takes securities out holds them back from entry. One that brings them in counts once it is done."""

    class Direction(models.TextChoices):
        IN = "in", pgettext_lazy("securities", "Bring in")
        OUT = "out", pgettext_lazy("securities", "Take out")

    class Status(models.TextChoices):
        WAITING = "waiting", _("Awaiting approval")
        SENT = "sent", _("With the depository")
        DONE = "done", _("Done")
        REJECTED = "rejected", _("Rejected")
        CANCELLED = "cancelled", _("Cancelled")

    OPEN = (Status.WAITING, Status.SENT)

    direction = models.CharField(_("direction"), max_length=4, choices=Direction)
    position = models.CharField(_("position"), max_length=16, choices=Position)
    quantity = ExactField(_("quantity"))
    depository_account = models.CharField(_("depository account"), max_length=NAME_LENGTH)
    reference = models.CharField(_("reference"), max_length=NAME_LENGTH, blank=True)
    status = models.CharField(_("status"), max_length=16, choices=Status)
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("depository instruction"), _("depository instructions")


class T0Position(Register):
    """What a level-1 account keeps at the house outside its collateral. It counts in no limit."""

    seen_by = ("account__member",)

    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    held = ExactField(_("held"))

    class Meta:
        ordering = ["account_id", "asset_id"]
        verbose_name, verbose_name_plural = _("T0 position"), _("T0 positions")
        constraints = [
            models.UniqueConstraint(name="one_t0_position", fields=["account", "asset"]),
            models.CheckConstraint(name="a_t0_position_holds_something", condition=models.Q(held__gt=0)),
        ]


class T0Transfer(Register):
    """Between a level-1 account's T0 position and its collateral."""

    seen_by = ("account__member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    amount = ExactField(_("amount"))
    to = models.CharField(pgettext_lazy("transfer", "to"), max_length=16, choices=Position)
    login = models.CharField(_("entered by"), max_length=LOGIN_LENGTH, blank=True)  # none: the house made it
    reference = models.CharField(_("reference"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("T0 transfer"), _("T0 transfers")
        triggers = append_only()


class DepositoryStatement(Register):
    """The house's account at the depository at the end of a day, set against the ledger."""

    journal = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    date = models.DateField(_("date"))
    login = models.CharField(_("entered by"), max_length=LOGIN_LENGTH)
    securities = models.PositiveIntegerField(_("securities"))
    breaks = models.JSONField(_("differences"))  # each one's `asset`, `stated` and `booked`

    class Meta:
        ordering = ["-journal"]
        verbose_name, verbose_name_plural = _("depository statement"), _("depository statements")
