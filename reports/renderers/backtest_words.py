"""What a backtest's page and its PDF both say."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext, ngettext

from clearing.rules.figures import format_date, format_figure
from reports.rules.documents import Message, Tone
from risk.models import Backtest
from risk.models.static_wording import WORDING
from risk.queries.backtests import Summary
from risk.rules.backtest import Grade
from risk.rules.backtest_days import Basis
from risk.rules.backtest_parameters import TRIED

MOST_NAMED = 8


class Setting(NamedTuple):
    name: str
    meaning: str
    current: str
    given: str


def named(codes: list[str]) -> str:
    if len(codes) <= MOST_NAMED:
        return ", ".join(codes)
    rest = format_figure(len(codes) - MOST_NAMED)
    return gettext("{codes} and {count} more").format(codes=", ".join(codes[:MOST_NAMED]), count=rest)


def scope_of(backtest: Backtest) -> str:
    kinds = {
        "currency": gettext("All currencies"),
        "metal": gettext("All metals"),
        "share": gettext("All shares"),
        "bond": gettext("All bonds"),
    }
    return named(backtest.assets) or kinds.get(backtest.kind) or gettext("All assets")


def period_of(backtest: Backtest) -> str:
    return f"{format_date(backtest.date_from)} – {format_date(backtest.date_to)}"


def changes_of(backtest: Backtest) -> str:
    return "; ".join(f"{name} {_value(backtest.parameters[name])}" for name in TRIED if name in backtest.parameters)


def settings_of(given: dict[str, str], currents: Iterable[dict[str, str]]) -> list[Setting]:
    """Where the assets' own differ, each of their values is given."""
    values: dict[str, set[str]] = defaultdict(set)
    for current in currents:
        for name, value in current.items():
            values[name].add(value)
    return [
        Setting(name, str(WORDING[name].label), _values(values[name]), _value(given.get(name, "")))
        for name in TRIED
        if name in values
    ]


def findings(backtest: Backtest, assets: list[Summary]) -> list[Message]:
    """A verdict for each set of rates, and what could not be tried."""
    titles = {
        Basis.CURRENT: gettext("Current parameters"),
        Basis.PROPOSED: gettext("Proposed parameters"),
        Basis.PUBLISHED: gettext("Published rates"),
    }
    found = [Message(_tone(each.grade), titles[each.basis], _finding(each)) for each in assets]
    if left_out := backtest.work.left_out:
        text = gettext(
            "{assets}: no day of the period has a price and two later ones. "
            "A bond also needs its coupons and the zero curve."
        )
        found.append(Message(Tone.WARNING, gettext("Not tried"), text.format(assets=named(left_out))))
    return found


def method() -> list[str]:
    return [
        gettext(
            "Each evening's S1 is worked out from the prices up to that evening (RM 7, and RM 8-9 for a bond), and set "
            "against the move from that day's price to the price two Trading Days later. A greater move is a breach: "
            "a fall is a long position's loss, and a rise a short one's. A split is no move, and a coupon no loss."
        ),
        gettext(
            "Published rates are those that stood at each day's end, with that day's widenings if they were still in "
            "force, but without any made after the Risk Parameter Calculation Time."
        ),
        gettext(
            "An account is charged its market risk, in tiers and less spread discounts, and is breached when its "
            "positions lose more in two days. Its rate is that charge in per cent of its long and short positions. "
            "Only the assets of this backtest count; interest risk and an account's own multipliers do not."
        ),
        gettext(
            "Rates are enough if they cover 99.5% of the moves on each side, in 200 days or more. Kupiec's test gives "
            "the p-value that a breach has a chance of 0.5%; it is small for too few breaches as for too many. A lower "
            "coverage is not enough if that is under 0.05, and otherwise doubtful. Two-day moves overlap, so breaches "
            "come in clusters and the test is only a guide. The largest jump is the most that a rate rose overnight."
        ),
    ]


def _tone(grade: Grade) -> Tone:
    return {Grade.SHORT: Tone.BAD, Grade.DOUBTFUL: Tone.WARNING, Grade.COVERED: Tone.GOOD}.get(grade, Tone.PLAIN)


def _finding(summary: Summary) -> str:
    if summary.short:
        text = ngettext(
            "Less than 99.5% of moves are covered for {short} of {tried} asset. The least coverage is {least}%.",
            "Less than 99.5% of moves are covered for {short} of {tried} assets. The least coverage is {least}%.",
            summary.tried,
        )
    elif summary.grade == Grade.UNPROVED:
        text = gettext("No asset falls short, but it takes 200 days to show 99.5%, and not every asset has them.")
    else:
        text = gettext("At least {least}% of moves are covered, for every asset and on each side.")
    short, tried = format_figure(summary.short), format_figure(summary.tried)
    return text.format(short=short, tried=tried, least=format_figure(summary.least_coverage))


def _values(values: set[str]) -> str:
    if len(values) < 3:
        return " / ".join(sorted(map(_value, values)))
    return f"{_value(min(values, key=Decimal))} – {_value(max(values, key=Decimal))}"


def _value(value: str) -> str:
    words = {"true": gettext("Yes"), "false": gettext("No"), "": ""}
    return words[value] if value in words else format_figure(Decimal(value))
