import json
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from portal.benchmarks.catalogue import BENCHMARKS
from portal.benchmarks.databases import server_syncs
from portal.benchmarks.measuring import ROUNDS, BenchmarkError, Figures, measure
from portal.scratch import ScratchError


class Command(BaseCommand):
    help = "Measures the real commands against a baseline, on scratch databases."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(BENCHMARKS)}; by default, all")
        parser.add_argument("--json", action="store_true", help="print a list of {name, ours, baseline, ratio}")
        parser.add_argument("--seconds", type=int, default=5, help="the length of a round (default: 5)")

    def handle(self, *args: Any, **options: Any) -> None:
        names, seconds = dict.fromkeys(options["names"] or BENCHMARKS), options["seconds"]
        if unknown := [name for name in names if name not in BENCHMARKS]:
            raise CommandError(f"There is no benchmark {unknown[0]!r}. Choose from {', '.join(BENCHMARKS)}.")
        if seconds < 1:
            raise CommandError("A round lasts at least one second.")
        if not server_syncs():
            self.stderr.write("This server runs with fsync off, so these are not the figures of durable commits.")
        results = [self._measure(name, seconds) for name in names]
        if options["json"]:
            self.stdout.write(json.dumps([figures._asdict() for figures in results], indent=2))
        else:
            for name, ours, baseline, ratio in results:
                unit = BENCHMARKS[name].unit
                self.stdout.write(f"{name}: {ours:,.1f} {unit}; baseline {baseline:,.1f}; ratio {ratio:.3f}")

    def _measure(self, name: str, seconds: int) -> Figures:
        self.stderr.write(f"{name}: setting up, then {ROUNDS} rounds of {seconds} s for each side", style_func=str)
        try:
            return measure(BENCHMARKS[name], seconds)
        except (BenchmarkError, ScratchError) as error:
            raise CommandError(error) from None
