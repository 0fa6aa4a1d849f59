"""Members' applications for their logins' access (OTC 7.1, 7.4, 8.2)."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Member
from clearing.models.base import CODE_LENGTH, Register
from clearing.models.labels import ACCESSES
from clearing.models.members import LOGIN_LENGTH


class Application(Register):
    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        GRANTED = "granted", _("Granted")
        DENIED = "denied", _("Denied")

    seen_by = ("member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="+")
    applied_by = models.CharField(_("applied by"), max_length=LOGIN_LENGTH)
    username = models.CharField(_("for login"), max_length=LOGIN_LENGTH)
    access = models.CharField(_("access"), max_length=16, choices=ACCESSES)
    instruments = ArrayField(models.CharField(max_length=CODE_LENGTH), verbose_name=_("instruments"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.WAITING)
    answered_at = models.DateTimeField(_("answered"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("application for access"), _("applications for access")

    def __str__(self) -> str:
        return str(self.number)
