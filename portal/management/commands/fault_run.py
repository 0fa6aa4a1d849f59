import shutil
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from portal import environment
from portal.faults.home import move_to_a_new_home
from portal.launcher.messages import LaunchError
from portal.launcher.pdf_libraries import provide_pdf_libraries
from portal.launcher.processes import python_module, run_in_foreground
from portal.launcher.programs import provide_postgres, provide_redis
from portal.launcher.signals import StopRequested

MOST_KILLS = 1000
FAILED, UNABLE = 1, 2


class Command(BaseCommand):
    help = "Kills the processes of a throw-away market while clients work in it. Exits 1 with the first loss."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--kills", type=int, default=10, metavar="K", help="default: %(default)s")
        parser.add_argument("--seed", type=int, default=1, metavar="N", help="default: %(default)s")

    def handle(self, *args: Any, kills: int, seed: int, **options: Any) -> None:
        if not 1 <= kills <= MOST_KILLS:
            raise CommandError(f"--kills must be from 1 to {MOST_KILLS}.", returncode=UNABLE)
        try:  # into the lasting home, so that it happens once
            provide_postgres()
            provide_redis()
            provide_pdf_libraries()
        except LaunchError as error:
            raise CommandError(error, returncode=UNABLE) from None
        move_to_a_new_home()
        home = environment.home()
        try:
            code = run_in_foreground(python_module("portal.faults", str(kills), str(seed)))
        except StopRequested as stop:
            code = 128 + stop.number
        shutil.rmtree(environment.socket_folder(), ignore_errors=True)
        if code == FAILED:
            raise CommandError(f"The market and its logs are kept in {home}.", returncode=FAILED)
        shutil.rmtree(home, ignore_errors=True)
        if code:
            raise SystemExit(code)
