from argparse import ArgumentParser
from collections.abc import Collection
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from clearing.models import JournalEntry, Posting
from clearing.queries.audit import first_difference
from clearing.queries.market import one_view
from portal.management.opened import check_opened
from portal.management.stopping import if_stopped
from portal.proofs.archive import difference_in_files
from portal.proofs.keys import foreign_seal
from portal.proofs.rebuilding import difference_in_replay, registers
from portal.scratch import ScratchError
from reports.models import JournalSeal, ReportFile


class Command(BaseCommand):
    help = "Audits the books and the journal's seals. Exits 1, with the first difference, if they are wrong."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--replay", action="store_true", help="also rebuild every register from the journal")
        parser.add_argument("--files", action="store_true", help="also read every report's file in the archive")
        parser.add_argument("--seal", metavar="SHA256", help="fail unless the journal still has this earlier seal")
        parser.add_argument("--key", action="append", metavar="FINGERPRINT", help="also trust this key's seals")

    def handle(self, *args: Any, replay: bool, files: bool, seal: str | None, **options: Any) -> None:
        check_opened()
        with one_view():
            if difference := first_difference() or _doubt_of_seals(options["key"] or (), seal):
                raise CommandError(difference)
            commands, postings = JournalEntry.objects.count(), Posting.objects.count()
            self.stdout.write(f"The books are right: {commands} commands, {postings} postings.")
            if last := JournalSeal.objects.last():
                self.stdout.write(f"The journal is sealed up to {last.date}: {last.sha256}.")
            if files:
                self._read_files()
        if replay:
            self._replay()

    def _read_files(self) -> None:
        try:
            if difference := difference_in_files():
                raise CommandError(difference)
        except OSError as error:
            raise CommandError(f"The archive cannot be read. {error}") from None
        self.stdout.write(f"The archive has its {ReportFile.objects.count()} files, as they were issued.")

    def _replay(self) -> None:
        try:
            with if_stopped("The replay was not finished."):
                if difference := difference_in_replay():
                    raise CommandError(difference)
        except (ScratchError, OSError) as error:
            raise CommandError(f"The replay could not be made. {error}") from None
        self.stdout.write(f"The journal gives the same {len(registers())} registers again.")


def _doubt_of_seals(keys: Collection[str], kept: str | None) -> str | None:
    if foreign := foreign_seal(keys):
        return (
            f"The seal of {foreign.date} is signed with the key {foreign.fingerprint}, which is not this market's. "
            "If that key was yours, name it in NOVATE_FORMER_KEYS or with --key."
        )
    if kept is not None and not JournalSeal.objects.filter(sha256=kept.strip(". ").lower()).exists():
        return f"The journal has no seal {kept}. If it had, it has been changed or cut short since."
    return None
