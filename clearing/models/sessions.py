"""Clearing sessions, their steps, and the Total Net Obligations that they fix (CR 16)."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.accounts import SettlementAccount
from clearing.models.base import CODE_LENGTH, ExactField, Register
from clearing.models.labels import lane_name
from clearing.models.members import LOGIN_LENGTH, Member
from clearing.rules.pools import Pool, Reach


class Session(Register):
    class Kind(models.TextChoices):
        MARK_TO_MARKET = "mark_to_market", _("Mark to market")
        PRELIMINARY = "preliminary", _("Preliminary netting")
        NETTING = "netting", _("Netting")
        SETTLEMENT = "settlement", _("Settlement")
        BOTH = "netting_and_settlement", _("Netting and settlement")

    seen_by = ("account__member",)
    public_rows = Q(account=None)

    number = models.BigIntegerField(_("number"), primary_key=True)
    kind = models.CharField(_("kind"), max_length=24, choices=Kind)
    slot = models.DateTimeField(_("timetable slot"), null=True)
    # An early session is one currency's, the securities', or one account's (CR 16.4). A general one names neither.
    asset = models.CharField(_("currency"), max_length=CODE_LENGTH, blank=True)
    account = models.ForeignKey(
        SettlementAccount, models.PROTECT, verbose_name=_("account"), null=True, related_name="+"
    )
    started_by = models.CharField(_("started by"), max_length=LOGIN_LENGTH)
    started_at = models.DateTimeField(_("started"))
    finished_at = models.DateTimeField(_("finished"), null=True)
    error = models.TextField(_("error"), blank=True)
    house_margin = ExactField(_("variation margin on contracts taken over"), default=0)
    # It reaches from the previous general netting's pool to this one.
    date = models.DateField(_("date"))
    pool = models.SmallIntegerField(_("pool"))
    previous_date = models.DateField()
    previous_pool = models.SmallIntegerField()
    # A netting waits until one of these is set: the session that settled it, or that netted its pools again.
    settled_in = models.OneToOneField("self", models.PROTECT, null=True, related_name="settled_netting")
    replaced_in = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("session"), _("sessions")
        constraints = [models.UniqueConstraint(name="one_session_for_a_slot", fields=["slot", "asset"])]
        indexes = [models.Index(name="session_unfinished", fields=["number"], condition=Q(finished_at=None))]

    def __str__(self) -> str:
        return str(self.number)

    @property
    def nets(self) -> bool:
        return self.kind in (self.Kind.PRELIMINARY, *FINAL_NETTINGS)

    @property
    def settles(self) -> bool:
        return self.kind in (self.Kind.SETTLEMENT, self.Kind.BOTH)

    @property
    def is_general(self) -> bool:
        return not (self.asset or self.account_id)

    @property
    def is_main(self) -> bool:
        return self.is_general and self.kind in (self.Kind.NETTING, self.Kind.SETTLEMENT)

    @property
    def netting(self) -> "Session":
        """Whose totals it shows: its own or, if it only settles, those of the netting before it."""
        return self.settled_netting if self.kind == self.Kind.SETTLEMENT else self

    @property
    def reach(self) -> Reach:
        return Reach(Pool(self.previous_date, self.previous_pool), Pool(self.date, self.pool), self.asset)

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (self.get_kind_display(), lane_name(self.asset), self.account_id)))


FINAL_NETTINGS = (Session.Kind.NETTING, Session.Kind.BOTH)


class SessionStep(Register):
    """One member's part of a session. It is done once, however often its task is delivered."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        HELD = "held", _("Held behind its failed step")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    session = models.ForeignKey(Session, models.PROTECT, related_name="steps", db_index=False)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="+")
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.WAITING)
    done_at = models.DateTimeField(_("done"), null=True)
    error = models.TextField(_("error"), blank=True)

    class Meta:
        ordering = ["-session_id", "member_id"]
        constraints = [models.UniqueConstraint(name="one_step", fields=["session", "member"])]


PARTS = ("claims", "obligations", "margin", "fees", "charges", "debts", "penalties")


class NetObligation(Register):
    """A level-1 account's Total Net Claim (+) or Obligation (−) in one asset (CR 16.3.2)."""

    class Status(models.TextChoices):
        PRELIMINARY = "preliminary", _("Preliminary")
        DUE = "due", pgettext_lazy("status", "Due")
        SETTLED = "settled", _("Settled")
        REPLACED = "replaced", _("Netted again")

    seen_by = ("account__member",)

    session = models.ForeignKey(Session, models.PROTECT, verbose_name=_("netting session"), related_name="+")
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    asset = models.CharField(_("asset"), max_length=CODE_LENGTH)
    # These add up to the amount.
    claims = ExactField(_("claims"))
    obligations = ExactField(_("obligations"))
    margin = ExactField(_("variation margin"))
    fees = ExactField(_("fees"))
    charges = ExactField(_("charges"))
    debts = ExactField(_("debts"))
    penalties = ExactField(_("penalties"))
    amount = ExactField(_("net"))
    held = ExactField(_("collateral at netting"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.DUE)

    class Meta:
        ordering = ["-session_id", "account_id", "asset"]
        verbose_name, verbose_name_plural = _("net obligation"), _("net obligations")
        constraints = [models.UniqueConstraint(name="one_total", fields=["session", "account", "asset"])]

    @property
    def other(self) -> Decimal:
        return self.charges + self.debts + self.penalties
