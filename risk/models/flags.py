"""Stored prices that look wrong, and what the risk staff said of them."""

from django.db import models
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.models.base import NAME_LENGTH, ExactField, Register
from clearing.rules.figures import format_date, plain_figure
from risk.rules.price_flags import EQUAL_PRICES, Flag, FlagKind

FLAG_KINDS = {
    FlagKind.JUMP.value: _("Jump like a split"),
    FlagKind.GAP.value: pgettext_lazy("prices", "Gap"),
    FlagKind.UNCHANGED.value: _("Stale: unchanged"),
    FlagKind.OLD.value: _("Stale: old"),
}


class PriceFlag(Register):
    """It goes when its cause does. One that is accepted stays, and opens again if its prices change."""

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"), related_name="+", db_index=False)
    date = models.DateField(_("date"))
    kind = models.CharField(_("kind"), max_length=16, choices=FLAG_KINDS)
    price = ExactField(_("price"))
    since = models.DateField(_("date of the earlier price"))
    earlier = ExactField(_("earlier price"))
    ratio = ExactField(_("new shares for one old"), null=True)
    accepted_by = models.CharField(_("accepted by"), max_length=150, blank=True)
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)
    journal = models.BigIntegerField(_("journal number"))

    class Meta:
        ordering = ["-date", "asset", "kind"]
        verbose_name, verbose_name_plural = _("flagged price"), _("flagged prices")
        constraints = [models.UniqueConstraint(name="one_price_flag", fields=["asset", "date", "kind"])]

    @classmethod
    def of(cls, asset: str, flag: Flag) -> "PriceFlag":
        return cls(asset_id=asset, **flag._asdict())

    @property
    def in_words(self) -> str:
        wording = {
            FlagKind.JUMP: gettext("From {earlier} on {since} to {price}, and no recorded split explains it."),
            FlagKind.GAP: gettext("No price between {since} and {date}."),
            FlagKind.UNCHANGED: gettext("{price} on {count} days running, from {since}."),
            FlagKind.OLD: gettext("No price after {date}."),
        }
        return wording[FlagKind(self.kind)].format(
            earlier=plain_figure(self.earlier),
            price=plain_figure(self.price),
            since=format_date(self.since),
            date=format_date(self.date),
            count=EQUAL_PRICES,
        )
