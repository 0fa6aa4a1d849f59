"""What the house and a member tell each other."""

from django.db import models
from django.db.models import Q
from django.utils.translation import get_language, gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount
from clearing.models.assets import Asset
from clearing.models.base import CODE_LENGTH, NAME_LENGTH, ExactField, Register
from clearing.models.members import LOGIN_LENGTH, Member
from clearing.rules.letters import as_subject
from clearing.rules.phrases import fill


class Topic(models.TextChoices):
    """What a contact or a login chooses to be e-mailed."""

    MARGIN_CALL = "margin_call", _("Margin calls")
    SHORTFALL = "shortfall", _("Shortfalls")
    APPROVAL = "approval", _("Waiting approvals")
    LIMIT_USE = "limit_use", _("Limit alerts")
    ANNOUNCEMENT = "announcement", _("Announcements")
    NOTICE = "notice", _("Other notices")


class Notice(Register):
    """One thing told to one member or, with no member, to the house. A reminder is a notice too (OTC 4.1)."""

    class Kind(models.TextChoices):
        MARGIN_CALL = "margin_call", _("Margin call")
        CALL_MET = "call_met", _("Call met")
        CLOSING = "closing", _("Mandatory closing")
        BALANCING = "balancing", _("Balancing trade")
        NEGATIVE_LIMIT = "negative_limit", _("Negative planned limit")
        LIMIT_USE = "limit_use", _("Limit alert")
        TO_PAY = "to_pay", _("Payment due")
        SHORTFALL = "shortfall", _("Shortfall")
        DEBT = "debt", _("Debt")
        FUND_CALL = "fund_call", _("Call to a fund")
        PORTING = "porting", _("Porting")
        DEFAULT = "default", pgettext_lazy("of a member", "Default")
        APPROVAL = "approval", _("Waiting approval")
        COLLATERAL = "collateral", _("Collateral")
        CHARGE = "charge", _("Charge")
        MISSING_RATE = "missing_rate", _("Missing rate")
        MOVED = "moved", _("Value dates moved")
        CORRECTION = "correction", _("Correction")
        REPORT = "report", _("Corrected report")
        ACCESS = "access", _("Access")
        ADMISSION = "admission", _("Admission")
        MARKET = "market", _("Market")
        ANNOUNCEMENT = "announcement", _("Announcement")
        FAILURE = "failure", _("Failure")
        OTHER = "other", _("Notice")

    # Of an account's troubles the house is told with its member.
    WARNINGS = (
        *(Kind.MARGIN_CALL, Kind.CLOSING, Kind.NEGATIVE_LIMIT, Kind.SHORTFALL, Kind.DEBT),
        *(Kind.MISSING_RATE, Kind.MOVED, Kind.CORRECTION),
    )

    seen_by = ("member",)
    seen_when_limited = Q(kind__in=(Kind.ADMISSION, Kind.MARKET, Kind.ANNOUNCEMENT))

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    member = models.ForeignKey(
        Member, models.PROTECT, verbose_name=_("member"), null=True, related_name="+", db_index=False
    )
    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    topic = models.CharField(_("topic"), max_length=16, choices=Topic)
    is_urgent = models.BooleanField(_("urgent"), default=False)
    account = models.ForeignKey(
        SettlementAccount, models.PROTECT, verbose_name=_("account"), null=True, related_name="+"
    )
    # A transfer's. A limited login is told only if it reaches both.
    to_account = models.ForeignKey(SettlementAccount, models.PROTECT, null=True, related_name="+", db_index=False)
    asset = models.CharField(_("asset"), max_length=CODE_LENGTH, blank=True)
    missing = ExactField(_("missing"), null=True)
    matter = models.CharField(_("matter"), max_length=64, db_index=True)
    page = models.CharField(_("page"), max_length=200, blank=True)
    # Two templates and their values, which are put together in the reader's language.
    heading = models.TextField()
    wording = models.TextField()
    values = models.JSONField(default=dict)
    # For people's own words: the values that a language has in place of those.
    versions = models.JSONField(default=dict)
    deadline = models.DateTimeField(_("deadline"), null=True)
    banner_until = models.DateTimeField(_("banner until"), null=True)
    is_closed = models.BooleanField(_("dealt with"), default=False)
    remind_at = models.DateTimeField(_("reminder due"), null=True)  # cleared once none is to go
    repeats = models.OneToOneField("self", models.PROTECT, verbose_name=_("reminder of"), null=True, related_name="+")

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("notice"), _("notices")
        indexes = [
            models.Index(name="notice_of_member", fields=["member", "at"]),
            models.Index(name="notice_by_time", fields=["at"]),
            models.Index(name="notice_to_repeat", fields=["deadline"], condition=Q(remind_at__isnull=False)),
        ]

    def __str__(self) -> str:
        return str(self.number)

    @property
    def subject(self) -> str:
        subject = self._filled(self.heading)
        return as_subject(gettext("Reminder: {subject}").format(subject=subject) if self.repeats_id else subject)

    @property
    def text(self) -> str:
        return self._filled(self.wording)

    @property
    def outcome(self) -> str:
        """What is said of it once it is closed."""
        if not self.is_closed:
            return ""
        return gettext("No longer stands") if self.kind == self.Kind.ANNOUNCEMENT else gettext("Dealt with")

    def _filled(self, template: str) -> str:
        return fill(template, self.values | self.versions.get(get_language(), {}), gettext)


class Payment(Register):
    """Collateral paid in. One that a member has only announced counts for nothing until it is credited."""

    class Status(models.TextChoices):
        ANNOUNCED = "announced", _("Announced")
        CREDITED = "credited", _("Credited")
        DISMISSED = "dismissed", _("Dismissed")
        REVERSED = "reversed", _("Reversed")

    seen_by = ("account__member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("announced"))
    login = models.CharField(_("announced by"), max_length=LOGIN_LENGTH)
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    amount = ExactField(_("amount"))
    reference = models.CharField(_("reference"), max_length=NAME_LENGTH, blank=True)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.ANNOUNCED)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("payment"), _("payments")
