"""Static parameters: by kind, by asset, their versions, and what a table would change."""

from typing import Any, NamedTuple

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from portal.web.tables.columns import Code, Figure, Moment, Status, Text
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table
from risk.models import StaticVersion
from risk.models.static_wording import WORDING, shown
from risk.rules.static_parameters import StaticParameters

KINDS = dict(Asset.Kind.choices)


class Holding(NamedTuple):
    """What holds for an asset; or, with its code and name, for a kind."""

    code: str
    name: str
    kind: str
    values: StaticParameters
    own: int  # how many of them are set for it
    assets: int = 0


class _Holdings(Table):
    source = Status(
        _("Risk parameters"), {True: _("From the daily run"), False: _("Typed in or imported")}, "values__is_computed"
    )
    s1_min = Figure(WORDING["s1_min"].label, "values__s1_min", places=0)
    s2_min = Figure(WORDING["s2_min"].label, "values__s2_min", places=0)
    s3_min = Figure(WORDING["s3_min"].label, "values__s3_min", places=0)
    own = Figure(_("Values set"), places=0, blank_zero=True)


class Kinds(_Holdings):
    name = tables.Column(_("Kind"), linkify=lambda record: reverse("static-kind", args=[record.code]))
    assets = Figure(_("Assets"), places=0)

    class Meta(Table.Meta):
        orderable = False
        sequence = ("name", "assets", "...")


class Assets(_Holdings):
    searched = ("code", "name")

    code = Code(_("Asset"), route="static-asset")
    name = Text(_("Name"))
    lk1 = Figure(WORDING["lk1"].label, "values__lk1", places=0, blank_zero=True)
    lk2 = Figure(WORDING["lk2"].label, "values__lk2", places=0, blank_zero=True)

    class Meta(Table.Meta):
        sequence = ("code", "name", "...", "own")


class Changes(tables.Column):
    """Of a row with `before` and `values`. A name that `values` lacks was cleared."""

    def __init__(self) -> None:
        super().__init__(_("Changes"), accessor="before", orderable=False, attrs={"td": {"class": "changes"}})

    def render(self, record: Any) -> SafeString:
        return format_html_join(" ", '<span><code class="muted">{}</code> {} → <b>{}</b></span>', _changes(record))

    def value(self, record: Any) -> str:
        return "; ".join("{} {} → {}".format(*each) for each in _changes(record))


def _changes(record: Any) -> list[tuple[str, str, str]]:
    def after(name: str) -> str:
        return shown(name, record.values[name]) if name in record.values else gettext("inherited")

    return [(name, shown(name, record.before[name]), after(name)) for name in WORDING if name in record.before]


class OwnVersions(Table):
    searched = ("asset__code", "login", "reason")

    at = Moment(_("Time"))
    login = Code(_("Login"))
    changes = Changes()
    reason = Text(_("Reason"))


class _VersionFilters(Filters):
    kind = choice(_("Kind"), "kind", KINDS)
    since = day(_("From"), "at", "date__gte")
    until = day(_("To"), "at", "date__lte")


class Versions(OwnVersions):
    filters = _VersionFilters

    subject = tables.Column(_("Kind or asset"), accessor="asset_id", empty_values=(), order_by=("kind", "asset_id"))

    class Meta(Table.Meta):
        sequence = ("at", "subject", "...")

    def render_subject(self, record: StaticVersion) -> SafeString:
        url = reverse("static-kind" if record.kind else "static-asset", args=[record.kind or record.asset_id])
        return format_html('<a href="{}">{}</a>', url, self.value_subject(record))

    def value_subject(self, record: StaticVersion) -> str:
        return record.asset_id or str(KINDS[record.kind])


class PlannedChanges(Table):
    asset = Code(_("Asset"))
    changes = Changes()

    class Meta(Table.Meta):
        orderable = False
