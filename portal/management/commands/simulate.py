import textwrap
from argparse import ArgumentTypeError
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from clearing.commands import COMMANDS
from portal.scratch import ScratchError, scratch_database
from portal.simulation.days import STEPS_A_DAY, Run
from portal.simulation.moves import EXEMPT

FAILED, UNABLE = 1, 2


class Command(BaseCommand):
    help = "Runs a seeded random market on a scratch database. If a check fails, it writes a scenario and exits 1."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--seed", type=int, default=1, metavar="N", help="default: %(default)s")
        parser.add_argument("--days", type=_count, default=5, metavar="D", help="calendar days; default: %(default)s")
        parser.add_argument(
            "--steps", type=_count, default=STEPS_A_DAY, metavar="S", help="a day; default: %(default)s"
        )
        parser.add_argument("--no-replay", action="store_true", help="leave out the replay at the end")
        parser.add_argument("--out", type=Path, metavar="FILE", help="for a failure; default: simulation-N.yaml")

    def handle(self, *args: Any, **options: Any) -> None:
        seed, days, steps = options["seed"], options["days"], options["steps"]
        try:
            with scratch_database():
                run = Run(seed, steps)
                breach = run.play(days, replays=not options["no_replay"])
                scenario = run.script.text(breach) if breach else ""
        except ScratchError as error:
            raise CommandError(error, returncode=UNABLE) from None
        named = f"--seed {seed} --days {days} --steps {steps}" + " --no-replay" * options["no_replay"]
        if breach:
            self.stdout.write(f"{breach}\nFAILED: {named}")
            self._save(scenario, options["out"] or Path(f"simulation-{seed}.yaml"))
            raise SystemExit(FAILED)
        sent, succeeded = run.stepper.sent, run.stepper.succeeded
        self._list("Never sent", COMMANDS.keys() - sent.keys() - EXEMPT.keys())
        self._list("Never succeeded", (verb for verb in sent if not succeeded[verb]))
        refused, digest = sent.total() - succeeded.total(), run.stepper.digest.hexdigest()[:12]
        self.stdout.write(f"passed: {named} ({sent.total()} commands, {refused} refused; journal {digest})")

    def _list(self, heading: str, verbs: Iterable[str]) -> None:
        if listed := sorted(verbs):
            self.stdout.write(textwrap.fill(f"{heading} ({len(listed)}): {', '.join(listed)}", 120))

    def _save(self, scenario: str, path: Path) -> None:
        try:
            path.write_text(scenario, encoding="utf-8")
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}", returncode=FAILED) from None
        self.stdout.write(f"Its steps are in {path}, which `scenario` plays.")


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)
