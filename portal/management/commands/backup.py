from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from clearing.queries.market import one_view
from portal.management.opened import check_opened
from portal.management.stopping import if_stopped
from portal.proofs.backups import back_up
from portal.proofs.manifest import BackupError
from portal.proofs.programs import ProgramError
from reports.models import ReportFile


class Command(BaseCommand):
    help = "Copies the database and the reports' files into a new folder while the market runs, and audits the books."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", metavar="FOLDER", type=Path)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        check_opened()
        # One snapshot, so that what is audited is what was copied.
        with one_view():
            try:
                with if_stopped("No backup was made."):
                    made = back_up(folder)
            except (BackupError, ProgramError, OSError) as error:
                raise CommandError(f"No backup was made. {error}") from None
            holds = f"{made.journal.commands} commands and {len(made.files)} files of reports"
            self.stdout.write(f"{folder} has the {made.market} market: {holds}.")
            self.stderr.write("It has neither the signing key nor the secret key. Keep those apart.", style_func=str)
            call_command("verify", files=len(made.files) < ReportFile.objects.count(), stdout=self.stdout)
