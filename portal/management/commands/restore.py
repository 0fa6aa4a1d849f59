from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from portal.proofs.backups import BackupError, fingerprints, restore

_WITHOUT = {
    "NOVATE_SIGNING_KEY": "new reports and seals are signed with another key",
    "NOVATE_SECRET_KEY": "everyone is signed out, and no second factor works",
}


class Command(BaseCommand):
    help = "Restores a backup into an empty database, brings it up to this version, and audits the books."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", metavar="FOLDER", type=Path)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        try:
            made = restore(folder)
        except (BackupError, OSError) as error:
            raise CommandError(error) from None
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        self.stdout.write(
            f"Restored as of {made.made_at:%Y-%m-%d %H:%M:%S} UTC, with {len(made.files)} files of reports."
        )
        for name, fingerprint in fingerprints().items():
            if made.keys.get(name) != fingerprint:
                self.stderr.write(f"{name} is not the one that it was made with. Until it is, {_WITHOUT[name]}.")
        call_command("verify", key=made.sealed_by, stdout=self.stdout)
