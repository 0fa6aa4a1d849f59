"""Approving and rejecting what a daily run proposes."""

from collections.abc import Collection, Sequence
from typing import Annotated

from django.db.models import QuerySet
from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.letters import close_matter
from clearing.commands.lookups import find, not_open
from clearing.commands.parameters import publish
from clearing.commands.path.terms import CodeOf, FullName, Number
from clearing.models import ParameterSet, Stream
from clearing.queries import changes
from clearing.rules.money import as_text
from clearing.rules.phrases import Listed
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.models import DailyRun, Override, Proposal
from risk.queries.runs import republished

CLAUSE = "RM 3.3"
MOST_NAMED = 10

Selection = Annotated[tuple[CodeOf, ...], Field(min_length=1, max_length=10_000)] | None
AsOf = Annotated[
    int | None,
    Field(ge=0, lt=2**63, description="The `as_of` of the effect on limits that you have seen."),
]


class ApproveProposals(Command):
    """Publishes these waiting proposals of a run, or all of them, at one moment.

    It is refused if one of their assets has had other parameters published since the run, or since `as_of`.
    """

    power = Power.SET_RISK
    is_market_wide = True

    run: Number
    assets: Selection = None
    as_of: AsOf = None

    def apply(self, books: Books) -> Result:
        run = find(books, DailyRun, self.run)
        chosen = _chosen(run, self.assets, [Proposal.Status.WAITING])
        proposals = list(chosen.only("run", "asset", "figures"))
        check_seen([each.asset_id for each in proposals], max(run.finished_in or 0, self.as_of or 0))
        decide(books, chosen, Proposal.Status.PUBLISHED, by=books.caller.login)
        tell_of_run(books, run)
        return {"published": len(proposals), **publish_figures(books, proposals)}


class RejectProposals(Command):
    """These assets, or all that wait, keep their standing parameters. Naming a held one takes note of its hold."""

    power = Power.SET_RISK

    run: Number
    assets: Selection = None
    reason: FullName

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def apply(self, books: Books) -> Result:
        run = find(books, DailyRun, self.run)
        chosen = _chosen(run, self.assets, Proposal.OPEN if self.assets else [Proposal.Status.WAITING])
        tell_of_run(books, run)
        return {"rejected": decide(books, chosen, Proposal.Status.REJECTED, by=books.caller.login, reason=self.reason)}


def decide(
    books: Books, proposals: QuerySet[Proposal], status: Proposal.Status, *, by: str = "", reason: str = ""
) -> int:
    """Once nothing of a run is open, no one is reminded of it."""
    runs = list(proposals.order_by().values_list("run", flat=True).distinct())
    count = proposals.update(
        status=status, decided_at=books.now, decided_by=by, decided_in=books.journal, reason=reason
    )
    for run in DailyRun.objects.filter(number__in=runs).exclude(proposal__status__in=Proposal.OPEN).only("number"):
        close_matter(run.matter)
    return count


def check_seen(assets: Collection[str], as_of: int) -> None:
    if newer := republished(assets, as_of):
        named = Listed([*newer[:MOST_NAMED], *(["…"] if len(newer) > MOST_NAMED else [])])
        message = _("Newer parameters have been published meanwhile for {assets}.")
        remedy = _("Look at the change again, and approve it then if it should replace them.")
        raise Refusal(Code.IN_USE, CLAUSE, message, remedy, assets=named)


def publish_figures(books: Books, decided: Sequence[Proposal | Override]) -> Result:
    return publish(books, [_as_row(books, each) for each in decided]) if decided else {"warned": [], "cancelled": 0}


def tell_of_run(books: Books, run: DailyRun) -> None:
    books.outbox.tell(Stream.OPERATOR, changes.mention("run", run.number))


def _chosen(run: DailyRun, assets: Sequence[str] | None, statuses: Sequence[str]) -> QuerySet[Proposal]:
    chosen = run.proposal_set.filter(status__in=statuses)
    if assets is None:
        if not chosen.exists():
            raise not_open(CLAUSE, _("Nothing of run {run} is waiting."), run=run.number)
        return chosen
    chosen = chosen.filter(asset__in=assets)
    if gone := sorted(set(assets) - set(chosen.values_list("asset", flat=True))):
        message, remedy = _("Run {run} has no waiting proposal for {asset}."), _("Leave that asset out.")
        raise Refusal(Code.NOT_OPEN, CLAUSE, message, remedy, run=run.number, asset=gone[0])
    return chosen


def _as_row(books: Books, decided: Proposal | Override) -> ParameterSet:
    proposed, origin = decided.proposed, ParameterSet.Origin
    figures = (*proposed.rates, *proposed.limits, *proposed.band)
    carry, repo_band = (
        [{name: each if name == "days" else as_text(each) for name, each in term._asdict().items()} for term in terms]
        for terms in (proposed.carry, proposed.repo_band)
    )
    return ParameterSet(
        asset_id=decided.asset_id,
        journal=books.journal,
        published_at=books.now,
        origin=origin.OVERRIDDEN if isinstance(decided, Override) else origin.COMPUTED,
        carry=carry,
        repo_band=repo_band,
        **proposed.model_dump(include={"price", "price_date", "places", "repo_discount", "rollover_rate"}),
        **dict(zip(("s1", "s2", "s3", "lk1", "lk2", "band_low", "band_high"), figures, strict=True)),
    )
