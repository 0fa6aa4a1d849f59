"""What a dealer leaves with the house, to become an offer later."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Instrument, Member, TradeAccount
from clearing.models.base import CODE_LENGTH, Register
from clearing.models.members import LOGIN_LENGTH
from clearing.models.orders import LINK, REFERENCE_LENGTH


class Instruction(Register):
    seen_by = ("member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    trade_date = models.DateField(_("trade date"))
    member = models.ForeignKey(Member, verbose_name=_("member"), **LINK)
    login = models.CharField(_("dealer"), max_length=LOGIN_LENGTH)
    trade_account = models.ForeignKey(TradeAccount, verbose_name=_("trade account"), **LINK)
    client = models.CharField(_("client"), max_length=CODE_LENGTH, blank=True)
    reference = models.CharField(_("reference"), max_length=REFERENCE_LENGTH, blank=True)
    instrument = models.ForeignKey(Instrument, verbose_name=_("instrument"), **LINK)
    lots = models.BigIntegerField(_("lots"))
    expires_at = models.DateTimeField(_("expires"))
    ended_at = models.DateTimeField(_("ended"), null=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.number)
