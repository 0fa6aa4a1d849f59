"""The static parameters that the house has set (RM 3.4)."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.models.base import Register, append_only


class StaticVersion(Register):
    """All that is set for one asset, or for a whole kind. The newest stands; what it leaves out is inherited."""

    kind = models.CharField(_("kind"), max_length=16, choices=Asset.Kind, blank=True)
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+", null=True)
    values = models.JSONField(_("parameters"))
    journal = models.BigIntegerField(_("journal number"))
    at = models.DateTimeField(_("time"))

    class Meta:
        ordering = ["-journal"]
        verbose_name = verbose_name_plural = _("static parameters")
        triggers = append_only()
