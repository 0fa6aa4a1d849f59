"""The account tree, an account's positions, and the entries that they are made of."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Cause
from clearing.models.accounts import FlaggedAccount
from clearing.models.labels import BOOKS, FLAGS
from clearing.models.ledger import LEG_CAUSES, MEMBERS_BOOKS
from clearing.queries.limit_use import Gauged
from clearing.rules.portfolio import Book
from portal.web.tables.columns import Code, Day, Figure, Limit, Moment, Status, Text, badge, link_to
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table

_SOURCES = dict.fromkeys((*LEG_CAUSES, Cause.FEE, Cause.MARGIN), "trade") | dict.fromkeys(
    (Cause.SETTLEMENT, Cause.DEBT, Cause.PENALTY), "session"
)
_SOURCES |= dict.fromkeys((Cause.RETURN, Cause.TRANSFER), "instruction")
_SOURCES |= dict.fromkeys((Cause.TARIFF, Cause.CHARGE), "charge")
_SOURCES |= dict.fromkeys((Cause.CLOSE_OUT, Cause.WATERFALL, Cause.RECOVERY), "default") | {Cause.PORTING: "porting"}
CAUSES = dict(Cause.choices)


def entries_url(account: str, asset: str, value_date: date | None = None) -> str:
    """The entries behind an amount due on a date or, with no date, behind the collateral."""
    which = f"entries-value_date={value_date}" if value_date else f"entries-book={Book.COLLATERAL}"
    return f"{reverse('entries', args=[account])}?entries-asset={asset}&{which}"


def flag_badges(account: FlaggedAccount) -> str:
    if account.is_closed:
        return badge(gettext("Closed"))
    return format_html_join(" ", "{}", ((badge(FLAGS[flag], flag),) for flag in account.flags))


class AccountTree(Table):
    searched = tuple(f"register__{name}" for name in ("code", "name", "parent_id", "member_id", "trading_member_id"))
    for_house_only = ("member",)
    in_files_only = ("parent",)

    code = Code(_("Account"), "register__code")
    parent = Code(_("Parent"), "register__parent_id")
    name = Text(_("Name"), "register__name")
    member = Code(_("Member"), "register__member_id")
    level = Figure(_("Level"), "register__level", places=0)
    purpose = Code(_("Purpose"), "register__purpose")
    trading_member = Code(_("Trading member"), "register__trading_member_id")
    flags = Code(_("Flags"), "register", orderable=False)
    limit = Limit(_("Single Limit, RUB"), linkify=link_to("account", "register__code"))
    planned_limit = Limit(_("Planned, RUB"), linkify=link_to("account", "register__code"))

    def render_code(self, value: str, record: Gauged) -> str:
        url = reverse("account", args=[value])
        return format_html('<a class="level-{}" href="{}">{}</a>', record.register.level, url, value)

    def render_purpose(self, record: Gauged) -> str:
        return record.register.get_purpose_display()

    def render_flags(self, value: FlaggedAccount) -> str:
        return flag_badges(value)

    def value_code(self, value: str) -> str:
        return value

    def value_flags(self, value: FlaggedAccount) -> str:
        return gettext("Closed") if value.is_closed else ", ".join(str(FLAGS[flag]) for flag in value.flags)


class Position(NamedTuple):
    """Collateral has no date."""

    account: str
    date: date | None
    asset: str
    amount: Decimal
    forward: Decimal | None
    value: Decimal


class Positions(Table):
    in_files_only = ("account",)

    account = Code(_("Account"))
    date = Day(_("Due"), default=_("Collateral"))
    asset = Code(_("Asset"))
    amount = Figure(
        _("Amount"),
        asset="asset",
        signed=True,
        linkify=lambda record: entries_url(record.account, record.asset, record.date),
    )
    forward = Figure(_("Price, RUB"), places=6)
    value = Figure(_("Value, RUB"), signed=True, rounded=True)


class _EntryFilters(Filters):
    book = choice(_("Book"), "book", {book: BOOKS[book] for book in MEMBERS_BOOKS})
    asset = choice(_("Asset"), "asset")
    cause = choice(_("Cause"), "cause", CAUSES)
    value_date = day(_("Due on"), "value_date")
    since = day(_("From"), "at", "date__gte")
    until = day(_("To"), "at", "date__lte")


class Entries(Table):
    searched = ("reference", "source")
    filters = _EntryFilters
    in_files_only = ("account", "pool")

    journal = Code(_("Journal"))
    at = Moment(_("Time"))
    account = Code(_("Account"), "account_id", "account")
    cause = Status(_("Cause"), CAUSES)
    source = Code(_("No."))
    book = Code(_("Book"))
    value_date = Day(_("Due"))
    pool = Code(_("Pool"))
    asset = Code(_("Asset"))
    amount = Figure(_("Amount"), asset="asset", signed=True)
    reference = Text(_("Reference"))

    def render_source(self, value: int, record: Any) -> str:
        route = _SOURCES.get(record.cause)
        return format_html('<a href="{}">{}</a>', reverse(route, args=[value]), value) if route else str(value)

    def value_source(self, value: int) -> str:
        return str(value)
