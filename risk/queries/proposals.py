"""A run's assessments, set against what stands: which may be published automatically, and why the others wait."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from math import prod

from django.db.models import Q

from clearing.models import ParameterSet, Split
from clearing.queries.market import Present, standing_parameters
from clearing.rules.money import ONE, round_to
from clearing.rules.parameters import RiskParameters, check_publishable
from clearing.rules.refusals import Refusal
from risk.models import DailyRun, Override, Proposal
from risk.queries.effects import Exposures, assets_in_use
from risk.queries.runs import EFFECTS, calculation_time, with_force
from risk.queries.static_parameters import static_parameters
from risk.rules.assessment import Assessment, Hold, Proposed
from risk.rules.proposals import as_parameters
from risk.rules.tolerances import Cause, are_limits_far, beyond_tolerance, change

CHANGE_PLACES = 4


class Comparison:
    """It reads a fixed number of times, however many assets there are, and saves nothing."""

    def __init__(self, present: Present, run: DailyRun) -> None:
        self._present, self._run = present, run
        self._static = static_parameters()
        standing = standing_parameters().only("asset", "journal", "price_date", "origin", "published_at")
        self._standing = {each.asset_id: each for each in standing}
        self._in_use = assets_in_use(present)
        overrides = with_force(Override.objects.all()).filter(Q(is_in_force=True) | Q(status=Override.Status.WAITING))
        self._overridden = set(overrides.values_list("asset", flat=True))
        self._splits: defaultdict[str, dict[date, Decimal]] = defaultdict(dict)
        for each in Split.objects.filter(date__lte=run.date):
            self._splits[each.asset_id][each.date] = each.ratio
        self._parameters: dict[str, RiskParameters] = {}

    def proposals(self, assessments: Sequence[Assessment]) -> list[Proposal]:
        """Each is held or waiting; one that waits for no cause may be published. The run gets its `effects`."""
        found = [self._proposal(each) for each in assessments if self._is_wanted(each)]
        exposures = Exposures(self._present)
        self._run.effects = EFFECTS.dump_python(exposures.under(self._parameters.values()), mode="json")
        clear = {each.asset_id: each for each in found if each.figures and not each.causes}
        # Leaving out one asset may take a hedge from another account, so the rest are tried again.
        while hurting := self._hurting(exposures, clear):
            for asset in hurting:
                clear.pop(asset).causes.append(Cause.NEGATIVE_LIMIT)
        return found

    def _is_wanted(self, assessment: Assessment) -> bool:
        """A repaid bond that no one holds would otherwise call for a person every evening."""
        is_repaid = assessment.hold is not None and assessment.hold.code == "matured"
        return self._static[assessment.asset].is_computed and (not is_repaid or assessment.asset in self._in_use)

    def _hurting(self, exposures: Exposures, clear: Mapping[str, Proposal]) -> set[str]:
        effects = exposures.under(self._parameters[asset] for asset in clear)
        exposed = {asset for each in effects if each.goes_negative for asset in exposures.assets_of(each.account)}
        return exposed & clear.keys()

    def _proposal(self, assessment: Assessment) -> Proposal:
        asset, proposed, standing = assessment.asset, assessment.proposed, self._standing.get(assessment.asset)
        proposal = Proposal(run=self._run, asset_id=asset, status=Proposal.Status.HELD, workings=assessment.workings)
        proposal.compared_with = standing.journal if standing else None
        if hold := assessment.hold or (proposed and _unpublishable(as_parameters(asset, proposed))):
            proposal.hold = hold.model_dump(mode="json")
        elif proposed:
            self._parameters[asset] = as_parameters(asset, proposed)
            proposal.status, proposal.figures = Proposal.Status.WAITING, proposed.model_dump(mode="json")
            proposal.proposed, proposal.price, proposal.s1 = proposed, proposed.price, proposed.rates[0]
            proposal.causes = [
                *([] if self._static[asset].auto_publish else [Cause.SWITCHED_OFF]),
                *(self._compare(proposal, proposed, standing) if standing else [Cause.FIRST]),
                *([Cause.OVERRIDE] if asset in self._overridden else []),
            ]
        return proposal

    def _compare(self, proposal: Proposal, proposed: Proposed, standing: ParameterSet) -> list[Cause]:
        asset = proposal.asset_id
        old, new = self._present.published.risk(asset), self._parameters[asset]
        ratios = [ratio for day, ratio in self._splits[asset].items() if day > standing.price_date]
        proposal.split = prod(ratios, start=ONE) if ratios else None
        moved = change(old, new, proposal.split or ONE)
        proposal.price_change, proposal.rate_change, proposal.band_change, proposal.carry_change = (
            round_to(each, CHANGE_PLACES) for each in moved
        )
        others = {
            Cause.CONCENTRATION: are_limits_far(old, new, proposal.split or ONE),
            Cause.OLDER_PRICE: proposed.price_date < standing.price_date,
            # The ledger still counts the old shares, which the new price would undervalue.
            Cause.SPLIT: bool(ratios) and asset in self._in_use,
            Cause.WIDENED: self._is_widened_since(standing, proposed.price_date),
            Cause.NEWER: standing.journal > self._run.journal,
        }
        return beyond_tolerance(moved, self._static[asset]) + [cause for cause, holds in others.items() if holds]

    def _is_widened_since(self, standing: ParameterSet, price_date: date) -> bool:
        """Prices from before a widening know nothing of the move that it answered."""
        return standing.origin == ParameterSet.Origin.WIDENED and (
            price_date <= standing.price_date or calculation_time(self._present, price_date) <= standing.published_at
        )


def _unpublishable(parameters: RiskParameters) -> Hold | None:
    try:
        check_publishable(parameters)
    except Refusal:
        return Hold(code="unpublishable")
    return None
