"""Execution reports, by which both sides of a negotiated deal have it settled early (OPS)."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models import Member, SettlementAccount, Trade, TradeAccount
from clearing.models.base import Register
from clearing.models.members import LOGIN_LENGTH
from clearing.models.orders import LINK


class ExecutionReport(Register):
    """The other side reads it through `received_reports`, which gives none of the sender's accounts."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        MATCHED = "matched", pgettext_lazy("execution report", "Matched")
        WITHDRAWN = "withdrawn", pgettext_lazy("execution report", "Withdrawn")
        LAPSED = "lapsed", pgettext_lazy("execution report", "Lapsed")

    seen_by = ("member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    member = models.ForeignKey(Member, models.PROTECT, verbose_name=_("member"), related_name="+")
    account = models.ForeignKey(SettlementAccount, verbose_name=_("account"), **LINK)
    trade_account = models.ForeignKey(TradeAccount, verbose_name=_("trade account"), **LINK)
    counterparty = models.ForeignKey(Member, models.PROTECT, verbose_name=_("counterparty"), related_name="+")
    login = models.CharField(_("entered by"), max_length=LOGIN_LENGTH)
    is_urgent = models.BooleanField(pgettext_lazy("execution report", "urgent"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.OPEN)
    ended_at = models.DateTimeField(_("ended"), null=True)
    counter_report = models.BigIntegerField(_("matched with"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("execution report"), _("execution reports")

    def __str__(self) -> str:
        return str(self.number)


class ReportedLeg(Register):
    seen_by = ("report__member",)

    report = models.ForeignKey(ExecutionReport, models.PROTECT, verbose_name=_("report"), related_name="legs")
    trade = models.ForeignKey(Trade, models.PROTECT, verbose_name=_("trade"), related_name="+")
    counter_trade = models.BigIntegerField(db_index=True)
    part = models.PositiveSmallIntegerField(_("leg"))  # 2 is a REPO's second

    class Meta:
        ordering = ["report_id", "trade_id"]
        verbose_name, verbose_name_plural = _("reported leg"), _("reported legs")
