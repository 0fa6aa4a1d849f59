"""Each asset's carry curve on an evening (RM 13, 14), from the stored indicators and its own rates."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from django.db.models import Q
from pydantic import TypeAdapter

from clearing.rules.parameters import KeyTerm
from risk.models import RepoIndex, StandingRates, TradedRate
from risk.queries.kept_states import Mark, Part, Previous, joined
from risk.rules import workings
from risk.rules.interest_risk import InterestDay, carry_curve, flat_curve, interest_history
from risk.rules.price_evaluation import Prices
from risk.rules.repo_rates import RateHistory, indicator
from risk.rules.subjects import Observed, Subject

_INTEREST = Part("interest", TypeAdapter(InterestDay))
_Published = dict[date, dict[int, Decimal]]


class Indicators:
    """A security's is its REPO indicator. That of a currency or a metal is its own swap rates."""

    def __init__(self, subjects: Collection[Subject], day: date) -> None:
        self._families: dict[str, _Published] = defaultdict(lambda: defaultdict(dict))
        self._swaps: dict[str, _Published] = defaultdict(lambda: defaultdict(dict))
        self._histories: dict[tuple[str, ...], RateHistory] = {}
        indices = RepoIndex.objects.filter(family__in={name for each in subjects for name in _families(each)})
        swaps = TradedRate.objects.filter(asset__in=[each.code for each in subjects if not each.is_security])
        for found, rows in (
            (self._families, indices.filter(date__lte=day).values_list("family", "date", "days", "rate")),
            (self._swaps, swaps.filter(date__lte=day).values_list("asset", "date", "days", "rate")),
        ):
            for name, dated, days, rate in rows:
                found[name][dated][days] = rate

    def of(self, subject: Subject) -> RateHistory:
        static = subject.static
        if (
            key := (static.repo_index, static.spare_index) if subject.is_security else (subject.code,)
        ) in self._histories:
            return self._histories[key]
        if subject.is_security:
            main, spare = ([self._families[name] for name in names.split()] for names in key)
            history = RateHistory(indicator(main, indicator(spare, {})))
        else:
            history = RateHistory(self._swaps[subject.code])
        return self._histories.setdefault(key, history)

    def counted(self, subject: Subject, day: date, seen: Observed) -> Prices:
        """A day's prices, discounted at that day's rate if the asset's book settles later."""
        return seen.counted(subject, partial(self._book_rate, subject, day))

    def _book_rate(self, subject: Subject, day: date) -> Decimal:
        return next(iter(self.of(subject).on(day, [subject.static.book_days])), subject.static.carry_rate)


def _families(subject: Subject) -> list[str]:
    return f"{subject.static.repo_index} {subject.static.spare_index}".split() if subject.is_security else []


class Carried(NamedTuple):
    curve: tuple[KeyTerm, ...]
    workings: workings.Workings
    state: dict[str, str]


class CarryCurves:
    """Securities with no REPO of their own share one history, which is worked out once and needs no state."""

    def __init__(self, subjects: Collection[Subject], previous: Previous) -> None:
        self.indicators = Indicators(subjects, previous.day)
        self._previous = previous
        self._index_marks = previous.marks(RepoIndex.objects.all(), "family")
        self._own_marks = previous.marks(TradedRate.objects.all(), "asset")
        self._standing = dict(StandingRates.objects.values_list("asset", "carry"))
        self._shared: dict[tuple[object, ...], list[InterestDay]] = {}
        trading = [each for each in subjects if each.is_security and self._own_marks[each.code].now]
        self._marks = {
            each.code: joined([previous.settings(each.static), self.index_mark(each), self._own_marks[each.code]])
            for each in trading
        }
        self._kept = {code: _INTEREST.read(previous, code, mark) for code, mark in self._marks.items()}
        self._own: dict[str, dict[date, dict[int, tuple[Decimal, Decimal | None]]]] = {code: {} for code in self._kept}
        needed = Q(date__gt=previous.evening) | Q(asset__in=[code for code, kept in self._kept.items() if not kept])
        rows = TradedRate.objects.filter(needed, asset__in=list(self._kept), date__lte=previous.day).order_by()
        for asset, day, days, rate, close in rows.values_list("asset", "date", "days", "rate", "close"):
            self._own[asset].setdefault(day, {})[days] = (rate, close)

    def index_mark(self, subject: Subject) -> Mark:
        if not subject.is_security:
            return self._own_marks[subject.code]
        return joined([Mark(), *(self._index_marks[name] for name in _families(subject))])

    def of(self, subject: Subject) -> Carried:
        """With no recent rate in the market: the curve of its standing rates, or else the flat one."""
        static, code = subject.static, subject.code
        last = self._last_day(subject)
        state = _INTEREST.written(last, self._marks[code]) if last and code in self._marks else {}
        if last and self.indicators.of(subject).on(self._previous.day, static.terms):
            found = {"rates_of": last.dates[-1], **workings.of_interest(static.terms, last.terms)}
            return Carried(carry_curve(last.terms, static), found, state)
        if not subject.is_security and (typed := self._standing.get(code)):
            curve = (KeyTerm(term["days"], *(Decimal(term[name]) for name in KeyTerm._fields[1:])) for term in typed)
            return Carried(tuple(curve), {"fallback": "standing"}, state)
        return Carried(flat_curve(static), {"fallback": "flat"}, state)

    def _last_day(self, subject: Subject) -> InterestDay | None:
        index, own = self.indicators.of(subject), self._own.get(subject.code, {})
        if last := self._kept.get(subject.code):
            since = last.dates[-1].toordinal() + 1
        else:
            shared, first = self._history_of(index, subject), min(own, default=date.max)
            place = bisect_left(shared, first, key=lambda each: each.dates[-1])
            last, since = shared[place - 1] if place else None, first.toordinal()
        days = {*index.days[bisect_left(index.days, date.fromordinal(since)) :], *own}
        return [last, *interest_history(days, index, own, subject.static, last)][-1]

    def _history_of(self, index: RateHistory, subject: Subject) -> list[InterestDay]:
        static = subject.static
        key = (
            index,
            static.key_terms,
            static.q,
            static.a_up,
            static.a_down,
            static.sigma_ir0,
            static.h_ir,
            static.n_ir,
        )
        if key not in self._shared:
            self._shared[key] = interest_history(index.days, index, {}, static)
        return self._shared[key]
