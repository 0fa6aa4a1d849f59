"""An evening's workings as they are kept: short strings by name. A key term's figure is `name:days`."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from math import sqrt

from clearing.rules.money import as_text, round_to
from risk.rules.bond_evaluation import BondEvening
from risk.rules.interest_risk import TermRisk
from risk.rules.share_history import ShareState

Figure = Decimal | float | int | str | date | None
Workings = dict[str, Figure]
_MOST_PLACES = 6


def as_strings(workings: Mapping[str, Figure]) -> dict[str, str]:
    return {name: _text(value) for name, value in workings.items() if value is not None}


def _text(value: Figure) -> str:
    """A statistic has 4 places. An exact figure stays as it is, unless it is a quotient."""
    if isinstance(value, float):
        return f"{value:z.4f}"
    if isinstance(value, Decimal):
        return as_text(min(value, round_to(value, _MOST_PLACES), key=lambda each: len(as_text(each))))
    return str(value)


def of_days_off(days_off: int, period_days: int) -> Workings:
    return {"days_off": days_off, "holiday_factor": sqrt(1 + days_off / period_days) if days_off else None}


def of_share(state: ShareState) -> Workings:
    last, prices = state.days[-1], state.prices
    return {
        "close": prices.traded,
        "bid": prices.bid,
        "ask": prices.ask,
        "change": last.change,
        "weight": None if last.change is None else last.weight,
        "sigma": last.sigma,
        "tentative": last.tentative.rate,
        "age": last.tentative.age,
    }


def of_bond(evening: BondEvening) -> Workings:
    state, prices = evening.state, evening.prices
    return {
        "traded": prices.traded,
        "net_bid": prices.bid,
        "net_ask": prices.ask,
        "z_traded": evening.traded_spread,
        "l_day": round(evening.days_liquidity),
        "l": round(state.liquidity),
        "l_issuer": round(evening.issuer.liquidity),
        "z_issuer": evening.issuer.spread,
        "z_theor": evening.theoretical_spread,
        "theor": evening.theoretical,
        "net": state.net,
        "z": state.spreads[-1],
        "duration": state.duration,
        "sigma_curve": evening.sigma_curve,
        "sigma_z": state.sigma_z,
        "sigma": evening.sigma,
        "tentative": state.tentative.rate,
        "age": state.tentative.age,
    }


def of_interest(terms: Sequence[int], risks: Sequence[TermRisk]) -> Workings:
    found: Workings = {}
    for days, risk in zip(terms, risks, strict=True):
        own = risk.rates[-1] if risk.rates[-1] != risk.indicator else None
        found |= {f"own:{days}": own, f"sigma_ir:{days}": risk.sigma, f"delta:{days}": risk.tentative.rate}
    return found
