"""Stress tests: their list, what each found, and what they are run on."""

from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.rules.figures import format_figure
from clearing.rules.money import round_to
from clearing.rules.roles import Power
from portal.web.tables.columns import Buttons, Code, Figure, Limit, Moment, Text, badge, button, link_button
from portal.web.tables.listing import Table
from risk.models import LiquiditySource, StressResult, StressScenario, StressTest

MOST_MOVES_SHOWN = 4


class Codes(Text):
    def __init__(self, title: object, field: str | None = None) -> None:
        super().__init__(title, field, orderable=False)

    def render(self, value: list[str]) -> str:
        return ", ".join(value)


def _scenario() -> Code:
    return Code(_("Scenario"), orderable=False)


def moves_in_words(moves: dict[str, str], most: int | None = None) -> str:
    """The largest first. A page has room only for the `most` largest, to a tenth."""
    ranked = sorted(((name, Decimal(move)) for name, move in moves.items()), key=lambda each: -abs(each[1]))
    shown = (
        f"{name}\u00a0{format_figure((round_to(move, 1) if most else move).normalize(), signed=True)}%"
        for name, move in ranked[:most]
    )
    return "; ".join(shown) + ("; …" if most and len(ranked) > most else "")


def verdict(test: StressTest) -> tuple[str, str]:
    """Its words, and the value that gives them their tone."""
    if test.status != StressTest.Status.DONE:
        return test.get_status_display(), test.status
    if not test.is_covered:
        return gettext("Not covered"), "failed"
    return (
        (gettext("Short of liquidity"), "held") if test.short_assets else (pgettext("a stress loss", "Covered"), "met")
    )


class StressTests(Table):
    searched = ("number", "started_by")
    in_files_only = ("started_by", "cover_one")

    number = Code(_("No."), route="stress-test")
    at = Moment(_("Time"))
    started_by = Code(_("Started by"))
    groups = Codes(_("The two largest"))
    cover_one = Figure(_("Loss on the largest, RUB"))
    cover_two = Figure(_("Loss on the two largest, RUB"))
    resources = Figure(_("Resources, RUB"))
    breaking_move = Figure(_("Breaking move, %"), signed=True)
    status = Code(_("Status"))

    def render_status(self, record: StressTest) -> str:
        return badge(*verdict(record))

    def value_status(self, record: StressTest) -> str:
        return verdict(record)[0]


class _Settings(Table):
    routes: tuple[str, str]  # that change a row, and remove it

    def render_buttons(self, record: StressScenario | LiquiditySource) -> str:
        if not self.request.caller.may(Power.SET_RISK):
            return ""
        change, remove = (
            reverse(self.routes[0], query={"code": record.code}),
            reverse(self.routes[1], args=[record.code]),
        )
        question = gettext("Remove {code}?").format(code=record.code)
        return format_html(
            "{} {}", link_button(gettext("Change"), change), button(gettext("Remove"), remove, confirm=question)
        )


class Scenarios(_Settings):
    searched = ("code", "name")
    routes = "set-stress-scenario", "remove-stress-scenario"

    code = Code(_("Code"))
    name = Text(_("Name"))
    moves = Text(_("Moves"), orderable=False, empty_values=())
    buttons = Buttons()

    def render_moves(self, record: StressScenario) -> str:
        return moves_in_words(_all_moves(record), MOST_MOVES_SHOWN)

    def value_moves(self, record: StressScenario) -> str:
        return moves_in_words(_all_moves(record))


def _all_moves(scenario: StressScenario) -> dict[str, str]:
    return {str(Asset.Kind(kind).label): move for kind, move in scenario.kind_moves.items()} | dict(scenario.moves)


class Sources(_Settings):
    searched = ("code", "name", "asset__code")
    routes = "set-liquidity-source", "remove-liquidity-source"

    code = Code(_("Code"))
    name = Text(_("Name"))
    amount = Figure(_("Amount"), asset="asset_id")
    asset = Code(_("Asset"), "asset_id")
    buttons = Buttons()


class Outcomes(Table):
    searched = ("scenario_name", "groups")

    rank = Code(_("No."))
    scenario = _scenario()
    moves = Text(_("Moves"), orderable=False)
    groups = Codes(_("The two largest"))
    cover_two = Figure(_("Loss on the two largest, RUB"))

    def render_moves(self, value: dict[str, str]) -> str:
        return moves_in_words(value, MOST_MOVES_SHOWN)

    def value_moves(self, value: dict[str, str]) -> str:
        return moves_in_words(value)


class Groups(Table):
    searched = ("group", "members")

    group = Code(_("Group of affiliates"))
    members = Codes(_("Members"))
    scenario = _scenario()
    loss = Figure(_("Stress loss, RUB"))
    uncovered = Figure(_("Beyond collateral, RUB"))


def _result_url(record: StressResult) -> str:
    return reverse("stress-result", args=[record.pk])


class Results(Table):
    searched = ("member__code",)

    member = Code(_("Member"), "member_id", linkify=_result_url)
    scenario = _scenario()
    loss = Figure(_("Stress loss, RUB"))
    risk = Figure(_("Less market and interest risk"))
    contribution = Figure(_("Less the contribution"))
    required = Figure(_("Left for stress collateral"))


class Liquidity(Table):
    searched = ("asset__code",)

    asset = Code(_("Asset"), "asset_id")
    groups = Codes(_("The two largest"))
    needed = Figure(_("They would not pay"), asset="asset_id")
    sources = Figure(_("Liquidity sources"), asset="asset_id")
    funds = Figure(_("Funds and capital"), asset="asset_id", blank_zero=True)
    drawn = Figure(_("Already drawn"), asset="asset_id", blank_zero=True)
    headroom = Limit(_("Left over"), asset="asset_id", orderable=False)


class BreakingMoves(Table):
    searched = ("asset", "scenario_name")

    scenario = _scenario()
    asset = Code(_("Asset that moves most"))
    move = Figure(_("Move, %"), signed=True)
    multiple = Figure(_("Times the scenario"))
    groups = Codes(_("The two largest"))


class StressedPositions(Table):
    account = Code(_("Account"), route="account")
    asset = Code(_("Asset"))
    worth = Figure(_("Position, RUB"), signed=True)
    move = Figure(_("Move, %"), signed=True)
    loss = Figure(_("Loss, RUB"))


class StressedAccounts(Table):
    account = Code(_("Account"), route="account")
    is_own = Code(_("How it counts"))
    loss = Figure(_("Loss, RUB"))
    risk = Figure(_("Market and interest risk, RUB"))

    def render_is_own(self, value: Any) -> str:
        return gettext("With the other own accounts") if value else gettext("Alone")

    value_is_own = render_is_own
