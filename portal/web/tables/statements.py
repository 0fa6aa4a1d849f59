"""Reports, as the archive lists them."""

from typing import Any, ClassVar

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Session
from clearing.models.labels import lane_name
from clearing.rules.figures import format_date, format_figure
from clearing.rules.money import ZERO
from portal.web.tables.columns import Buttons, Code, Day, Moment, badge
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table
from reports.definitions import definitions, title_of
from reports.definitions.definition import Occasion
from reports.models import Report
from reports.rules.documents import Format


def occasion_of(report: Report) -> str:
    """A day has several of a kind, so all but the main ones say what brought them."""
    if report.date_from != report.date:
        return gettext("from {date}").format(date=format_date(report.date_from))
    if (session := report.session) is None:
        return gettext("on request") if report.requested_by else ""
    is_further = session.kind == Session.Kind.BOTH and definitions()[report.kind].occasion != Occasion.NIGHT
    return lane_name(session.asset) or session.account_id or (gettext("further pool") if is_further else "")


def state_of(report: Report) -> str:
    """How far a report that has no files yet has come. The page keeps asking while it shows one."""
    if (work := getattr(report, "rendering", None)) is None:
        return ""
    if work.percent_written:
        text = gettext("Writing: {percent}%").format(percent=work.percent_written)
    elif work.rows_read:
        text = gettext("Reading: {rows} rows").format(rows=format_figure(ZERO + work.rows_read))
    else:
        text = gettext("Delayed") if work.error else gettext("Being made")
    bar = format_html('<progress max="100" value="{}" aria-label="{}"></progress>', work.percent_written, text)
    label = badge(text, "stale" if work.error else "waiting")
    return format_html("<span data-unfinished>{} {}</span>", bar if work.rows_read else "", label)


def _of_account(rows: QuerySet[Report], field: str, code: str) -> QuerySet[Report]:
    return rows.filter(accounts__contains=[code])


def _shown(rows: QuerySet[Any], field: str, which: str) -> QuerySet[Any]:
    return rows.filter(is_unread=True) if which == "unread" else rows.filter(version__gt=1)


class _StatementFilters(Filters):
    member = choice(_("Member"), "member")
    kind = choice(_("Report"), "kind")
    account = choice(_("Account"), "accounts", method=_of_account)
    since = day(_("From"), "date", "gte")
    until = day(_("To"), "date", "lte")
    only = choice(_("Show"), "number", {"unread": _("Unread"), "corrections": _("Corrections")}, method=_shown)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.filters["kind"].extra["choices"] = [(code, f"{code} · {title_of(code)}") for code in definitions()]


class Statements(Table):
    searched = ("number", "kind", "member__code")
    filters = _StatementFilters
    for_house_only = ("member",)
    in_files_only: ClassVar[tuple[str, ...]] = ("date_from", "session", "version")

    date = Day(_("Date"))
    date_from = Day(_("From"))
    title = Code(_("Report"), "kind", attrs={"td": {"class": "wrap"}})
    kind = Code(_("Code"))
    member = Code(_("Member"), "member_id")
    number = Code(_("No."))
    version = Code(_("Version"))
    session = Code(_("Session"), "session_id", "session")
    issued_at = Moment(_("Issued"))
    buttons = Buttons()

    def render_title(self, record: Any) -> str:
        marks = [
            record.is_unread and badge(gettext("New"), "open"),
            record.version > 1 and badge(gettext("Version {number}").format(number=record.version)),
            hasattr(record, "replacement") and badge(gettext("Replaced"), "stale"),
        ]
        return format_html(
            '<a href="{}" class="{}">{}</a> <span class="muted">{}</span> {}',
            reverse("statement", args=[record.number]),
            "unread" if record.is_unread else "",
            title_of(record.kind),
            occasion_of(record),
            format_html_join(" ", "{}", ([mark] for mark in marks if mark)),
        )

    def value_title(self, record: Report) -> str:
        return title_of(record.kind)

    def render_buttons(self, record: Report) -> str:
        return self._downloads(record, list(Format))

    def _downloads(self, record: Report, formats: list[Format]) -> str:
        if record.issued_at is None:
            return state_of(record)
        links = ((reverse(f"statement-{each}", args=[record.number]), each.name) for each in formats)
        return format_html_join(" ", '<a class="button small" href="{}" download>{}</a>', links)


class RecentStatements(Statements):
    filters = None
    in_files_only = ("date_from", "kind", "number", "version", "session", "issued_at")

    def render_buttons(self, record: Report) -> str:
        return self._downloads(record, [Format.PDF])
