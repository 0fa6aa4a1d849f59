"""The static parameters that the house has set (RM 3.4)."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.models.base import NAME_LENGTH, Register, append_only


class StaticVersion(Register):
    """All that is set for one asset, or for a whole kind. The newest stands; what it leaves out is inherited."""

    kind = models.CharField(_("kind"), max_length=16, choices=Asset.Kind, blank=True)
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+", null=True)
    values = models.JSONField(_("parameters"))
    before = models.JSONField(_("before"), default=dict)  # what held until then, for each name that it set or cleared
    login = models.CharField(_("login"), max_length=NAME_LENGTH)
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)
    journal = models.BigIntegerField(_("journal number"))
    at = models.DateTimeField(_("time"))

    class Meta:
        ordering = ["-journal", "kind", "asset"]
        verbose_name = verbose_name_plural = _("static parameters")
        triggers = append_only()
        constraints = [
            models.CheckConstraint(
                name="of_a_kind_or_an_asset", condition=models.Q(kind="") ^ models.Q(asset__isnull=True)
            )
        ]
