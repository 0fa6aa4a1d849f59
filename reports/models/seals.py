"""Each business day's seal on the journal (TR 1.22.3.12)."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.base import Register, append_only
from reports.rules.signatures import fingerprint_of


class JournalSeal(Register):
    """It covers the seal before it, and every entry since that one's day."""

    date = models.DateField(_("date"), primary_key=True)
    entries = models.PositiveBigIntegerField(_("commands"))
    sha256 = models.CharField(_("SHA-256"), max_length=64)
    public_key = models.CharField(_("public key"), max_length=64)
    signature = models.CharField(_("signature"), max_length=88)

    class Meta:
        ordering = ["date"]
        verbose_name, verbose_name_plural = _("seal of the journal"), _("seals of the journal")
        triggers = append_only()

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(self.public_key)
