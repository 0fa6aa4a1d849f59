"""Opening a stress test, and taking in what it found (CR 7.3; house rules 9)."""

from typing import Annotated, Any

from pydantic import StringConstraints

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.fund_calls import require_stress_collateral
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import find, not_open
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import Number
from clearing.models import Fund, Notice, Stream
from clearing.models.notices import Topic
from clearing.queries import changes
from clearing.rules.money import as_text
from clearing.rules.phrases import Value
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.models import BreakingMove, GroupResult, LiquidityResult, StressOutcome, StressResult, StressTest
from risk.models.runs import ERROR_LENGTH
from risk.queries.stress import WORKINGS, is_test_due, running_test
from risk.rules.stress_findings import Findings
from risk.rules.stress_losses import NOTHING
from risk.rules.stress_scenarios import Label

WAKE_TASK = "risk.wake_stress_test"
CLAUSE = "House rules 9"
PAGE = "/stress-tests/{}/"
# Each test's word on these replaces the last one's.
FAILURE, COVER, LIQUIDITY = "stress failure", "stress cover", "stress liquidity"


class _Alone(Command):
    """It takes the whole market, but changes no reference data."""

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True


class OpenStressTest(_Alone):
    """The timetable's test for today."""

    power = Power.AUTOMATE

    def apply(self, books: Books) -> Result:
        if not is_test_due(books.present):
            raise not_open(CLAUSE, _("No stress test is due."))
        return _open(books, is_timetabled=True)


class RunStressTest(_Alone):
    """Tests the positions as they stand, outside the timetable. Like the day's test, it sets stress collateral."""

    power = Power.SET_RISK

    def apply(self, books: Books) -> Result:
        if running := running_test():
            message, remedy = _("Stress test {test} is being calculated."), _("Wait for it.")
            raise Refusal(Code.IN_USE, CLAUSE, message, remedy, test=running.number)
        return _open(books, is_timetabled=False)


class FinishStressTest(_Alone):
    """Carries all that was found, so that a replay calculates nothing."""

    power = Power.AUTOMATE

    test: Number
    findings: Findings

    def apply(self, books: Books) -> Result:
        test, found = _ended(books, self.test, StressTest.Status.DONE), self.findings
        worst = found.outcomes[0]
        test.origin, test.scenario_name, test.since, test.until = worst.label
        test.cover_two, test.groups, test.resources = worst.cover_two, worst.groups, found.resources
        test.cover_one = max((each.uncovered for each in found.groups), default=NOTHING)
        test.breaking_move = found.breaks[0].move if found.breaks else None
        test.unmoved = found.unmoved
        test.short_assets = [each.asset_id for each in _keep_liquidity(test, found) if each.headroom < 0]
        test.save()
        bound = _bound_members(books)
        _keep_scenarios(test, found)
        _keep_members(books, test, found, bound)
        required = {each.member: each.required for each in found.members if each.member in bound}
        calls = require_stress_collateral(books, required)
        _warn(books, test, found)
        return {"is_covered": test.is_covered, "calls": len(calls)}


class FailStressTest(_Alone):
    power = Power.AUTOMATE

    test: Number
    error: Annotated[str, StringConstraints(max_length=ERROR_LENGTH)]

    def apply(self, books: Books) -> None:
        test = _ended(books, self.test, StressTest.Status.FAILED)
        test.error = self.error
        test.save()
        subject = _("Stress test {test} has failed")
        body = _("Stress collateral stands as it was. Run another test. {error}")
        _write(books, test, FAILURE, subject, body, error=self.error)


def _open(books: Books, *, is_timetabled: bool) -> Result:
    test = StressTest.objects.create(
        number=books.numbers.draw(Series.STRESS_TEST),
        date=books.today,
        at=books.now,
        is_timetabled=is_timetabled,
        started_by=books.caller.login,
    )
    books.outbox.wake(WAKE_TASK)
    books.outbox.tell(Stream.OPERATOR, changes.mention("stress_test", test.number))
    return {"test": test.number}


def _ended(books: Books, number: int, status: StressTest.Status) -> StressTest:
    test = find(books, StressTest, number)
    if test.status != StressTest.Status.RUNNING:
        raise not_open(CLAUSE, _("Stress test {test} has ended."), test=number)
    test.status = status
    close_matter(FAILURE)
    books.outbox.tell(Stream.OPERATOR, changes.mention("stress_test", number))
    return test


def _bound_members(books: Books) -> set[str]:
    """A defaulter's requirement is left as it is: its positions are the house's to close."""
    funds = Fund.objects.filter(kind=Fund.Kind.DEFAULT_FUND, required__gt=0).values_list("member", flat=True)
    return {code for code in funds if not books.members[code].is_defaulted}


def _under(test: StressTest, label: Label) -> dict[str, Any]:
    return {
        "test": test,
        "origin": label.origin,
        "scenario_name": label.name,
        "since": label.since,
        "until": label.until,
    }


def _keep_liquidity(test: StressTest, found: Findings) -> list[LiquidityResult]:
    rows = [
        LiquidityResult(
            test=test, asset_id=asset, groups=groups, needed=needed, sources=lines, funds=funds, drawn=drawn
        )
        for asset, groups, needed, lines, funds, drawn in found.liquidity
    ]
    return LiquidityResult.objects.bulk_create(rows)


def _keep_scenarios(test: StressTest, found: Findings) -> None:
    StressOutcome.objects.bulk_create(
        StressOutcome(
            **_under(test, each.label),
            rank=rank,
            moves={asset: as_text(move) for asset, move in each.moves.items()},
            groups=each.groups,
            cover_two=each.cover_two,
        )
        for rank, each in enumerate(found.outcomes, 1)
    )
    BreakingMove.objects.bulk_create(
        BreakingMove(**_under(test, label), asset=asset, move=move, multiple=multiple, groups=groups)
        for label, asset, move, multiple, groups in found.breaks
    )


def _keep_members(books: Books, test: StressTest, found: Findings, bound: set[str]) -> None:
    StressResult.objects.bulk_create(
        StressResult(
            **_under(test, each.label),
            date=test.date,
            member_id=each.member,
            loss=each.loss,
            risk=each.risk,
            contribution=each.contribution,
            required=each.required if each.member in bound else None,
            uncovered=each.uncovered,
            workings=WORKINGS.dump_python(each.accounts, mode="json"),
        )
        for each in found.members
    )
    GroupResult.objects.bulk_create(
        GroupResult(**_under(test, label), group=group, members=members, loss=loss, uncovered=uncovered)
        for group, members, label, loss, uncovered in found.groups
    )
    for each in found.members:
        books.outbox.tell_members(changes.mention("stress_result", test.number), each.member)


def _warn(books: Books, test: StressTest, found: Findings) -> None:
    close_matter(COVER)
    close_matter(LIQUIDITY)
    if not test.is_covered:
        subject = _("The resources do not cover the two largest")
        body = _(
            "In stress test {test}, the failure of {groups} would cost {cost} RUB, and the resources are {resources} "
            "RUB. Raise contributions or capital, or have those members add collateral."
        )
        groups, worst = ", ".join(test.groups), found.outcomes[0]
        _write(books, test, COVER, subject, body, groups=groups, cost=worst.cover_two, resources=found.resources)
    if test.short_assets:
        subject = _("The house could be short of {assets}")
        body = _(
            "In stress test {test}, its liquidity sources would not pay in place of the two largest. Arrange more."
        )
        _write(books, test, LIQUIDITY, subject, body, assets=", ".join(test.short_assets))


def _write(books: Books, test: StressTest, matter: str, subject: str, body: str, **values: Value) -> None:
    kind = Notice.Kind.FAILURE if matter == FAILURE else None
    page, named = PAGE.format(test.number), dict[str, Any](values, test=test.number)
    write(books, None, Topic.NOTICE, matter, subject, body, page=page, kind=kind, **named)
