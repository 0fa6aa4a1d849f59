"""What liquidity providers are quoting now. The journal has what they quoted before."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Instrument, Member, TradeAccount
from clearing.models.base import ExactField, Register
from clearing.models.labels import SIDES
from clearing.models.members import LOGIN_LENGTH
from clearing.models.orders import LINK


class StreamedQuotation(Register):
    seen_by = ("member",)

    member = models.ForeignKey(Member, verbose_name=_("provider"), **LINK)
    login = models.CharField(_("login"), max_length=LOGIN_LENGTH)
    trade_account = models.ForeignKey(TradeAccount, verbose_name=_("trade account"), **LINK)
    instrument = models.ForeignKey(Instrument, verbose_name=_("instrument"), **LINK)
    side = models.CharField(_("side"), max_length=4, choices=SIDES)  # the provider's
    price = ExactField(_("price"))
    lots = models.BigIntegerField(_("lots left"))
    journal = models.BigIntegerField(_("journal number"))  # the earlier of two equal prices is taken first
    expires_at = models.DateTimeField(_("expires"))

    class Meta:
        ordering = ["instrument_id", "side", "price", "journal"]
        verbose_name, verbose_name_plural = _("provider's quotation"), _("providers' quotations")
        constraints = [models.UniqueConstraint(name="one_level", fields=["instrument", "member", "side", "price"])]
