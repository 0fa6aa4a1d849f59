"""A short run passes, reaches every command, and is the same each time."""

import pytest
from django.core.management import CommandError, call_command

from clearing import reactions
from clearing.commands import COMMANDS, Request
from clearing.models import JournalEntry, Member, Trade
from clearing.rules.roles import SYSTEM
from portal.scratch import scratch_database
from portal.simulation import cast
from portal.simulation.days import Run
from portal.simulation.moves import EXEMPT, MOVES, REACHED


def test_every_command_is_a_move_or_is_reached_or_is_exempt():
    assert sorted([*MOVES, *REACHED, *EXEMPT]) == sorted(COMMANDS)


def test_what_follows_a_move_is_a_move():
    following = {verb for move in MOVES.values() for each in move.then for verb in each.split("|")}
    assert (
        following | {move.undo for move in MOVES.values() if move.undo and isinstance(move.undo, str)} <= MOVES.keys()
    )


def test_a_short_run_passes_and_every_command_is_sent(database):
    """A round of the deck takes days, so the moves that the day left out are played after it."""
    run = Run(1, steps_a_day=60)
    with reactions.offline():
        run.open()
        run.live()
        for verb in [verb for verb in MOVES if not run.stepper.sent[verb]]:
            run.move(verb)
        run.close()
    assert sorted(COMMANDS.keys() - run.stepper.sent.keys()) == sorted(EXEMPT)
    assert run.stepper.sent.total() > run.stepper.succeeded.total() > run.stepper.sent.total() / 2
    assert Trade.objects.exists()


def test_the_same_seed_gives_the_same_journal(django_db_blocker):
    def journal_of(seed):
        with django_db_blocker.unblock(), scratch_database(), reactions.offline():
            (run := Run(seed)).open()
            for _ in range(25):
                run.step()
        return run.stepper.digest.digest()

    assert journal_of(2) == journal_of(2)


def test_a_weak_member_joins_though_the_fund_refuses_its_contribution(database):
    run = Run(1, steps_a_day=0)
    with reactions.offline():
        run.open()
        run.stepper.send(Request(cast.command("set_fund_terms", least_contribution=10**9), SYSTEM, "dearer"))
        run.live()
    assert Member.objects.filter(code__startswith=cast.WEAK).exists()
    assert JournalEntry.objects.filter(command="set_contribution", outcome="refused").exists()


def test_a_run_needs_a_day():
    with pytest.raises(CommandError, match="'0' is not a whole number above zero"):
        call_command("simulate", "--days", "0")
