"""One asset's key terms, and the versions of its risk parameters."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from clearing.models import ParameterSet
from clearing.rules.parameters import RiskParameters
from portal.web.tables.columns import Day, Figure, Moment, Status
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table
from portal.web.tables.market import RiskRate
from risk.rules.widening import trimmed


class TermRow(NamedTuple):
    days: int
    rate: Decimal
    down: Decimal
    up: Decimal
    low: Decimal
    high: Decimal


def key_terms(parameters: RiskParameters) -> list[TermRow]:
    return [
        TermRow(term.days, term.rate, term.down, term.up, *map(trimmed, parameters.rate_band(term.days)[1:]))
        for term in parameters.curve
    ]


class KeyTerms(Table):
    days = Figure(_("Term, days"), places=0)
    rate = Figure(_("Rate, % a year"))
    down = Figure(_("Risk, down"))
    up = Figure(_("Risk, up"))
    low = Figure(_("Rate band, low"))
    high = Figure(_("Rate band, high"))


class _VersionFilters(Filters):
    origin = choice(_("Origin"), "origin", ParameterSet.Origin.choices)
    since = day(_("From"), "price_date", "gte")
    until = day(_("To"), "price_date", "lte")


class Versions(Table):
    searched = ("price", "price_date")
    filters = _VersionFilters
    in_files_only = ("widened_down", "widened_up", "lk1", "lk2", "repo_discount", "rollover_rate", "journal")

    published_at = Moment(_("Published"))
    origin = Status(_("Origin"), dict(ParameterSet.Origin.choices))
    price = Figure(_("Price, RUB"), places=4)
    price_date = Day(_("Price of"))
    band_low = Figure(_("Band, low"), places=4, rounded=True)
    band_high = Figure(_("Band, high"), places=4, rounded=True)
    s1 = RiskRate(_("S1, %"), 1)
    s2 = RiskRate(_("S2, %"), 2)
    s3 = RiskRate(_("S3, %"), 3)
    widened_down = Figure(_("Widened down, points"), places=0)
    widened_up = Figure(_("Widened up, points"), places=0)
    lk1 = Figure(_("LK1"), places=0)
    lk2 = Figure(_("LK2"), places=0)
    repo_discount = Figure(_("REPO discount, %"), places=0)
    rollover_rate = Figure(_("Rollover rate, %"))
    journal = Figure(_("Journal number"), places=0)
