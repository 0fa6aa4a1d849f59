"""Opening a daily run, and taking in its results (RM 3.3)."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated

from django.db.models import Q
from pydantic import Field, StringConstraints

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import bad_terms, check_asset, find, not_open
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Day, Number
from clearing.models import Notice
from clearing.models.notices import Topic
from clearing.queries.audit import AUDITS
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.commands.assessments import keep
from risk.commands.proposals import CLAUSE, decide, publish_figures, tell_of_run
from risk.models import DailyRun, Proposal
from risk.models.runs import ERROR_LENGTH
from risk.queries.proposals import Comparison
from risk.queries.run_audit import audit_runs
from risk.queries.runs import computed_assets, due_day, next_mark_to_market, usual_day
from risk.rules.assessment import Assessment

WAKE_TASK = "risk.wake_run"
RUN_PAGE = "/console/runs/{}/"

AUDITS.append(audit_runs)


class _Alone(Command):
    """It takes the whole market, but changes no reference data: no process need read that again."""

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True


class OpenRun(_Alone):
    """The timetable's run for a day."""

    power = Power.AUTOMATE

    date: Day

    def apply(self, books: Books) -> Result:
        if due_day(books.present) != self.date:
            raise not_open(CLAUSE, _("No daily run is due for {date}."), date=self.date.isoformat())
        return _open(books, self.date, (), is_timetabled=True)


class StartRun(_Alone):
    """Calculates these computed assets, or all, outside the timetable. The evening's run is made all the same.

    With no date it is for today, if today has prices; or else for the last day whose calculation time has come.
    """

    power = Power.SET_RISK

    date: Day | None = None
    assets: Annotated[tuple[CodeOf, ...], Field(max_length=10_000)] = ()

    def apply(self, books: Books) -> Result:
        day = self.date or usual_day(books.present)
        if day > books.today or not books.published.is_settlement_day(day):
            message, remedy = _("There can be no run for {date}."), _("Give a Settlement Day that has come.")
            raise Refusal(Code.NO_SETTLEMENT_DAY, CLAUSE, message, remedy, date=day)
        for asset in self.assets:
            check_asset(books, asset)
        if typed := sorted(set(self.assets) - set(computed_assets(self.assets))):
            message, remedy = _("{asset} is not computed."), _("Switch it on in its static parameters.")
            raise bad_terms(CLAUSE, message, remedy, asset=typed[0])
        return _start(books, day, self.assets)


class RepeatRun(_Alone):
    """A new run for the same day: of all that a failed run had, or of the assets that a finished one still holds."""

    power = Power.SET_RISK

    run: Number

    def apply(self, books: Books) -> Result:
        run = find(books, DailyRun, self.run)
        held = list(run.proposal_set.filter(status=Proposal.Status.HELD).values_list("asset", flat=True))
        if run.status != DailyRun.Status.FAILED and not held:
            raise not_open(CLAUSE, _("Run {run} has not failed, and holds no asset."), run=run.number)
        return _start(books, run.date, held or run.assets)


class FinishRun(Command):
    """Carries all that was calculated, so that a replay needs no floating point."""

    power = Power.AUTOMATE
    is_market_wide = True

    run: Number
    assessments: tuple[Assessment, ...]

    def apply(self, books: Books) -> Result:
        run = _ended(books, self.run, DailyRun.Status.DONE)
        proposals = Comparison(books.present, run).proposals(self.assessments)
        run.save()
        keep(books, run.date, self.assessments)
        _supersede(books, run, [each.asset_id for each in proposals])
        clear = [each for each in proposals if each.status == Proposal.Status.WAITING and not each.causes]
        for each in clear:
            each.status, each.decided_at, each.decided_in = Proposal.Status.PUBLISHED, books.now, books.journal
        Proposal.objects.bulk_create(proposals, batch_size=1000)
        held = sum(each.status == Proposal.Status.HELD for each in proposals)
        counts = {"published": len(clear), "waiting": len(proposals) - len(clear) - held, "held": held}
        if len(clear) < len(proposals):
            _ask_for_a_person(books, run, counts)
        return counts | publish_figures(books, clear)


class FailRun(_Alone):
    power = Power.AUTOMATE

    run: Number
    error: Annotated[str, StringConstraints(max_length=ERROR_LENGTH)]

    def apply(self, books: Books) -> None:
        run = _ended(books, self.run, DailyRun.Status.FAILED)
        run.error = self.error
        run.save()
        write(
            books,
            None,
            Topic.NOTICE,
            run.matter,
            _("The daily run for {date} has failed"),
            _("Run {run} has failed, and the parameters stand as they were. Run it again from its page. {error}"),
            page=RUN_PAGE.format(run.number),
            kind=Notice.Kind.FAILURE,
            deadline=next_mark_to_market(books.present),
            date=run.date,
            run=run.number,
            error=run.error,
        )


def _start(books: Books, day: date, assets: Sequence[str]) -> Result:
    """Runs are calculated in turn, so one may queue behind any but its twin or a later day's."""
    in_the_way = Q(date__gt=day) | Q(date=day, assets=sorted(set(assets)))
    if running := DailyRun.objects.filter(in_the_way, status=DailyRun.Status.RUNNING).first():
        message, remedy = _("Run {run} is being calculated."), _("Wait for it.")
        raise Refusal(Code.IN_USE, CLAUSE, message, remedy, run=running.number)
    if not (wanted := computed_assets(assets or None)):
        raise bad_terms(CLAUSE, _("No asset is computed."), _("Switch one on in its static parameters."))
    if later := Proposal.objects.filter(asset__in=wanted, run__date__gt=day).select_related("run").first():
        message, remedy = _("{asset} has had a run for a later day, {date}."), _("Run that day, or a later one.")
        raise bad_terms(CLAUSE, message, remedy, asset=later.asset_id, date=later.run.date)
    return _open(books, day, wanted if assets else (), is_timetabled=False)


def _open(books: Books, day: date, assets: Sequence[str], *, is_timetabled: bool) -> Result:
    run = DailyRun.objects.create(
        number=books.numbers.draw(Series.RUN),
        date=day,
        is_timetabled=is_timetabled,
        assets=list(assets),
        at=books.now,
        started_by=books.caller.login,
        journal=books.journal,
    )
    if not is_timetabled:  # the tick sends that one, once the netting has begun
        books.outbox.wake(WAKE_TASK)
    tell_of_run(books, run)
    return {"run": run.number}


def _ended(books: Books, number: int, status: DailyRun.Status) -> DailyRun:
    run = find(books, DailyRun, number)
    if run.status != DailyRun.Status.RUNNING:
        raise not_open(CLAUSE, _("Run {run} has ended."), run=number)
    run.status, run.finished_at, run.finished_in = status, books.now, books.journal
    tell_of_run(books, run)
    return run


def _supersede(books: Books, run: DailyRun, assets: list[str]) -> None:
    """A run of everything also ends the proposals of assets that are no longer computed, and the word of a failure."""
    older = Proposal.objects.filter(status__in=Proposal.OPEN)
    decide(books, older.filter(asset__in=assets) if run.assets else older, Proposal.Status.SUPERSEDED)
    failed = DailyRun.objects.filter(status=DailyRun.Status.FAILED)
    for each in failed.exclude(assets=[]).filter(assets__contained_by=run.assets) if run.assets else failed:
        close_matter(each.matter)


def _ask_for_a_person(books: Books, run: DailyRun, counts: dict[str, int]) -> None:
    due = next_mark_to_market(books.present)
    write(
        books,
        None,
        Topic.APPROVAL,
        run.matter,
        _("The daily run for {date} needs the risk staff"),
        _(
            "Run {run}. Waiting for approval: {waiting}. Held back: {held}. Published: {published}. "
            "What is not published by {due} is marked to market on its old parameters."
        ),
        page=RUN_PAGE.format(run.number),
        deadline=due,
        date=run.date,
        run=run.number,
        due=due,
        waiting=counts["waiting"],
        held=counts["held"],
        published=counts["published"],
    )
