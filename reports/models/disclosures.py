"""The quarter's figures for the public: as they were asked for, worked out and published."""

import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.base import Register
from clearing.models.members import LOGIN_LENGTH
from reports.rules.quarters import Quarter


class Disclosure(Register):
    """The house's alone until it is published. Then its files are anyone's."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Being made")
        PROVISIONAL = "provisional", pgettext_lazy("disclosure", "Provisional")
        READY = "ready", pgettext_lazy("disclosure", "Ready to publish")
        PUBLISHED = "published", pgettext_lazy("disclosure", "Published")
        REPLACED = "replaced", pgettext_lazy("disclosure", "Replaced")

    number = models.BigIntegerField(_("number"), primary_key=True)
    quarter = models.CharField(_("quarter"), max_length=7)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.WAITING)
    requested_by = models.CharField(_("asked for by"), max_length=LOGIN_LENGTH)
    at = models.DateTimeField(_("time"))
    # These three are set when it is worked out. A figure is text, or null if it is withheld.
    journal = models.BigIntegerField(_("journal number"), null=True)
    date_to = models.DateField(_("to"), null=True)
    figures = models.JSONField(_("figures"), default=dict)
    published_by = models.CharField(_("published by"), max_length=LOGIN_LENGTH, blank=True)
    published_at = models.DateTimeField(pgettext_lazy("disclosure", "published"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("disclosure"), _("disclosures")
        triggers = [
            pgtrigger.Protect(name="kept_for_good", operation=pgtrigger.Delete),
            pgtrigger.Protect(
                name="worked_out_once",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__journal__isnull=False, old__figures__df=pgtrigger.F("new__figures")),
            ),
        ]

    def __str__(self) -> str:
        return str(self.number)

    @property
    def period(self) -> Quarter:
        return Quarter.parse(self.quarter)


# The rest are the workers', and no registers.


class DisclosureWork(models.Model):
    """It stands until the disclosure has its files."""

    disclosure = models.OneToOneField(Disclosure, models.PROTECT, primary_key=True, related_name="work")
    # In real time. Until then a message is on its way, a worker is at it, or it rests after a failure.
    left_until = models.DateTimeField(null=True)
    is_queued = models.BooleanField(default=False)
    error = models.TextField(blank=True)


class DisclosureFile(models.Model):
    disclosure = models.ForeignKey(Disclosure, models.PROTECT, related_name="files", db_index=False)
    language = models.CharField(max_length=2)
    format = models.CharField(max_length=4)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_disclosure_file", fields=["disclosure", "language", "format"])]

    @property
    def name(self) -> str:
        return f"disclosure-{self.disclosure.quarter}-{self.disclosure_id}-{self.language}.{self.format}"
