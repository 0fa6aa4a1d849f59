"""Interest risk (RM 14) and its range (RM 15). Rates and their changes are in per cent a year."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.money import round_to
from clearing.rules.parameters import KeyTerm
from risk.rules.price_bands import Band
from risk.rules.repo_rates import RATE_PLACES, RateHistory, own_rate
from risk.rules.static_parameters import StaticParameters
from risk.rules.trading_days import closed_between
from risk.rules.volatility import Tentative, round_up, weight, weighted

# A security's own trades: by day and key term, the weighted average rate and the last.
OwnRates = Mapping[date, Mapping[int, tuple[Decimal, Decimal | None]]]


class TermRisk(NamedTuple):
    indicator: Decimal
    rates: tuple[Decimal, ...]  # the security's own (RM 13.6), on the last two days
    sigma: float
    tentative: Tentative


class InterestDay(NamedTuple):
    dates: tuple[date, ...]  # the last two Trading Days
    terms: tuple[TermRisk, ...]  # one for each key term


def interest_history(
    days: Iterable[date], index: RateHistory, own: OwnRates, static: StaticParameters, last: InterestDay | None = None
) -> list[InterestDay]:
    """RM 14.4 on each of those days that has a recent indicator, going on from `last`."""
    history, terms = [], static.terms
    for day in sorted(days):
        if not (indices := index.on(day, terms)):
            continue
        dates = last.dates if last else ()
        closed = closed_between(dates[0], day, dates) if dates else 0
        risks = []
        for place, (term, each) in enumerate(zip(terms, indices, strict=True)):
            rate = own_rate(each, *own.get(day, {}).get(term, ()))
            risks.append(term_risk(last.terms[place] if last else None, each, rate, closed, static))
        history.append(last := InterestDay((*dates[-1:], day), tuple(risks)))
    return history


def term_risk(last: TermRisk | None, index: Decimal, rate: Decimal, closed: int, static: StaticParameters) -> TermRisk:
    """RM 14.4 for one key term. On the first two days the volatility is `sigma_ir0`."""
    before = last.rates if last else ()
    if last is None or len(before) < 2:
        first = Tentative(round_up(static.q * static.sigma_ir0, static.h_ir), age=len(before))
        return TermRisk(index, (*before, rate), float(static.sigma_ir0), first)
    exact = max(abs(rate - each) for each in before)
    change = float(exact)
    sigma = weighted(last.sigma, change, weight(change, last.sigma, closed, static.a_up, static.a_down))
    if exact > last.tentative.rate and closed <= 1:
        sigma = max(sigma, change / float(static.q))  # formula 14.2
    tentative = last.tentative.after(float(static.q) * sigma, static.h_ir, static.n_ir)
    return TermRisk(index, (before[-1], rate), sigma, tentative)


def estimates(risk: TermRisk, static: StaticParameters) -> tuple[Decimal, Decimal]:
    """HΔ and LΔ (RM 14.4, 14.5), rounded up to `h_ir`. Neither is negative. A scarce security's LΔ is the larger."""
    up, down = static.mm_delta, risk.indicator - risk.rates[-1] + static.sec_delta
    if static.is_ewma_ir:
        up, down = (max(risk.tentative.rate + static.liq_rr, least) for least in (up, down))
    return round_to(round_up(up, static.h_ir), RATE_PLACES), round_to(round_up(down, static.h_ir), RATE_PLACES)


def carry_curve(risks: Sequence[TermRisk], static: StaticParameters) -> tuple[KeyTerm, ...]:
    """At each key term, the Settlement REPO Rate (RM 13.7) with its risk estimates."""
    both = zip(static.terms, risks, strict=True)
    return tuple(KeyTerm(days, risk.indicator, *estimates(risk, static)) for days, risk in both)


def flat_curve(static: StaticParameters) -> tuple[KeyTerm, ...]:
    """For an asset with no rates in the market."""
    up, down = (max(static.carry_delta, least) for least in (static.mm_delta, static.sec_delta))
    return tuple(KeyTerm(days, static.carry_rate, up, down) for days in static.terms)


def interest_range(price: Decimal, term: KeyTerm, places: int) -> Band:
    """RM 15, in RUB for one unit, rounded half away from zero. It may be below zero."""
    rates = (term.rate - term.down, term.rate + term.up)
    return Band(*(round_to(rate * term.days * price / 36500, places) for rate in rates))
