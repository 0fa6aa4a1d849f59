from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from portal.management.opened import check_opened
from portal.proofs.backups import BackupError, back_up


class Command(BaseCommand):
    help = "Copies the database and the reports' files into a new folder while the market runs, and audits the books."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", metavar="FOLDER", type=Path)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        check_opened()
        try:
            made = back_up(folder)
        except (BackupError, OSError) as error:
            raise CommandError(error) from None
        self.stdout.write(f"{folder} has {made.commands} commands and {len(made.files)} files of reports.")
        self.stderr.write("It has neither the signing key nor the secret key. Keep those apart.", style_func=str)
        call_command("verify", stdout=self.stdout)
