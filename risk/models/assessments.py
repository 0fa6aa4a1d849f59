"""What the methodology made of each asset on each evening."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.models.base import Register
from risk.rules.assessment import Assessment


class KeptAssessment(Register):
    """A later run of the same day replaces it. What was published from it is in the parameters' own register."""

    date = models.DateField(_("date"))
    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    proposed = models.JSONField(_("parameters"), null=True)
    hold = models.JSONField(_("why it is held back"), null=True)
    workings = models.JSONField(_("workings"))
    state = models.JSONField(_("what the next evening starts from"))
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["-date", "asset"]
        verbose_name, verbose_name_plural = _("assessment of an asset"), _("assessments of assets")
        constraints = [models.UniqueConstraint(name="one_assessment", fields=["date", "asset"])]

    @property
    def assessment(self) -> Assessment:
        return Assessment(
            asset=self.asset_id, proposed=self.proposed, hold=self.hold, workings=self.workings, state=self.state
        )
