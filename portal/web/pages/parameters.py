"""One asset's risk parameters: what stands, how it was worked out, and what stood before."""

from datetime import date, timedelta
from typing import Any

from django.http import HttpResponseBase
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset, ParameterSet
from clearing.queries.scope import visible
from portal.standing_workings import standing_workings
from portal.web.access import Visit, own_or_404, page
from portal.web.parameter_charts import price_chart, rates_chart
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.parameters import KeyTerms, Versions, key_terms
from portal.web.tables.widenings import AssetWidenings
from portal.web.tables.workings import Workings
from reports.rules.scales import Point
from risk.models import MarketPrice, Widening

# Each with its days.
PERIODS = {
    "month": (pgettext_lazy("period", "Month"), 31),
    "quarter": (pgettext_lazy("period", "Quarter"), 92),
    "year": (pgettext_lazy("period", "Year"), 366),
    "all": (_("All time"), 36500),
}
USUAL_PERIOD = "quarter"


@page()
def asset(visit: Visit, code: str) -> HttpResponseBase:
    row, published = own_or_404(visit, Asset, code), visit.present.published
    versions = visible(ParameterSet, visit.caller).filter(asset=row)
    context: dict[str, Any] = {"asset": row}
    if standing := versions.first():
        period = asked if (asked := visit.GET.get("period", "")) in PERIODS else USUAL_PERIOD
        since = min(visit.present.today - timedelta(PERIODS[period][1]), standing.price_date)
        history = list(versions.filter(price_date__gte=since).order_by("journal"))
        label = gettext("Price evaluation, RUB") if code in published.securities else gettext("Central rate, RUB")
        context |= {
            "price_label": label,
            "standing": standing,
            "levels": standing.parameters.levels,
            "rollover_rate": published.rollover_rate(code),
            "terms": Listing(visit, "terms", KeyTerms, key_terms(standing.parameters)),
            "period": period,
            "periods": [(name, label) for name, (label, _days) in PERIODS.items()],
            "price_chart": price_chart(history, _closes(visit, row, since), label, visit.present.today),
            "rates_chart": rates_chart(history, visit.present.today),
            "widenings": Listing(
                visit, "widenings", AssetWidenings, visible(Widening, visit.caller).filter(asset=row), 5
            ),
            "workings": Listing(visit, "workings", Workings, standing_workings(published, code), 100),
            "versions": Listing(visit, "versions", Versions, versions, 10),
        }
    return show(visit, "asset", context)


def _closes(visit: Visit, asset: Asset, since: date) -> list[Point]:
    """A bond's are in per cent of its face value, and do not go on a scale of roubles."""
    if asset.kind == Asset.Kind.BOND:
        return []
    stored = visible(MarketPrice, visit.caller).filter(asset=asset, date__range=(since, visit.present.today))
    return list(stored.order_by("date").values_list("date", "price"))
