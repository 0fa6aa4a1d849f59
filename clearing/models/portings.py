"""A segregated client's move from one clearing member to another (CR 20)."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.accounts import SettlementAccount
from clearing.models.base import NAME_LENGTH, Register
from clearing.models.members import Client, Member


class Porting(Register):
    """Both members read the row, so it holds nothing that is one's alone: no login, and no account."""

    class Status(models.TextChoices):
        APPLIED = "applied", _("Awaits consent")
        CONSENTED = "consented", _("Awaits the clearing house")
        DONE = "done", pgettext_lazy("porting", "Ported")
        DECLINED = "declined", pgettext_lazy("porting", "Declined")
        WITHDRAWN = "withdrawn", pgettext_lazy("porting", "Withdrawn")
        LAPSED = "lapsed", pgettext_lazy("porting", "Lapsed")

    OPEN = (Status.APPLIED, Status.CONSENTED)

    seen_by = ("member", "recipient")

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(pgettext_lazy("porting", "applied"))
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("base member"), related_name="+")
    client = models.ForeignKey(Client, models.PROTECT, verbose_name=_("client"), related_name="+")
    recipient = models.ForeignKey(Member, models.PROTECT, verbose_name=_("recipient member"), related_name="+")
    reference = models.CharField(_("the client's application"), max_length=NAME_LENGTH)
    is_by_house = models.BooleanField(_("entered by the clearing house"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.APPLIED)
    consented_at = models.DateTimeField(_("consent given"), null=True)
    ended_at = models.DateTimeField(_("ended"), null=True)
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)
    contracts = models.PositiveIntegerField(_("contracts moved"), default=0)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("porting"), _("portings")
        constraints = [
            models.UniqueConstraint(
                name="one_open_porting", fields=["client"], condition=Q(status__in=["applied", "consented"])
            )
        ]

    def __str__(self) -> str:
        return str(self.number)

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN


class PortedAccount(Register):
    """Where one account goes. The consent names level 1; the step itself adds the records under it."""

    seen_by = ("target__member",)

    porting = models.ForeignKey(Porting, models.PROTECT, verbose_name=_("porting"), related_name="accounts")
    source = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("from account"), related_name="+")
    target = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("to account"), related_name="+")

    class Meta:
        ordering = ["-porting_id", "source_id"]
        verbose_name, verbose_name_plural = _("ported account"), _("ported accounts")
        constraints = [models.UniqueConstraint(name="one_target", fields=["porting", "source"])]

    def __str__(self) -> str:
        return f"{self.source_id} → {self.target_id}"
