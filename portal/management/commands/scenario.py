from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from portal.management.files import content_of
from portal.scenarios.playing import play
from portal.scenarios.reading import Unreadable, read_scenario
from portal.scratch import ScratchError, scratch_database

PASSED, FAILED, UNREADABLE = 0, 1, 2


class Command(BaseCommand):
    help = "Plays each scenario on an empty scratch database. Exits 1 if a step failed, 2 if a file is unreadable."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            outcomes = [self._play(path) for path in options["files"]]
        except ScratchError as error:
            raise CommandError(error, returncode=UNREADABLE) from None
        if worst := max(outcomes):
            raise SystemExit(worst)

    def _play(self, path: Path) -> int:
        try:
            scenario = read_scenario(content_of(path))
        except OSError as error:
            self.stderr.write(f"{path}: {error.strerror}")
            return UNREADABLE
        except Unreadable as error:
            self.stderr.write(f"{path}:{error.line}: {error}")
            return UNREADABLE
        with scratch_database():
            failures = play(scenario)
        for failure in failures:
            self.stdout.write(
                f"{path}:{failure.line}: {failure.what}: expected {failure.expected}, got {failure.actual}"
            )
        verdict = "FAILED" if failures else "passed"
        self.stdout.write(f"{verdict}: {scenario.heading.title} ({len(scenario.steps)} steps)")
        return FAILED if failures else PASSED
