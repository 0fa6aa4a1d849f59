"""The figures of a disclosure, in their order. A code keeps its meaning from quarter to quarter."""

from enum import StrEnum
from typing import NamedTuple

from clearing.rules.wording import gettext_noop as _


class Unit(StrEnum):
    RUB = "RUB"
    COUNT = "count"
    PER_CENT = "%"


class Item(NamedTuple):
    code: str
    title: str  # marked for translation
    unit: Unit = Unit.RUB
    is_main: bool = False


SECTIONS: dict[str, list[Item]] = {
    _("Default resources at the end of the period"): [
        Item("resources.dedicated", _("The house's capital that is used before other members' contributions")),
        Item("resources.fund", _("Members' contributions to the default fund")),
        Item("resources.additional", _("The house's capital that is used after them")),
        Item("resources.total", _("Prefunded resources that stand against any default"), is_main=True),
        Item("resources.stress", _("Stress collateral, which meets only its own member's loss")),
    ],
    _("Stress tests"): [
        Item("stress.days", _("Days with a stress test"), Unit.COUNT),
        Item("stress.one_mean", _("Largest loss beyond a group's own collateral: mean of the days")),
        Item("stress.one_peak", _("Largest loss beyond a group's own collateral: peak")),
        Item("stress.two_mean", _("Loss from the two largest groups: mean of the days")),
        Item("stress.two_peak", _("Loss from the two largest groups: peak"), is_main=True),
        Item("stress.uncovered", _("Days when the resources did not cover the two largest"), Unit.COUNT, is_main=True),
        Item("stress.illiquid", _("Days when a currency would have been short, had they failed"), Unit.COUNT),
    ],
    _("Collateral at the end of the period, at central rates"): [
        Item("collateral.total", _("Collateral held for members"), is_main=True),
        Item("collateral.roubles", _("of which roubles")),
        Item("collateral.currencies", _("of which other currencies")),
        Item("collateral.metals", _("of which precious metals")),
        Item("collateral.securities", _("of which securities")),
    ],
    _("Risk and margin"): [
        Item("risk.total", _("Market and interest risk charged at the end of the period"), is_main=True),
        Item("risk.own", _("of which on members' own accounts")),
        Item("risk.clients", _("of which on client, trust and segregated accounts")),
        Item("variation.mean", _("Variation margin paid to the house: mean of the days")),
        Item("variation.peak", _("Variation margin paid to the house: peak")),
        Item("calls.count", _("Margin calls made"), Unit.COUNT),
        Item("calls.missed", _("of which not met in time"), Unit.COUNT),
        Item("calls.total", _("Amount of all margin calls")),
        Item("calls.largest", _("Largest margin call")),
    ],
    _("Settlement in sessions"): [
        Item("payments.mean", _("Net rouble obligations of members: mean of the days")),
        Item("payments.peak", _("Net rouble obligations of members: peak")),
        Item("payments.short", _("Times that an account was short on a day"), Unit.COUNT),
    ],
    _("Members' defaults"): [
        Item("defaults.count", _("Defaults declared"), Unit.COUNT, is_main=True),
        Item("defaults.loss", _("Loss put through the waterfall")),
        Item("defaults.defaulters", _("of which met by the defaulters")),
        Item("defaults.house", _("of which met by the house's capital")),
        Item("defaults.survivors", _("of which met by other members")),
        Item("defaults.uncovered", _("of which not covered")),
        Item("defaults.recovered", _("Recovered from defaulters")),
        Item("defaults.ported", _("Clients ported to another member"), Unit.COUNT),
    ],
    _("Members, when the figures were worked out"): [
        Item("members.clearing", _("Clearing members"), Unit.COUNT, is_main=True),
        Item("members.general", _("of which clear for other members (category O)"), Unit.COUNT),
        Item("members.covered", _("of which trade only with full cover (category C)"), Unit.COUNT),
        Item("members.trading", _("Trading members"), Unit.COUNT),
        Item("members.providers", _("Liquidity providers"), Unit.COUNT),
    ],
    _("Share of the five largest members, at the end of the period"): [
        Item("concentration.risk", _("In the risk charged"), Unit.PER_CENT),
        Item("concentration.collateral", _("In collateral"), Unit.PER_CENT),
        Item("concentration.fund", _("In the default fund"), Unit.PER_CENT),
    ],
    _("Trades cleared, each match counted once"): [
        Item("trades.count", _("Number of trades"), Unit.COUNT),
        Item("trades.value", _("Value of trades cleared"), is_main=True),
        Item("trades.spot", _("of which spot")),
        Item("trades.swap", _("of which swaps")),
        Item("trades.swap_contract", _("of which swap contracts")),
        Item("trades.future", _("of which futures")),
        Item("trades.repo", _("of which REPO, by its first leg")),
    ],
}
