"""Small SVG charts. They carry classes, not styles, so that they pass the Content Security Policy."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from clearing.rules.money import ZERO
from clearing.rules.single_limit import Workings
from otc.rules.batches import Algorithm, Slice


class Share(NamedTuple):
    kind: str
    label: str
    amount: Decimal


def limit_shares(current: Workings, planned: Workings) -> list[Share]:
    """Where an account's value goes. A negative limit has no share."""
    return [
        Share("risk", gettext("Risk of positions"), current.value - current.limit),
        Share("orders", gettext("Open offers"), current.limit - planned.limit),
        Share("free", gettext("Free"), max(planned.limit, ZERO)),
    ]


def share_bar(shares: Sequence[Share]) -> SafeString:
    total, start, bars = sum(share.amount for share in shares), ZERO, []
    for share in shares:
        if share.amount > 0:
            width = 100 * share.amount / total
            bars.append((share.kind, f"{start:.2f}", f"{width:.2f}"))
            start += width
    return format_html(
        '<svg class="bar" viewBox="0 0 100 1" preserveAspectRatio="none" aria-hidden="true">{}</svg>',
        format_html_join("", '<rect class="{}" x="{}" width="{}" height="1"/>', bars),
    )


def plan_chart(slices: Sequence[Slice], algorithm: Algorithm) -> SafeString:
    """A bar for each offer, as high as its lots, at its place in the batch's period."""
    highest, width = max((each.lots for each in slices), default=1), min(45 / algorithm.slices, 4)
    bars = (
        (
            f"{(100 - width) * ((each.at - algorithm.starts_at) / algorithm.period):.2f}",
            f"{width:.2f}",
            f"{each.lots / highest:.3f}",
        )
        for each in slices
    )
    return format_html(
        '<svg class="plan" viewBox="0 0 100 1" preserveAspectRatio="none" aria-hidden="true">{}</svg>',
        format_html_join("", '<rect x="{}" width="{}" height="{}"/>', bars),
    )


def sparkline(values: Sequence[Decimal]) -> SafeString:
    if len(values) < 2:
        return SafeString()
    low, span = min(values), max(values) - min(values) or 1
    points = (
        f"{100 * place / (len(values) - 1):.1f},{18 - 16 * (value - low) / span:.1f}"
        for place, value in enumerate(values)
    )
    markup = '<svg class="spark" viewBox="0 0 100 20" aria-hidden="true"><polyline points="{}"/></svg>'
    return format_html(markup, " ".join(points))
