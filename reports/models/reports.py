"""The register of reports (CR 16.3.3, 19.2), and the list of those that still need their file."""

import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Member, Session
from clearing.models.base import Register

PATH_LENGTH = 200


class Report(Register):
    """The row fixes what the report covers, so its figures never depend on when it is rendered."""

    class Kind(models.TextChoices):
        NET_OBLIGATIONS = "CCX04", _("Total Net Obligations")
        COLLATERAL_STATEMENT = "CCX99", _("Collateral statement")

    seen_by = ("member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    kind = models.CharField(_("report"), max_length=8, choices=Kind)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="+", db_index=False)
    session = models.ForeignKey(Session, models.PROTECT, verbose_name=_("session"), related_name="+", db_index=False)
    date = models.DateField(_("business date"))
    pool = models.SmallIntegerField(_("pool"))
    at = models.DateTimeField(_("ordered"))
    # The cut. It was taken under the member's lock, so on the member's accounts no lower number commits later.
    journal = models.BigIntegerField(_("journal number"))
    # A statement runs from the cut of the one before it.
    previous = models.OneToOneField(
        "self", models.PROTECT, verbose_name=_("previous statement"), null=True, related_name="+"
    )
    settles_at = models.DateTimeField(_("settles"), null=True)
    # The registers keep no past names, so these are the house's, the member's and its accounts' at the cut.
    names = models.JSONField(_("names"), default=dict, editable=False)

    issued_at = models.DateTimeField(_("issued"), null=True)
    file = models.FileField(_("file"), max_length=PATH_LENGTH, blank=True)
    sha256 = models.CharField(_("SHA-256"), max_length=64, blank=True)
    size = models.BigIntegerField(_("size, bytes"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("report"), _("reports")
        constraints = [models.UniqueConstraint(name="one_report", fields=["session", "member", "kind"])]
        indexes = [models.Index(name="report_by_member", fields=["member", "-number"])]
        triggers = [
            pgtrigger.Protect(
                name="issued_for_good",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__issued_at__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.number}"

    @property
    def file_name(self) -> str:
        """Recipient, code, the day's session, date and number, as members' back offices expect."""
        return f"{self.member_id}_{self.kind}_{self.pool:03}_{self.date:%d%m%y}_{self.number:09}.pdf"


class Rendering(models.Model):
    """A report that waits for its file. It is the workers' note, in real time, and no register."""

    report = models.OneToOneField(Report, models.CASCADE, verbose_name=_("report"), primary_key=True, related_name="+")
    is_queued = models.BooleanField(_("queued"), default=False)
    # Until then a message is on its way, a worker is at it, or it rests after a failure.
    left_until = models.DateTimeField(_("next attempt"), null=True)
    attempts = models.PositiveIntegerField(_("attempts"), default=0)
    error = models.TextField(_("error"), blank=True)

    class Meta:
        verbose_name, verbose_name_plural = _("report to render"), _("reports to render")
