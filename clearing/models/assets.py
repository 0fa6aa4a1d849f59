"""Assets, their calendars, and the instruments made of them."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.base import CODE_LENGTH, EVERYONE, NAME_LENGTH, ExactField, Register
from clearing.models.labels import BENCHMARKS, KINDS
from clearing.rules.instruments import Benchmark, Kind, Specification


class Asset(Register):
    class Kind(models.TextChoices):
        CURRENCY = "currency", _("Currency")
        METAL = "metal", _("Precious metal")
        SHARE = "share", pgettext_lazy("asset", "Share")
        BOND = "bond", _("Bond")
        CERTIFICATE = "certificate", _("General collateral certificate")

    SECURITIES = (Kind.SHARE, Kind.BOND, Kind.CERTIFICATE)

    seen_by = EVERYONE

    code = models.CharField(_("code"), primary_key=True, max_length=CODE_LENGTH)
    name = models.CharField(_("name"), max_length=NAME_LENGTH, blank=True)
    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    decimals = models.PositiveSmallIntegerField(_("decimals"), default=2)
    rollover_rate = ExactField(_("rollover rate, %"), null=True)  # none: the default of house rules 8
    # Its own sessions, if it must settle before the others.
    netting_at = models.TimeField(_("netting"), null=True)
    settlement_at = models.TimeField(_("settlement"), null=True)

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("asset"), _("assets")

    def __str__(self) -> str:
        return self.code


class CalendarDay(Register):
    """A day on which an asset's calendar departs from Monday to Friday. An override beats a loaded day."""

    seen_by = EVERYONE

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="days")
    date = models.DateField(_("date"))
    is_open = models.BooleanField(pgettext_lazy("day", "settles"))
    is_override = models.BooleanField(_("override"))
    name = models.CharField(_("name"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["date", "asset", "is_override"]
        verbose_name, verbose_name_plural = _("calendar day"), _("calendar days")
        constraints = [models.UniqueConstraint(name="one_day", fields=["asset", "date", "is_override"])]

    def __str__(self) -> str:
        return f"{self.asset_id} {self.date}"


class Instrument(Register):
    seen_by = EVERYONE

    code = models.CharField(_("code"), primary_key=True, max_length=CODE_LENGTH)
    name = models.CharField(_("name"), max_length=NAME_LENGTH, blank=True)
    kind = models.CharField(_("kind"), max_length=16, choices=KINDS)
    base = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("base asset"), related_name="+")
    quote = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("quote asset"), related_name="+")
    lot = ExactField(_("lot"))
    tick = ExactField(_("tick"))
    fee = ExactField(_("fee, %"))
    fee_min = ExactField(_("minimum fee, RUB"))
    near = models.CharField(_("value date"), max_length=8, blank=True)
    far = models.CharField(_("far date"), max_length=8, blank=True)
    expires = models.DateField(_("expires"), null=True)
    is_cash_settled = models.BooleanField(_("cash-settled"), default=False)
    fixes_on = models.DateField(_("fixing date"), null=True)
    priced_at = models.CharField(_("priced at"), max_length=16, choices=BENCHMARKS, blank=True)
    is_prefunded = models.BooleanField(_("prefunded"), default=False)
    halted_until = models.DateTimeField(_("halted until"), null=True)
    halt_reason = models.CharField(_("halted because"), max_length=NAME_LENGTH, blank=True)
    is_listed = models.BooleanField(_("listed"), default=True)
    # Its own hours, inside the market's (OTC 9.19).
    offers_from = models.TimeField(_("offers are taken from"), null=True)
    offers_until = models.TimeField(_("offers are taken until"), null=True)
    longest_auction_seconds = models.PositiveIntegerField(
        _("longest auction, seconds"), default=Specification.longest_auction_seconds
    )

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("instrument"), _("instruments")

    def __str__(self) -> str:
        return self.code

    @property
    def specification(self) -> Specification:
        return Specification(
            code=self.code,
            kind=Kind(self.kind),
            base=self.base_id,
            quote=self.quote_id,
            lot=self.lot,
            tick=self.tick,
            fee=self.fee,
            fee_min=self.fee_min,
            near=self.near,
            far=self.far,
            is_listed=self.is_listed,
            offers_from=self.offers_from,
            offers_until=self.offers_until,
            longest_auction_seconds=self.longest_auction_seconds,
            expires=self.expires,
            is_cash_settled=self.is_cash_settled,
            fixes_on=self.fixes_on,
            priced_at=Benchmark(self.priced_at) if self.priced_at else None,
            is_prefunded=self.is_prefunded,
            halted_until=self.halted_until,
            halt_reason=self.halt_reason,
        )
