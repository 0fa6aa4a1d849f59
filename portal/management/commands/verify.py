from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from clearing.models import JournalEntry, Posting
from clearing.queries.audit import first_difference
from portal.management.opened import check_opened
from portal.proofs.rebuilding import difference_in_replay, registers
from portal.scratch import ScratchError
from reports.models import JournalSeal
from reports.rules.signatures import Signer


class Command(BaseCommand):
    help = "Audits the books and the journal's seals. Exits 1, with the first difference, if they are wrong."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--replay", action="store_true", help="also rebuild every register from the journal")
        parser.add_argument("--key", metavar="FINGERPRINT", help="trust a last seal that this other key signed")

    def handle(self, *args: Any, replay: bool, key: str | None, **options: Any) -> None:
        check_opened()
        seal = JournalSeal.objects.last()
        if difference := first_difference():
            raise CommandError(difference)
        # Whoever can write to the database could seal it all again with a key of their own.
        if seal and seal.fingerprint != key and seal.public_key != Signer(settings.READ_SIGNING_KEY()).public_key:
            raise CommandError(
                f"The seal of {seal.date} is signed with the key {seal.fingerprint}, which is not this market's. "
                "If that key was yours, name it with --key."
            )
        commands, postings = JournalEntry.objects.count(), Posting.objects.count()
        self.stdout.write(f"The books are right: {commands} commands, {postings} postings.")
        if seal:
            self.stdout.write(f"The journal is sealed up to {seal.date}: {seal.sha256}.")
        if replay:
            self._replay()

    def _replay(self) -> None:
        try:
            if difference := difference_in_replay():
                raise CommandError(difference)
        except ScratchError as error:
            raise CommandError(error) from None
        self.stdout.write(f"The journal gives the same {len(registers())} registers again.")
