from typing import Any

from django.core.management.base import BaseCommand, CommandError

from clearing.models import JournalEntry, Posting
from clearing.queries.audit import first_difference
from portal.management.opened import check_opened


class Command(BaseCommand):
    help = "Audits the books. Exits 1, with the first difference, if they are wrong."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        check_opened()
        if difference := first_difference():
            raise CommandError(difference)
        commands, postings = JournalEntry.objects.count(), Posting.objects.count()
        self.stdout.write(f"The books are right: {commands} commands, {postings} postings.")
