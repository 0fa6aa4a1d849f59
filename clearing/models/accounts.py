"""Settlement accounts and trade accounts (CR 6)."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.base import CODE_LENGTH, ITS_ACCOUNTS_MEMBERS, ITS_MEMBERS, NAME_LENGTH, Register
from clearing.models.labels import FLAGS, FROM_T0, PROLONGATIONS, SECTIONS
from clearing.models.members import Client, Member
from clearing.rules.rollovers import FromT0, Prolongation


class FlaggedAccount(Register):
    """A flag is in force if either party has set it, so a member cannot lift the house's."""

    code = models.CharField(_("code"), primary_key=True, max_length=CODE_LENGTH)
    member_flags = ArrayField(
        models.CharField(max_length=32, choices=FLAGS), verbose_name=_("set by the member"), default=list
    )
    house_flags = ArrayField(
        models.CharField(max_length=32, choices=FLAGS), verbose_name=_("set by the house"), default=list
    )
    is_closed = models.BooleanField(_("closed"), default=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.code

    @property
    def flags(self) -> list[str]:
        return [flag for flag in FLAGS if flag in self.member_flags or flag in self.house_flags]


class SettlementAccount(FlaggedAccount):
    class Purpose(models.TextChoices):
        OWN = "own", _("Own")
        CLIENTS = "clients", _("Clients")
        TRUST = "trust", _("Held in trust")
        SEGREGATED = "segregated", _("Segregated")

    seen_by = ITS_MEMBERS

    name = models.CharField(_("name"), max_length=NAME_LENGTH, blank=True)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="accounts")
    # It runs this level-2 account's level 3, and sees both.
    trading_member = models.ForeignKey(
        Member, models.PROTECT, verbose_name=_("trading member"), null=True, blank=True, related_name="+"
    )
    parent = models.ForeignKey(
        "self", models.PROTECT, verbose_name=_("parent"), null=True, blank=True, related_name="children"
    )
    level = models.PositiveSmallIntegerField(_("level"))
    purpose = models.CharField(_("purpose"), max_length=16, choices=Purpose)
    client = models.ForeignKey(
        Client, models.PROTECT, verbose_name=_("client"), null=True, blank=True, related_name="+"
    )
    # It takes no part in a currency's own sessions, and settles everything in the main one (CR 16.6).
    is_unified = models.BooleanField(_("unified pool"), default=False)
    section = models.CharField(_("kept for"), max_length=16, choices=SECTIONS, blank=True)  # none: the whole market
    # A level-1 account's choices for settlement (OPS).
    prolongation = models.CharField(
        _("securities are prolonged as"), max_length=8, choices=PROLONGATIONS, default=Prolongation.REPO.value
    )
    from_t0 = models.CharField(
        _("settlement takes from T0"), max_length=8, choices=FROM_T0, default=FromT0.MISSING.value
    )
    # These repeat the registers of calls and shortfalls, so that an offer's checks read nothing more.
    call_due_at = models.DateTimeField(_("margin call due"), null=True)
    short_days = models.PositiveIntegerField(_("days short, running"), default=0)

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("settlement account"), _("settlement accounts")
        constraints = [
            models.CheckConstraint(
                name="only_level_1_has_no_parent",
                condition=models.Q(level=1, parent=None) | models.Q(level__in=[2, 3], parent__isnull=False),
            )
        ]

    @property
    def client_code(self) -> str:
        return (self.client_id or "").partition(":")[2]


class TradeAccount(FlaggedAccount):
    seen_by = ITS_ACCOUNTS_MEMBERS

    account = models.ForeignKey(
        SettlementAccount, models.PROTECT, verbose_name=_("settlement account"), related_name="trade_accounts"
    )
    parent = models.ForeignKey(
        "self", models.PROTECT, verbose_name=_("parent"), null=True, blank=True, related_name="children"
    )

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("trade account"), _("trade accounts")
