"""Spread groups: assets whose opposite positions partly hedge each other (house rules 5)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.money import PER_CENT, RUB, ZERO
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

MAXIMUM_RATE = Decimal(40)


@dataclass(frozen=True)
class SpreadGroup:
    code: str
    rate: Decimal
    parts: tuple[str, ...]  # assets, and groups inside this one


class Sides(NamedTuple):
    """The market risk of long and of short positions."""

    long: Decimal = ZERO
    short: Decimal = ZERO


class Discount(NamedTuple):
    group: str
    rate: Decimal
    long: Decimal
    short: Decimal
    amount: Decimal


def discounts(groups: Mapping[str, SpreadGroup], risks: Mapping[str, Sides]) -> list[Discount]:
    """rate × 2 × min(long, short) for each group; what is not matched passes to its parent."""
    found: list[Discount] = []

    def unmatched(code: str) -> Sides:
        if (group := groups.get(code)) is None:
            return risks.get(code, Sides())
        long = short = ZERO
        for sides in map(unmatched, group.parts):
            long += sides.long
            short += sides.short
        if matched := min(long, short):
            found.append(Discount(code, group.rate, long, short, group.rate * PER_CENT * 2 * matched))
        return Sides(long - matched, short - matched)

    inner = {part for group in groups.values() for part in group.parts}
    for code in sorted(groups.keys() - inner):
        unmatched(code)
    return found


def check_groups(groups: Mapping[str, SpreadGroup], assets: Collection[str]) -> None:
    """The groups must form a forest over the assets, with rates that never rise towards a root."""

    def refuse(message: str, remedy: str, **values: str | Decimal) -> Refusal:
        return Refusal(Code.BAD_TERMS, "House rules 5", message, remedy, **values)

    parents: dict[str, str] = {}
    for group in groups.values():
        if group.code == RUB or group.code in assets:
            raise refuse(_("{group} is the code of an asset."), _("Choose another code."), group=group.code)
        if not 0 <= group.rate <= MAXIMUM_RATE:
            raise refuse(_("The rate of {group} is out of range."), _("Give 0 to 40."), group=group.code)
        for part in group.parts:
            names = {"group": group.code, "part": part}
            if part not in assets and part not in groups:
                remedy = _("List assets other than RUB, or existing groups.")
                raise refuse(_("{part} cannot be a part of {group}."), remedy, **names)
            if part in parents:
                message = _("{part} would be in both {other} and {group}.")
                raise refuse(message, _("Keep it in one group."), other=parents[part], **names)
            if part in groups and groups[part].rate < group.rate:
                message = _("The rate of {group} is above that of {part}, which is inside it.")
                raise refuse(message, _("Give the outer group the lower rate."), **names)
            parents[part] = group.code
    for code in groups:
        ancestor = code
        for _step in groups:
            if (ancestor := parents.get(ancestor, "")) == code:
                raise refuse(_("{group} would be inside itself."), _("Take it out of its parts."), group=code)
