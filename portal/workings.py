"""An evening's workings, and the figures that follow from an asset's parameters, as rows in the reader's language."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext

from clearing.rules.figures import format_date, format_figure
from clearing.rules.money import round_to
from clearing.rules.parameters import CARRY_PLACES, RiskParameters
from clearing.rules.repo import discount_reach, repo_discount
from portal.working_labels import BOND_CLAUSES, DERIVED, FALLBACKS, WORKINGS, Label
from risk.rules import repo_terms
from risk.rules.interest_risk import interest_range
from risk.rules.price_bands import Band, Shortfall, balancing_price, in_currency
from risk.rules.price_evaluation import places_of
from risk.rules.repo_rates import rate_in_currency
from risk.rules.subjects import BOND, CERTIFICATE, SHARE

_Figures = Decimal | tuple[Decimal, Decimal]


class Row(NamedTuple):
    name: str
    symbol: str
    value: str
    unit: str
    clause: str


def working_rows(workings: Mapping[str, Any]) -> list[Row]:
    """In the order of the calculation."""
    clauses = BOND_CLAUSES if workings.get("kind") == BOND else {}
    rows = []
    for name, label in WORKINGS.items():
        label = label._replace(clause=clauses.get(name, label.clause))
        if name in workings:
            rows.append(_row(label, _shown(name, workings[name]), currency=workings.get("currency", "RUB")))
        for days in sorted(int(key.partition(":")[2]) for key in workings if key.startswith(f"{name}:")):
            rows.append(_row(label, _shown(name, workings[f"{name}:{days}"]), days=days))
    return rows


def _shown(name: str, kept: str) -> str:
    if name == "fallback":
        return str(FALLBACKS[kept])
    if name == "rates_of":
        return format_date(date.fromisoformat(kept))
    return " … ".join(format_figure(Decimal(each)) for each in kept.split())


def derived_rows(
    parameters: RiskParameters, workings: Mapping[str, Any], currency: RiskParameters | None = None
) -> list[Row]:
    """What the methodology makes of those parameters; and for a security, of settlement in that `currency`."""
    places = CARRY_PLACES if parameters.places is None else parameters.places
    is_security = workings.get("kind") in (SHARE, BOND, CERTIFICATE) or parameters.repo_discount is not None
    rows = [
        _row(DERIVED["interest"], _figures(interest_range(parameters.price, term, places)), days=term.days)
        for term in parameters.curve
        if term.days
    ]
    found = dict(_of_security(parameters, places) if is_security else _of_currency(parameters))
    if is_security and currency:
        found.update(_in_currency(parameters, currency, places, workings.get("x_ir")))
    code = currency.asset if currency else ""
    return rows + [_row(DERIVED[name], _figures(value), currency=code) for name, value in found.items()]


def _of_security(parameters: RiskParameters, places: int) -> Iterator[tuple[str, _Figures]]:
    price, s1 = parameters.price, parameters.rates[0]
    discount = repo_discount(s1) if parameters.repo_discount is None else parameters.repo_discount
    reach = discount_reach(s1)
    yield "negotiated", (-reach, reach)
    yield "first_leg", repo_terms.first_leg_price(price, discount, places)
    for shortfall in Shortfall:
        yield shortfall.value, balancing_price(shortfall, price, Band(*parameters.band))


def _of_currency(parameters: RiskParameters) -> Iterator[tuple[str, _Figures]]:
    yield "collateral", parameters.ranges[0][0]


def _in_currency(
    parameters: RiskParameters, currency: RiskParameters, places: int, x_ir: str | None
) -> Iterator[tuple[str, _Figures]]:
    places += places_of(int(currency.price)) - 2  # so that a step is worth no more than it is in roubles
    yield "price_in", round_to(parameters.price / currency.price, places)
    yield "band_in", in_currency(Band(*parameters.band), currency.price, places)
    if x_ir and parameters.curve:
        overnight, swap = parameters.curve[0]._replace(days=1), currency.carry(1).mid
        yield "rate_in", rate_in_currency(overnight.rate, swap, currency.price, 1)
        yield "rate_band_in", repo_terms.rate_band(overnight, Decimal(x_ir), far_swap=swap / currency.price * 36500)[1:]


def _figures(value: _Figures) -> str:
    return " … ".join(map(format_figure, value if isinstance(value, tuple) else (value,)))


def _row(label: Label, value: str, **names: object) -> Row:
    name, unit = (gettext(each).format(**names) if each else "" for each in (label.name, label.unit))
    return Row(name, label.symbol, value, unit, f"RM {label.clause}")
