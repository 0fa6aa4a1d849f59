"""The history of each member's standing (CR 4, 5, 7.4-7.6)."""

from django.db import models
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.models.base import NAME_LENGTH, Register, append_only
from clearing.models.members import LOGIN_LENGTH, Member


class StandingChange(Register):
    """The status and category are those that it left the member with."""

    class Kind(models.TextChoices):
        APPLIED = "applied", pgettext_lazy("standing", "Applied")
        ADMITTED = "admitted", _("Admitted")
        SUSPENDED = "suspended", pgettext_lazy("standing", "Admission suspended")
        DEFAULTED = "defaulted", pgettext_lazy("standing", "Declared in default")
        TERMINATED = "terminated", pgettext_lazy("standing", "Admission terminated")
        PARTICULARS = "particulars", pgettext_lazy("standing", "Particulars recorded")
        CATEGORY = "category", pgettext_lazy("standing", "Category changed")
        DOWNGRADED = "downgraded", pgettext_lazy("standing", "Downgraded")
        RESTRICTED = "restricted", pgettext_lazy("standing", "Put on full cover")
        LIFTED = "lifted", pgettext_lazy("standing", "Restriction lifted")

    seen_by = ("member",)

    key = models.CharField(primary_key=True, max_length=32, editable=False)
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="standing_changes")
    number = models.PositiveIntegerField(_("number"))  # counted for each member
    at = models.DateTimeField(_("time"))
    login = models.CharField(_("login"), max_length=LOGIN_LENGTH)
    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    status = models.CharField(_("status"), max_length=16, choices=Member.Status)
    category = models.CharField(_("category"), max_length=2, choices=Member.Category, blank=True)
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-at", "member", "-number"]
        verbose_name, verbose_name_plural = _("change of standing"), _("changes of standing")
        triggers = append_only()

    def __str__(self) -> str:
        return self.key

    @property
    def reason_in_words(self) -> str:
        """A restriction's reason is the system's own phrase. Any other is a person's."""
        return gettext(self.reason) if self.reason and self.kind == self.Kind.RESTRICTED else self.reason
