"""The kinds of column. Each renders for the page, and gives a plain value for a file."""

import json
from collections.abc import Callable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.http import urlencode
from django.utils.safestring import SafeString
from django.utils.timezone import localtime

from clearing.rules.figures import format_date, format_figure, format_moment
from clearing.rules.figures import places_of as places_of
from clearing.rules.money import round_to

# Colour only repeats what the word says.
TONES = {
    "good": {
        *("buy", "traded", "settled", "credited", "done", "published", "active", "granted", "met", "delivered"),
        *("confirmed", "sent", "completed", "admitted", "matched", "executed"),
    },
    "bad": {
        "sell",
        "failed",
        "blocked",
        "refused",
        "denied",
        "rejected",
        "closing",
        "margin_call",
        "shortfall",
        "debt",
        *("overdue", "declared", "closed_out", "defaulted"),
    },
    "busy": {
        "open",
        "due",
        "announced",
        "waiting",
        "running",
        "approved",
        "proposed",
        "applied",
        "consented",
        "reported",
    },
    "warn": {"held", "stale", "closed", "lapsed", "unpriced", "missing_rate", "negative_limit", "suspended"},
}


def badge(label: object, value: str = "") -> SafeString:
    tone = next((tone for tone, values in TONES.items() if value in values), "")
    return format_html('<span class="badge {}">{}</span>', tone, label)


def button(label: str, url: str, style: str = "", *, include: str = "", confirm: str = "", **sent: str) -> SafeString:
    """Posts to `url`; the live regions of the answer replace the page's."""
    return format_html(
        '<button class="small {}" hx-post="{}" hx-vals="{}"{}{}>{}</button>',
        style,
        url,
        json.dumps(sent),
        format_html(' hx-include="{}"', include) if include else "",
        format_html(' hx-confirm="{}"', confirm) if confirm else "",
        label,
    )


def link_button(label: str, url: str, **asked: str | int) -> SafeString:
    """What is `asked` fills in the form that it opens."""
    return format_html('<a class="button small" href="{}">{}</a>', f"{url}?{urlencode(asked)}" if asked else url, label)


def side_by_side(*buttons: str) -> SafeString:
    return format_html_join(" ", "{}", ((each,) for each in buttons if each))


def link_to(route: str, field: str) -> Callable[[Any], str | None]:
    def url(record: Any) -> str | None:
        key = tables.A(field).resolve(record)
        return reverse(route, args=[key]) if key else None

    return url


def _classed(name: str) -> dict[str, Any]:
    return {"td": {"class": name}, "th": {"class": name}}


class Code(tables.Column):
    """A code or a number that names something; with `route`, a link to its page."""

    def __init__(self, title: object, field: str | None = None, route: str = "", **kwargs: Any) -> None:
        if route:
            kwargs["linkify"] = lambda value: reverse(route, args=[value])
        super().__init__(title, accessor=field, **kwargs)

    def render(self, value: object) -> str:
        return str(value)

    def value(self, value: object) -> str:
        return str(value)


class Text(tables.Column):
    """Someone's own words, which may be long."""

    def __init__(self, title: object, field: str | None = None, **kwargs: Any) -> None:
        super().__init__(title, accessor=field, attrs=_classed("words"), **kwargs)


class Figure(tables.Column):
    """`places` is the least number of decimals; `asset` names the field whose asset gives them instead."""

    def __init__(
        self,
        title: object,
        field: str | None = None,
        *,
        places: int = 2,
        asset: str = "",
        signed: bool = False,
        rounded: bool = False,
        blank_zero: bool = False,
        **kwargs: Any,
    ) -> None:
        self.places, self.asset, self.signed, self.rounded = places, asset, signed, rounded
        self.blank_zero = blank_zero
        super().__init__(title, accessor=field, attrs=_classed("figure"), **kwargs)

    def render(self, value: Decimal | int, record: Any, table: tables.Table) -> str:
        places = self.places
        if self.asset:
            places = table.request.present.published.decimals.get(tables.A(self.asset).resolve(record), places)
        shown = round_to(Decimal(value), places) if self.rounded else Decimal(value)
        return "" if self.blank_zero and not shown else format_figure(shown, places, signed=self.signed)

    def value(self, value: Decimal | int) -> Decimal:
        return Decimal(value)


class Price(Figure):
    """With as many decimals as the tick of the row's instrument."""

    def render(self, value: Decimal | int, record: Any, table: tables.Table) -> str:
        named = record.instrument_id if hasattr(record, "instrument_id") else record.instrument
        instrument = table.request.present.published.instruments.get(named) if isinstance(named, str) else named
        return format_figure(Decimal(value), places_of(instrument.tick) if instrument else 2)


class Quantity(Figure):
    """With the base or the quote asset of the row's instrument."""

    def __init__(self, title: object, *, of: str = "base", places: int = 0) -> None:
        self.of = of
        super().__init__(title, places=places)

    def render(self, value: Decimal | int, record: Any, table: tables.Table) -> str:
        asset = getattr(table.request.present.published.instruments[record.instrument_id], self.of)
        return format_html('{} <span class="unit">{}</span>', super().render(value, record, table), asset)


class Limit(Figure):
    def render(self, value: Decimal | int, record: Any, table: tables.Table) -> str:
        text = super().render(value, record, table)
        return format_html('<span class="negative">{}</span>', text) if value < 0 else text


class Moment(tables.Column):
    """Moscow time. `time_only` leaves out the date when it is today's."""

    def __init__(self, title: object, field: str | None = None, *, time_only: bool = False, **kwargs: Any) -> None:
        self.time_only = time_only
        super().__init__(title, accessor=field, **kwargs)

    def render(self, value: datetime, table: tables.Table) -> str:
        moment = localtime(value)
        is_short = self.time_only and moment.date() == table.request.present.today
        return f"{moment:%H:%M:%S}" if is_short else format_moment(value, seconds=True)

    def value(self, value: datetime) -> datetime:
        return localtime(value).replace(tzinfo=None, microsecond=0)


class Day(tables.Column):
    def __init__(self, title: object, field: str | None = None, **kwargs: Any) -> None:
        super().__init__(title, accessor=field, **kwargs)

    def render(self, value: date) -> str:
        return format_date(value)

    def value(self, value: date) -> date:
        return value


class Status(tables.Column):
    def __init__(self, title: object, labels: Mapping[Any, Any], field: str | None = None, **kwargs: Any) -> None:
        self.labels = labels
        super().__init__(title, accessor=field, **kwargs)

    def render(self, record: Any, bound_column: Any) -> SafeString:
        value = tables.A(bound_column.accessor).resolve(record)
        return badge(self.labels[value], value)

    def value(self, record: Any, bound_column: Any) -> str:
        return str(self.labels[tables.A(bound_column.accessor).resolve(record)])


class StatusNow(Status):
    """Of a row that ends at its deadline, swept or not."""

    def render(self, record: Any, table: tables.Table) -> SafeString:
        status = record.status_at(table.request.present.now)
        return badge(self.labels[status], status)

    def value(self, record: Any, table: tables.Table) -> str:
        return str(self.labels[record.status_at(table.request.present.now)])


class Buttons(tables.Column):
    """The table renders it, with `button`."""

    def __init__(self) -> None:
        options = {"empty_values": (), "orderable": False, "exclude_from_export": True}
        super().__init__("", attrs=_classed("buttons"), **options)
