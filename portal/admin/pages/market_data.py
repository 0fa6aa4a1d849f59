"""Imported market data. It is changed by an import, or on the portal's pages."""

from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from clearing.models import CouponPeriod, Dividend, Security, Split
from portal.admin.cells import Cell
from portal.admin.lists import by_day
from portal.admin.pages.base import RegisterAdmin
from risk import models


class _OfAssets(RegisterAdmin):
    search_fields = ["=asset__code", "asset__name"]

    def row_title(self, row: Any) -> str:
        return f"{capfirst(str(self.opts.verbose_name))}, {row.asset_id}"


class SecurityAdmin(_OfAssets):
    about = _("Securities' reference data, as last imported.")
    columns = ["asset", "isin", "issuer", "board", "lot", "face_value", "face_currency", "matures"]
    more_facts = ["tick", "journal"]
    search_fields = ["=asset__code", "asset__name", "=isin", "issuer"]
    list_filter = ["board", "face_currency"]


class CouponAdmin(_OfAssets):
    about = _("What one bond pays. A snapshot gives estimates, which a schedule replaces.")
    columns = ["end", "asset", "start", "interest", "repaid", "is_estimate", "journal"]
    list_filter = ["is_estimate"]


class SplitAdmin(_OfAssets):
    about = _("Earlier prices are divided by a split's ratio wherever risk is worked out.")
    columns = ["date", "asset", "ratio", "journal"]


class DividendAdmin(_OfAssets):
    about = _("Dividends, by their record dates.")
    columns = ["record_date", "asset", "amount", "currency", "journal"]


class BestPricesAdmin(_OfAssets):
    about = _("Each day's best bid and ask, on the exchange and outside it.")
    columns = ["date", "asset", "bid", "ask", "is_external", "journal"]
    list_filter = [by_day("date"), "is_external"]


class FlagAdmin(_OfAssets):
    about = _("Stored prices that look wrong. They are resolved on the page of prices.")
    columns = ["date", "asset", "kind", "price", "earlier", "accepted_by", "reason"]
    more_facts = ["since", "ratio", "journal"]
    list_filter = ["kind"]


class TradedRateAdmin(_OfAssets):
    about = _("Securities' REPO rates, and the swap rates of currencies and metals, in per cent a year.")
    columns = ["date", "asset", "days", "rate", "close", "journal"]
    list_filter = [by_day("date")]


class CurveAdmin(RegisterAdmin):
    about = _("Each currency's zero curve, as the parameters B1 to B3, T1 and G1 to G9.")
    columns = ["date", "currency", "is_fitted", "journal"]
    more_facts = [Cell(_("parameters"), lambda row: "; ".join(row.figures))]
    search_fields = ["=currency", "^date"]
    list_filter = [by_day("date")]


class IndexAdmin(RegisterAdmin):
    about = _("REPO indices, such as RUSFAR, for each of their terms.")
    columns = ["date", "family", "days", "rate", "journal"]
    search_fields = ["family", "^date"]
    list_filter = [by_day("date")]


SECTIONS = {
    _("Market data"): {
        Security: SecurityAdmin,
        CouponPeriod: CouponAdmin,
        Split: SplitAdmin,
        Dividend: DividendAdmin,
        models.BestPrices: BestPricesAdmin,
        models.PriceFlag: FlagAdmin,
        models.CurveDay: CurveAdmin,
        models.RepoIndex: IndexAdmin,
        models.TradedRate: TradedRateAdmin,
    }
}
