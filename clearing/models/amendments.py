"""What has been changed in a trade since it was concluded (CR 16.1, 16.2)."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.base import (
    NAME_LENGTH,
    Register,
    append_only,
)
from clearing.models.orders import Trade
from clearing.rules.figures import format_date, format_figure


class Amendment(Register):
    class Kind(models.TextChoices):
        PRICED = "priced", _("Priced")
        MOVED = "moved", _("Value date moved")
        EXTENDED = "extended", _("Open REPO extended")
        CALLED = "called", _("Open REPO called")
        REASSIGNED = "reassigned", _("Account replaced")
        CANCELLED = "cancelled", _("Cancelled")

    seen_by = ("trade__member",)

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    trade = models.ForeignKey(Trade, models.PROTECT, verbose_name=_("trade"), related_name="amendments")
    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    changes = models.JSONField(_("changes"))  # each term, with what it was and what it became
    reason = models.CharField(_("reason"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("amendment"), _("amendments")
        triggers = append_only()

    @property
    def summary(self) -> str:
        fields = {field.name: field for field in Trade._meta.fields}
        shown = ((fields[name], *sides) for name, sides in self.changes.items() if name not in ("status", "rate"))
        return "; ".join(f"{each.verbose_name}: {_shown(each, old)} → {_shown(each, new)}" for each, old, new in shown)


def _shown(field: "models.Field[Any, Any]", kept: str) -> str:
    if not kept:
        return "—"
    if isinstance(field, models.DecimalField):
        return format_figure(Decimal(kept), len(kept.partition(".")[2]))
    return format_date(date.fromisoformat(kept)) if isinstance(field, models.DateField) else kept
