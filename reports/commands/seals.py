"""A past day's journal is sealed once a worker has hashed and signed it."""

from clearing.commands import Books, Command, Needs
from clearing.commands.lookups import bad_terms, not_open
from clearing.commands.path.terms import Day, Number
from clearing.queries.audit import AUDITS
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from reports.commands.issuing import Hex32, Signature
from reports.models import JournalSeal
from reports.queries.seals import audit_seals
from reports.rules.signatures import is_signed

AUDITS.append(audit_seals)

CLAUSE = "TR 1.22.3.12"


class SealJournal(Command):
    """The private key stays with the worker. `verify` judges the hash, which is too slow to work out under a lock."""

    power = Power.AUTOMATE

    date: Day
    entries: Number
    sha256: Hex32
    public_key: Hex32
    signature: Signature

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add("the seals")

    def apply(self, books: Books) -> None:
        if JournalSeal.objects.filter(date__gte=self.date).exists():
            raise not_open(CLAUSE, _("The journal of {date} has been sealed."), date=self.date.isoformat())
        if self.date >= books.today or not is_signed(self.sha256, self.signature, self.public_key):
            raise bad_terms(CLAUSE, _("A seal is of a past day, and is signed."), _("Make it again."))
        JournalSeal.objects.create(**self.model_dump())
