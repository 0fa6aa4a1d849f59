"""Daily runs, their proposals, and overrides."""

from typing import Any

from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.http import urlencode
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from clearing.rules.figures import format_figure
from clearing.rules.roles import Power
from portal.hold_wording import hold_text
from portal.web.tables.columns import Buttons, Code, Day, Figure, Moment, Status, Text, badge, link_button, link_to
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table
from risk.models import DailyRun, Override, Proposal
from risk.models.runs import CAUSES
from risk.rules.assessment import Hold
from risk.rules.tolerances import Cause

_GRAVE = (Cause.NEGATIVE_LIMIT, Cause.SPLIT)


def override_url(asset: str) -> str:
    return f"{reverse('propose-override')}?{urlencode({'asset': asset})}"


def cause_badges(proposal: Proposal) -> str:
    shown = ([badge(CAUSES[Cause(each)], "failed" if each in _GRAVE else "stale")] for each in proposal.causes)
    return format_html_join(" ", "{}", shown)


def override_state(override: Any) -> tuple[str, str]:
    """The label and the value, of an override `with_force`."""
    if override.is_in_force:
        return pgettext("override", "In force"), "active"
    if override.status == Override.Status.PUBLISHED:
        return pgettext("override", "Replaced"), ""
    return override.get_status_display(), override.status


class _RunFilters(Filters):
    status = choice(_("Status"), "status", DailyRun.Status.choices)
    since = day(_("From"), "date", "gte")
    until = day(_("To"), "date", "lte")


class Runs(Table):
    searched = ("number", "started_by", "assets")
    filters = _RunFilters
    in_files_only = ("finished_at", "rejected", "overridden", "superseded")

    number = Code(_("No."), route="run")
    date = Day(_("Prices of"))
    at = Moment(_("Started"), time_only=True)
    finished_at = Moment(_("Finished"))
    started_by = Code(_("By"))
    status = Status(_("Status"), dict(DailyRun.Status.choices))
    published = Figure(Proposal.Status.PUBLISHED.label, places=0, blank_zero=True)
    waiting = Figure(Proposal.Status.WAITING.label, places=0, blank_zero=True)
    held = Figure(Proposal.Status.HELD.label, places=0, blank_zero=True)
    rejected = Figure(Proposal.Status.REJECTED.label, places=0)
    overridden = Figure(Proposal.Status.OVERRIDDEN.label, places=0)
    superseded = Figure(Proposal.Status.SUPERSEDED.label, places=0)

    def render_started_by(self, value: str, record: DailyRun) -> str:
        return gettext("Timetable") if record.is_timetabled else value


class _Proposals(Table):
    searched = ("asset__code", "asset__name")

    asset = Code(_("Asset"), "asset_id", linkify=link_to("proposal", "pk"))


class _Changes(_Proposals):
    price = Figure(_("Price, RUB"))
    price_change = Figure(_("Δ price, %"), signed=True, rounded=True)
    s1 = Figure(_("S1, %"), places=1)
    rate_change = Figure(_("Δ rates"), signed=True, rounded=True, blank_zero=True)
    band_change = Figure(_("Δ band"), signed=True, rounded=True, blank_zero=True)
    carry_change = Figure(_("Δ carry"), signed=True, rounded=True, blank_zero=True)


class Chosen(_Changes):
    """Waiting proposals, with `is_outdated`."""

    causes = Text(_("Waits because"), orderable=False)

    def render_causes(self, record: Any) -> str:
        newer = badge(gettext("Newer parameters stand"), "failed") if record.is_outdated else ""
        return format_html("{} {}", newer, cause_badges(record))

    def value_causes(self, record: Proposal) -> str:
        return "; ".join(str(CAUSES[Cause(each)]) for each in record.causes)


class _WaitingFilters(Filters):
    cause = choice(_("Waits because"), "causes", CAUSES, method="having")

    def having(self, rows: Any, name: str, value: str) -> Any:
        return rows.filter(causes__contains=[value])


class Waiting(Chosen):
    filters = _WaitingFilters


class WaitingToChoose(Waiting):
    choice = Code(_("Choose"), "asset_id", orderable=False, exclude_from_export=True)

    class Meta:
        sequence = ("choice", "...")

    def render_choice(self, value: str) -> str:
        box = '<input type="checkbox" form="chosen" name="asset" id="choose-{0}" value="{0}" aria-label="{0}">'
        return format_html(box, value)


class Held(_Proposals):
    hold = Text(_("Held because"), orderable=False)
    buttons = Buttons()

    def render_hold(self, value: dict[str, Any]) -> str:
        return hold_text(Hold.model_validate(value))

    value_hold = render_hold

    def render_buttons(self, record: Proposal) -> str:
        if not self.request.caller.may(Power.SET_RISK):
            return ""
        links = [(pgettext("action", "Override"), override_url(record.asset_id))]
        if Hold.model_validate(record.hold).code == "jump":
            links.insert(0, (gettext("Resolve"), reverse("price-flags")))
        return format_html_join(" ", "{}", ([link_button(*each)] for each in links))


class _DecidedFilters(Filters):
    status = choice(_("Status"), "status", [each for each in Proposal.Status.choices if each[0] not in Proposal.OPEN])


class Decided(_Changes):
    filters = _DecidedFilters
    in_files_only = ("decided_at", "reason")

    status = Status(_("Status"), dict(Proposal.Status.choices))
    decided_by = Code(_("By"), empty_values=())
    decided_at = Moment(_("Decided"))
    reason = Text(_("Reason"))

    def render_decided_by(self, value: str, record: Proposal) -> str:
        return value or (gettext("Automatically") if record.status == Proposal.Status.PUBLISHED else "")

    value_decided_by = render_decided_by


class Overrides(Table):
    searched = ("number", "asset__code", "reason", "proposed_by")
    in_files_only = ("decided_at", "answer")

    number = Code(_("No."), route="override")
    at = Moment(_("Proposed"), time_only=True)
    proposed_by = Code(_("By"))
    asset = Code(_("Asset"), "asset_id")
    price = Figure(_("Price, RUB"), "proposed__price", orderable=False)
    rates = Code(_("S1 / S2 / S3, %"), "proposed__rates", orderable=False)
    reason = Text(_("Reason"))
    status = Code(_("Status"))
    decided_by = Code(_("Decided by"))
    decided_at = Moment(_("Decided"))
    answer = Text(_("Declined because"))

    def render_rates(self, record: Override) -> str:
        return " / ".join(map(format_figure, record.proposed.rates))

    value_rates = render_rates

    def render_status(self, record: Override) -> str:
        return badge(*override_state(record))

    def value_status(self, record: Override) -> str:
        return override_state(record)[0]
