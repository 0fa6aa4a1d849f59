"""Importing market data from the command line, and what is said of it."""

from collections import Counter
from collections.abc import Sequence

from django.core.management.base import CommandError

from clearing.commands import submit
from clearing.queries.market import present
from clearing.rules.money import as_text
from risk.commands.prices import ImportPrices
from risk.models import PriceFlag
from risk.models.flags import FLAG_KINDS
from risk.queries.flags import foreseen_flags
from risk.queries.price_plans import SECTIONS, AssetPlan, Outcome

MOST_LINES, MOST_FLAGS = 40, 20


def run_import(command: ImportPrices) -> list[str]:
    """The lines for standard error. A refusal is raised as a `CommandError`."""
    now = present()
    plan = command.plan(now.valuation)
    flags = foreseen_flags(plan.taken, now.today)
    answer = submit(command)
    if answer.refusal:
        raise CommandError(str(answer.refusal))
    result = answer.result
    lines = _price_lines([each._replace(outcome=Outcome(result["assets"][each.asset])) for each in plan.priced])
    if result["listed"]:
        lines.append(f"Securities listed as assets: {result['listed']}.")
    lines += [
        f"{SECTIONS[name]}: {len(records)}, of which new or changed: {result['changed'][name]}."
        for name, records in plan.taken.sections.items()
    ]
    left_out = plan.left_out_as()
    not_listed = left_out.pop(Outcome.NOT_LISTED, [])
    lines += [f"{', '.join(assets)}. {outcome.label}." for outcome, assets in left_out.items()]
    if command.prices:
        lines.append(f"Prices stored: {result['stored']}. Assets not listed: {len(not_listed)}.")
    elif not_listed:
        lines.append(f"Assets not listed: {len(not_listed)}.")
    if result["warned"]:
        lines.append(
            f"Negative planned limits: {', '.join(result['warned'])}. Offers cancelled: {result['cancelled']}."
        )
    return [*lines, *flag_lines(flags)]


def flag_lines(flags: Sequence[PriceFlag]) -> list[str]:
    """Of each kind, the first few are named and the rest counted."""
    lines = []
    for kind, label in FLAG_KINDS.items():
        found = [each for each in flags if each.kind == kind]
        lines += [f"Flag: {each.asset_id}, {each.date}. {label}. {each.in_words}" for each in found[:MOST_FLAGS]]
        if more := len(found[MOST_FLAGS:]):
            lines.append(f"More flags of this kind: {more}.")
    return lines


def _price_lines(plans: Sequence[AssetPlan]) -> list[str]:
    """A whole market's are counted, but what was published is always named."""
    named = [each for each in plans if len(plans) <= MOST_LINES or each.outcome == Outcome.PUBLISHED]
    counted = Counter(each.outcome for each in plans) - Counter(each.outcome for each in named)
    return [
        *(
            f"{each.asset}: {as_text(each.price)} {'%' if each.is_per_cent else 'RUB'} of {each.date}. "
            f"{each.outcome.label}."
            for each in named
        ),
        *(f"Assets: {count}. {outcome.label}." for outcome, count in counted.items()),
    ]
