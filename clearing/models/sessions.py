"""Clearing sessions, their steps, and the Total Net Obligations that they fix (CR 16)."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount
from clearing.models.base import CODE_LENGTH, EVERYONE, ExactField, Register
from clearing.models.members import LOGIN_LENGTH, Member
from clearing.rules.portfolio import Pool


class Session(Register):
    class Kind(models.TextChoices):
        NETTING = "netting", _("Netting")
        SETTLEMENT = "settlement", _("Settlement")
        BOTH = "netting_and_settlement", _("Netting and settlement")

    seen_by = EVERYONE

    number = models.BigIntegerField(_("number"), primary_key=True)
    kind = models.CharField(_("kind"), max_length=24, choices=Kind)
    slot = models.DateTimeField(_("timetable slot"), null=True, unique=True)
    started_by = models.CharField(_("started by"), max_length=LOGIN_LENGTH)
    started_at = models.DateTimeField(_("started"))
    finished_at = models.DateTimeField(_("finished"), null=True)
    error = models.TextField(_("error"), blank=True)
    # It takes everything due up to this pool; what lies after the previous one is new to it.
    date = models.DateField(_("date"))
    pool = models.SmallIntegerField(_("pool"))
    previous_date = models.DateField()
    previous_pool = models.SmallIntegerField()

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("session"), _("sessions")

    def __str__(self) -> str:
        return str(self.number)

    @property
    def nets(self) -> bool:
        return self.kind != self.Kind.SETTLEMENT

    @property
    def settles(self) -> bool:
        return self.kind != self.Kind.NETTING

    @property
    def last_pool(self) -> Pool:
        return Pool(self.date, self.pool)

    @property
    def new_pools(self) -> Q:
        """Selects the postings of the pools that were closed for it."""
        after = Q(value_date__gt=self.previous_date) | Q(pool__gt=self.previous_pool)
        until = Q(value_date__lt=self.date) | Q(pool__lte=self.pool)
        return Q(value_date__range=(self.previous_date, self.date)) & after & until


class SessionStep(Register):
    """One member's part of a session. It is done once, however often its task is delivered."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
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


class NetObligation(Register):
    """A level-1 account's Total Net Claim (+) or Obligation (−) in one asset (CR 16.3.2)."""

    class Status(models.TextChoices):
        DUE = "due", _("Due")
        SETTLED = "settled", _("Settled")
        UNSETTLED = "unsettled", _("Left unsettled")
        REPLACED = "replaced", _("Netted again")

    seen_by = ("account__member",)

    session = models.ForeignKey(Session, models.PROTECT, verbose_name=_("netting session"), related_name="+")
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    asset = models.CharField(_("asset"), max_length=CODE_LENGTH)
    # The first four add up to the amount.
    brought_forward = ExactField(_("brought forward"))
    claims = ExactField(_("claims"))
    obligations = ExactField(_("obligations"))
    fees = ExactField(_("fees"))
    amount = ExactField(_("net"))
    held = ExactField(_("collateral at netting"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.DUE)
    missing = ExactField(_("missing"), default=0)  # at settlement

    class Meta:
        ordering = ["-session_id", "account_id", "asset"]
        verbose_name, verbose_name_plural = _("net obligation"), _("net obligations")
        constraints = [models.UniqueConstraint(name="one_total", fields=["session", "account", "asset"])]
