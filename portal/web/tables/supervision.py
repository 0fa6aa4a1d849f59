"""The exchange's settings and what it watches, as its staff and a member's administrator see them."""

from typing import Any

from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import ShortLimit
from clearing.models.labels import SECTIONS
from clearing.rules.figures import format_figure
from clearing.rules.roles import Power
from exchange.models import Board, Pace, PriceAlert, Sponsorship, VenueAccess
from exchange.queries.market_making import MakersDay
from portal.rights_wording import in_words
from portal.web.tables.columns import (
    Buttons,
    Code,
    Day,
    Figure,
    Moment,
    Price,
    Status,
    Text,
    button,
    link_button,
    side_by_side,
)
from portal.web.tables.listing import Table

PROBLEMS = {
    "not_reported": _("never reported"),
    "not_listed": _("reported, but not listed"),
    "listed_twice": _("listed twice"),
    "differs": _("its terms differ"),
    "cancelled": _("cancelled by the clearing house"),
}
MOST_BREAKS_SHOWN = 10


class Listed(Text):
    def __init__(self, title: object) -> None:
        super().__init__(title, orderable=False)

    def render(self, value: list[str]) -> str:
        return ", ".join(value)


class Clock(Code):
    def render(self, value: object) -> str:
        return f"{value:%H:%M}"


class Boards(Table):
    code = Code(_("Board"))
    name = Text(_("Name"))
    morning_from = Clock(_("Morning session from"))
    main_from = Clock(_("Main session from"))
    main_until = Clock(_("Until"))
    evening_until = Clock(_("Evening session until"))
    instruments = Listed(_("Instruments"))
    buttons = Buttons()

    def render_buttons(self, record: Board) -> str:
        if not self.request.caller.may(Power.OPERATE):
            return ""
        remove = "" if record._state.adding else button(gettext("Remove"), reverse("remove-board", args=[record.code]))
        return side_by_side(link_button(gettext("Change"), reverse("set-board"), code=record.code), remove)


class Halts(Table):
    code = Code(_("Instrument"), route="book")
    halt_reason = Text(_("Reason"))
    halted_until = Moment(_("Until"), time_only=True)
    buttons = Buttons()

    def render_buttons(self, record: Any) -> str:
        may = self.request.caller.may(Power.OPERATE)
        return button(gettext("Resume"), reverse("resume-trading", args=[record.code])) if may else ""


class Suspended(Table):
    login_id = Code(_("Login"))
    suspended_at = Moment(_("Time"), time_only=True)
    is_repeated = Status(_("Until"), {False: _("The exchange lifts it"), True: _("The day ends")})
    buttons = Buttons()

    def render_buttons(self, record: Pace) -> str:
        may = self.request.caller.may(Power.OPERATE)
        return button(gettext("Lift"), reverse("lift-throttle"), username=record.login_id) if may else ""


class Makers(Table):
    for_house_only = ("member",)

    member = Code(_("Member"))
    instrument = Code(_("Instrument"), route="book")
    spread = Figure(_("Widest spread, %"))
    lots = Figure(_("Lots on each side"), places=0)
    minutes = Figure(_("Minutes a day"), places=0)
    minutes_quoted = Figure(_("Minutes quoted"), places=0)
    sufficient_lots = Figure(_("Sufficient volume, lots"), places=0)
    lots_traded = Figure(_("Lots traded"), places=0)
    is_met = Status(_("Status"), {True: _("Met"), False: _("Not met")})
    buttons = Buttons()

    def render_buttons(self, record: MakersDay) -> str:
        if not self.request.caller.may(Power.OPERATE):
            return ""
        key = {"member": record.member, "instrument": record.instrument}
        change = link_button(gettext("Change"), reverse("set-market-maker"), **key)
        return side_by_side(
            change, button(gettext("Remove"), reverse("remove-market-maker"), "", include="", confirm="", **key)
        )


class PriceAlerts(Table):
    searched = ("trade", "instrument__code", "taker__code", "maker__code")
    in_files_only = ("closed_at", "closed_by")

    trade = Code(_("Trade"), route="trade")
    at = Moment(_("Time"), time_only=True)
    instrument = Code(_("Instrument"), "instrument_id", "book")
    taker = Code(_("Taker"), "taker_id")
    maker = Code(_("Maker"), "maker_id")
    price = Price(_("Price"))
    average = Price(_("Weighted average"))
    deviation = Figure(_("Deviation, %"))
    finding = Text(_("Finding"))
    closed_at = Moment(_("Ended"))
    closed_by = Code(_("By"))
    buttons = Buttons()

    def render_buttons(self, record: PriceAlert) -> str:
        may = self.request.caller.may(Power.OPERATE) and not record.closed_at
        return (
            link_button(gettext("Record a finding"), reverse("close-price-alert", args=[record.trade])) if may else ""
        )


class Sponsorships(Table):
    searched = ("code", "member__code")
    for_house_only = ("member",)

    member = Code(_("Member"), "member_id")
    code = Code(_("Code"))
    logins = Listed(_("Logins"))
    limits = Text(_("Limits"), "code", orderable=False)
    buttons = Buttons()

    def render_limits(self, record: Sponsorship) -> str:
        words = []
        for name in Sponsorship.TERMS[2:]:
            if (value := getattr(record, name)) not in (None, []):
                shown = in_words(name, value) if isinstance(value, list) else format_figure(value)
                words.append(f"{capfirst(getattr(Sponsorship, name).field.verbose_name)}: {shown}")
        return "; ".join(words)

    def render_buttons(self, record: Sponsorship) -> str:
        if self.request.caller.is_house or not self.request.caller.may(Power.SET_RIGHTS):
            return ""
        question = gettext("Its logins will deal without these limits. Remove them?")
        remove = button(gettext("Remove"), reverse("remove-sponsored-access"), confirm=question, code=record.code)
        return side_by_side(link_button(gettext("Change"), reverse("set-sponsored-access"), code=record.code), remove)


class ShortLimits(Table):
    searched = ("trade_account__code", "asset__code")

    trade_account = Code(_("Trade account"), "trade_account_id")
    asset = Code(_("Security"), "asset_id")
    quantity = Figure(_("May be short of"), places=0)
    is_by_house = Status(_("Set by"), {True: _("Clearing house"), False: _("Member")})
    buttons = Buttons()

    def render_buttons(self, record: ShortLimit) -> str:
        if not (self.request.caller.may(Power.SET_FLAGS) and record.is_by_house == self.request.caller.is_house):
            return ""
        return link_button(
            gettext("Change"), reverse("set-short-limit"), trade_account=record.trade_account_id, asset=record.asset_id
        )


class KeptAccounts(Table):
    searched = ("code", "name")

    code = Code(_("Account"), route="account")
    name = Text(_("Name"))
    section = Status(_("Kept for"), SECTIONS)


class Venues(Table):
    code = Code(_("Outside exchange"))
    name = Text(_("Name"))
    buttons = Buttons()

    def render_buttons(self, record: Any) -> str:
        if not self.request.caller.may(Power.OPERATE):
            return ""
        return link_button(gettext("Add a login"), reverse("admin:clearing_login_add"), member=record.code)


class VenueAccesses(Table):
    searched = ("venue__code", "trade_account__code")

    venue = Code(_("Outside exchange"), "venue_id")
    trade_account = Code(_("Trade account"), "trade_account_id")
    buttons = Buttons()

    def render_buttons(self, record: VenueAccess) -> str:
        if not self.request.caller.may(Power.KEEP_ACCOUNTS):
            return ""
        question = gettext("Its open orders on that account will be cancelled. Revoke it?")
        return button(
            gettext("Revoke"),
            reverse("revoke-venue"),
            confirm=question,
            venue=record.venue_id,
            trade_account=record.trade_account_id,
        )


class VenueReconciliations(Table):
    searched = ("venue__code",)

    at = Moment(_("Time"))
    venue = Code(_("Outside exchange"), "venue_id")
    date = Day(_("Date"))
    agreed = Figure(_("Trades agreed"), places=0)
    breaks = Text(_("Differences"), orderable=False)

    def render_breaks(self, value: list[dict[str, str]]) -> str:
        return self.value_breaks(value[:MOST_BREAKS_SHOWN]) + "…" * (len(value) > MOST_BREAKS_SHOWN)

    def value_breaks(self, value: list[dict[str, str]]) -> str:
        return "; ".join(f"{each['own_id']}: {PROBLEMS[each['problem']]}" for each in value)
