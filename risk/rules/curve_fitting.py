"""The parameters of a zero curve that passes through given yields."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import log1p

from risk.rules.zero_curve import ZeroCurve

FEWEST_YIELDS = 4
_T1 = 2.0
# With T1 fixed the curve is linear in its other twelve parameters. Each has a cost, so that the corrections take only
# what the smooth part cannot, and the curve does not swing between the yields.
_COSTS = [1e-7, 1e-6, 1e-6, *[1e-4] * 9]

Matrix = list[list[float]]


def fit_curve(yields: Mapping[float, float]) -> ZeroCurve:
    """By ridge regression. Terms are in years; yields are fractions, compounded once a year."""
    points = [10_000 * log1p(each) for each in yields.values()]
    return _curve([_dot(row, points) for row in _weights(tuple(yields))])


def _curve(linear: Sequence[float]) -> ZeroCurve:
    b1, b2, b3, *corrections = linear
    return ZeroCurve(b1, b2, b3, _T1, corrections)


@lru_cache(maxsize=64)
def _weights(terms: tuple[float, ...]) -> Matrix:
    """What each point adds to each parameter: the normal equations, solved by elimination."""
    places = range(len(_COSTS))
    units = [_curve([float(at == place) for at in places]) for place in places]
    shapes = [[10_000 * log1p(unit.yield_at(years)) for years in terms] for unit in units]
    rows = [[_dot(shapes[i], shapes[j]) + _COSTS[i] * (i == j) for j in places] + shapes[i] for i in places]
    for at in places:
        pivot = [each / rows[at][at] for each in rows[at]]
        rows = [[each - row[at] * taken for each, taken in zip(row, pivot, strict=True)] for row in rows]
        rows[at] = pivot
    return [row[len(_COSTS) :] for row in rows]


def _dot(first: Sequence[float], second: Sequence[float]) -> float:
    return sum(one * other for one, other in zip(first, second, strict=True))
