"""Each minute's trades on an order book, and those trades that were far from the market."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models import Instrument, Member, sql
from clearing.models.base import EVERYONE, NAME_LENGTH, ExactField, Register
from clearing.models.members import LOGIN_LENGTH
from clearing.models.orders import LINK


class Bar(Register):
    """A minute with trades. Turnover is price × lots. It carries the day's totals so far, so one row gives them."""

    seen_by = EVERYONE

    instrument = models.ForeignKey(Instrument, verbose_name=_("instrument"), **LINK)
    date = models.DateField(_("date"), db_index=True)
    minute = models.DateTimeField(_("minute"))
    open = ExactField()
    high = ExactField()
    low = ExactField()
    close = ExactField()
    lots = models.BigIntegerField(default=0)
    turnover = ExactField(default=0)
    day_trades = models.BigIntegerField(default=0)
    day_lots = models.BigIntegerField(default=0)
    day_turnover = ExactField(default=0)
    day_value = ExactField(default=0)  # in the quote asset

    class Meta:
        ordering = ["instrument_id", "minute"]
        constraints = [models.UniqueConstraint(name="one_bar", fields=["instrument", "minute"])]


SAVE_BARS = sql.upsert(
    Bar,
    "instrument_id, minute",
    ["high", "low", "close", "lots", "turnover", "day_trades", "day_lots", "day_turnover", "day_value"],
)


class PriceAlert(Register):
    """A trade whose price is too far from the weighted average (TR 1.13.3.2, 1.13.3.3). It stands all the same."""

    trade = models.BigIntegerField(_("trade"), primary_key=True)  # the taker's
    at = models.DateTimeField(_("time"))
    instrument = models.ForeignKey(Instrument, verbose_name=_("instrument"), **LINK)
    taker = models.ForeignKey(Member, verbose_name=_("taker"), **LINK)
    maker = models.ForeignKey(Member, verbose_name=_("maker"), **LINK)
    price = ExactField(_("price"))
    average = ExactField(_("weighted average price"))
    deviation = ExactField(_("deviation, %"))
    closed_at = models.DateTimeField(_("closed"), null=True)
    closed_by = models.CharField(_("closed by"), max_length=LOGIN_LENGTH, blank=True)
    finding = models.CharField(_("finding"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-trade"]
        verbose_name, verbose_name_plural = _("price alert"), _("price alerts")
