"""Futures and swap contracts, what mark to market does to them, and the rates that trades wait for (CR 14, 15)."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.accounts import SettlementAccount, TradeAccount
from clearing.models.assets import Asset, Instrument
from clearing.models.base import CODE_LENGTH, EVERYONE, ITS_ACCOUNTS_MEMBERS, ExactField, Register, append_only
from clearing.models.labels import BENCHMARKS, SIDES
from clearing.models.orders import LINK, Trade
from clearing.models.sessions import Session
from clearing.rules.instruments import Side
from clearing.rules.pools import Pool


class Contract(Register):
    """The derivative of one trade: a future, or a swap contract's far leg."""

    class Status(models.TextChoices):
        OPEN = "open", pgettext_lazy("contract", "Open")
        OFFSET = "offset", _("Offset")
        DELIVERED = "delivered", _("Delivered")
        EXPIRED = "expired", _("Settled in cash")
        CANCELLED = "cancelled", pgettext_lazy("auction, batch or contract", "Cancelled")
        TERMINATED = "terminated", pgettext_lazy("contract", "Terminated")

    seen_by = ITS_ACCOUNTS_MEMBERS

    trade = models.OneToOneField(Trade, verbose_name=_("trade"), primary_key=True, **LINK)
    trade_date = models.DateField(_("trade date"))
    account = models.ForeignKey(SettlementAccount, verbose_name=_("account"), **LINK)
    trade_account = models.ForeignKey(TradeAccount, verbose_name=_("trade account"), **LINK)
    client = models.CharField(_("client"), max_length=CODE_LENGTH, blank=True)
    instrument = models.ForeignKey(Instrument, verbose_name=_("instrument"), **LINK)
    side = models.CharField(_("side"), max_length=4, choices=SIDES)
    settles_on = models.DateField(pgettext_lazy("contract", "settles"))
    lane = models.CharField(_("lane"), max_length=CODE_LENGTH, blank=True)
    lots = models.BigIntegerField(_("lots"))
    remaining = models.BigIntegerField(_("lots not offset"))
    # Of one contract, in RUB.
    first_value = ExactField(_("value as concluded"))
    value = ExactField(_("value as last marked"))
    margin = ExactField(_("variation margin to date"), default=0)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.OPEN)

    class Meta:
        ordering = ["-trade_id"]
        verbose_name, verbose_name_plural = _("contract"), _("contracts")
        indexes = [
            models.Index(name="contract_by_account", fields=["account", "-trade"]),
            models.Index(name="contract_open", fields=["account"], condition=Q(status="open")),
        ]

    def __str__(self) -> str:
        return str(self.pk)

    @property
    def sign(self) -> int:
        return 1 if self.side == Side.BUY else -1

    @property
    def open_lots(self) -> int:
        return self.remaining if self.status == self.Status.OPEN else 0

    @property
    def pool(self) -> Pool:
        """It is concluded before its date, and is last marked before that date's first netting."""
        return Pool(self.settles_on, 1, self.lane)


class Marking(Register):
    """One contract at one mark to market. With no session, it is what an amendment or a close-out paid or took back."""

    seen_by = ITS_ACCOUNTS_MEMBERS

    contract = models.ForeignKey(Contract, models.PROTECT, verbose_name=_("contract"), related_name="markings")
    session = models.ForeignKey(Session, models.PROTECT, verbose_name=_("session"), null=True, related_name="+")
    date = models.DateField(_("date"))
    account = models.ForeignKey(SettlementAccount, models.PROTECT, verbose_name=_("account"), related_name="+")
    lots = models.BigIntegerField(_("lots"))
    price = ExactField(_("Settlement Price"), null=True)
    value = ExactField(_("value of a contract"))
    margin = ExactField(_("variation margin"))
    ended = models.BigIntegerField(_("lots ended"), default=0)

    class Meta:
        ordering = ["-id"]
        verbose_name, verbose_name_plural = _("variation margin"), _("variation margin")
        triggers = append_only()


class SettlementPrice(Register):
    """Fixed when a session begins, so that both sides of a contract get the same however long it takes."""

    seen_by = EVERYONE

    session = models.ForeignKey(Session, models.PROTECT, verbose_name=_("session"), related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, verbose_name=_("instrument"), related_name="+")
    settles_on = models.DateField(pgettext_lazy("contract", "settles"))
    price = ExactField(_("Settlement Price"))

    class Meta:
        ordering = ["-session_id", "instrument_id", "settles_on"]
        verbose_name, verbose_name_plural = _("Settlement Price"), _("Settlement Prices")
        triggers = append_only()


class Fixing(Register):
    """A day's fix or weighted average, in RUB for one unit."""

    seen_by = EVERYONE

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+")
    benchmark = models.CharField(_("rate"), max_length=16, choices=BENCHMARKS)
    date = models.DateField(_("date"))
    price = ExactField(_("price"))
    at = models.DateTimeField(_("entered"))

    class Meta:
        ordering = ["-date", "asset_id", "benchmark"]
        verbose_name, verbose_name_plural = _("fixing"), _("fixings")
        constraints = [models.UniqueConstraint(name="one_fixing", fields=["asset", "benchmark", "date"])]
