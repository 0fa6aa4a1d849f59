from argparse import ArgumentParser
from datetime import UTC
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from portal import environment
from portal.launcher.markets import note_opened
from portal.management.stopping import if_stopped
from portal.proofs.keys import fingerprints, sealing_keys
from portal.proofs.manifest import BackupError
from portal.proofs.programs import ProgramError
from portal.proofs.restoring import restorable, restore

_WITHOUT = {
    "NOVATE_SIGNING_KEY": "new reports and seals are signed with another key",
    "NOVATE_SECRET_KEY": "no authenticator's code works",
}


class Command(BaseCommand):
    help = "Restores a backup into an empty database, brings it up to this version, and audits the books."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", metavar="FOLDER", type=Path)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        try:
            with if_stopped("Run the same command again to finish."):
                made = restorable(folder)
                # Or a command given after a failure would open a new market here, and the next attempt find it.
                note_opened(environment.market())
                is_loaded = restore(folder, made)
        except (BackupError, ProgramError, OSError) as error:
            raise CommandError(error) from None
        if not is_loaded:
            self.stdout.write("The database had this backup's journal already, so none of its rows was replaced.")
        moment = f"{made.made_at.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
        self.stdout.write(f"The {made.market} market is as of {moment}, with {len(made.files)} files of reports.")
        for name, fingerprint in fingerprints().items():
            if made.keys.get(name) != fingerprint:
                self.stderr.write(f"{name} is not the one that it was made with. Until it is, {_WITHOUT[name]}.")
        if others := sorted(set(made.sealing_keys) - sealing_keys()):
            self.stderr.write(f"For `verify` to trust its seals here, add to NOVATE_FORMER_KEYS: {','.join(others)}")
        call_command("verify", key=made.sealing_keys, files=True, stdout=self.stdout)
