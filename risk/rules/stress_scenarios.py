"""What a stress test tries: a price move for each asset (house rules 9). Moves are in per cent."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from clearing.rules.money import ZERO, round_to

MOVE_PLACES = 4
HIGHEST_RISE = Decimal(900)
# Prices further apart than this lie on both sides of a hole in the history. A month's closure of a market is within it.
LONGEST_TWO_DAYS = 35

History = Mapping[date, Decimal]  # oldest first


class Origin(StrEnum):
    NONE = auto()  # prices stay as they are
    FALLS = auto()  # every asset has its own worst fall
    RISES = auto()
    PERIOD = auto()  # every asset moves as it did over the same two days
    OWN = auto()  # the operator's
    # Only the reverse test tries these.
    ASSET_FALLS = auto()
    ASSET_RISES = auto()


class Label(NamedTuple):
    origin: Origin
    name: str = ""  # of the operator's scenario, or of the asset that moves alone
    since: date | None = None
    until: date | None = None


class Scenario(NamedTuple):
    label: Label
    moves: dict[str, Decimal]  # an asset that is not here stays at its price


class Extreme(NamedTuple):
    since: date
    until: date
    move: Decimal


def move_between(before: Decimal, after: Decimal) -> Decimal:
    return round_to((after / before - 1) * 100, MOVE_PLACES)


def extremes(history: History) -> tuple[Extreme, Extreme] | None:
    """The lowest and the highest move from a price to the next but one; of equal ones, the latest."""
    days, prices = list(history), [float(price) for price in history.values()]
    ratios = {
        (days[index], days[index + 2]): prices[index + 2] / prices[index]
        for index in reversed(range(len(days) - 2))
        if (days[index + 2] - days[index]).days <= LONGEST_TWO_DAYS
    }
    if not ratios:
        return None
    low, high = (
        Extreme(since, until, move_between(history[since], history[until]))
        for since, until in (min(ratios, key=ratios.__getitem__), max(ratios, key=ratios.__getitem__))
    )
    return low, high


def historical(histories: Mapping[str, History], leading: Sequence[str]) -> list[Scenario]:
    """All the worst falls at once, all the worst rises, and each period in which a `leading` asset had either."""
    worst = {asset: found for asset, history in sorted(histories.items()) if (found := extremes(history))}
    falls = {asset: low.move for asset, (low, _high) in worst.items() if low.move < 0}
    rises = {asset: high.move for asset, (_low, high) in worst.items() if high.move > 0}
    periods = {
        (each.since, each.until)
        for asset in leading
        if asset in worst
        for each, is_adverse in zip(worst[asset], (asset in falls, asset in rises), strict=True)
        if is_adverse
    }
    days = {asset: list(histories[asset]) for asset in worst}
    scenarios = [Scenario(Label(Origin.FALLS), falls), Scenario(Label(Origin.RISES), rises)]
    for since, until in sorted(periods):
        moves = {asset: _over(histories[asset], days[asset], since, until, *worst[asset]) for asset in worst}
        label = Label(Origin.PERIOD, since=since, until=until)
        scenarios.append(Scenario(label, {asset: move for asset, move in moves.items() if move}))
    return [each for each in scenarios if each.moves]


def _over(history: History, days: Sequence[date], since: date, until: date, low: Extreme, high: Extreme) -> Decimal:
    """Between the prices that stood on the two dates.

    One asset's two days may be many of another's, so no move goes beyond that asset's own worst two days.
    """
    first, last = (bisect_right(days, day) - 1 for day in (since, until))
    if first < 0 or (days[last] - days[first]).days > LONGEST_TWO_DAYS:
        return ZERO
    move = move_between(history[days[first]], history[days[last]])
    return min(max(move, min(low.move, ZERO)), max(high.move, ZERO))


def in_roubles(history: History, rates: History) -> dict[date, Decimal]:
    """Of a bond whose face value is in a currency, at the rate that stood each day."""
    days = list(rates)
    return {day: price * rates[days[at - 1]] for day, price in history.items() if (at := bisect_right(days, day))}


def own(name: str, moves: Mapping[str, Decimal], by_kind: Mapping[str, Decimal], kinds: Mapping[str, str]) -> Scenario:
    """On the assets in `kinds`. One that the operator has not named moves with its kind."""
    found = {asset: moves.get(asset, by_kind.get(kind, ZERO)) for asset, kind in sorted(kinds.items())}
    return Scenario(Label(Origin.OWN, name), {asset: move for asset, move in found.items() if move})
