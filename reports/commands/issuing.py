"""A report is issued once a worker has stored and signed its files."""

from typing import Annotated

from pydantic import Field, StringConstraints

from clearing.commands import Books, Command, Needs
from clearing.commands.lookups import bad_terms, find
from clearing.commands.path.terms import Number, Terms
from clearing.models import Login, Stream
from clearing.queries import changes
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from reports.models import Issue, Rendering, Report, ReportFile, SigningKey
from reports.models.files import PATH_LENGTH
from reports.rules.documents import Format
from reports.rules.signatures import fingerprint_of, is_signed

Hex32 = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
Signature = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9+/]{86}==$")]


class StoredFile(Terms):
    format: Format
    stored_as: Annotated[str, StringConstraints(min_length=1, max_length=PATH_LENGTH)]
    size: Annotated[int, Field(ge=0, lt=2**63)]
    sha256: Hex32
    signature: Signature


class IssueReport(Command):
    """Enters a report's files in the register, for good. The private key stays with the worker."""

    power = Power.AUTOMATE

    report: Number
    public_key: Hex32
    files: tuple[StoredFile, ...]

    def state_needs(self, needs: Needs) -> None:
        needs.members.update(Report.objects.filter(number=self.report).values_list("member", flat=True))

    def apply(self, books: Books) -> None:
        report = find(books, Report, self.report)
        books.hold(report.member_id)
        if report.issued_at:
            message, remedy = _("Report {report} has been issued."), _("There is nothing more to do.")
            raise Refusal(Code.NOT_OPEN, "CR 19.2", message, remedy, report=report.number)
        signed = [each.format for each in self.files if is_signed(each.sha256, each.signature, self.public_key)]
        if len(self.files) != len(Format) or set(signed) != set(Format):
            raise bad_terms("CR 19.2", _("A report needs one signed file in each format."), _("Make it again."))

        key = SigningKey(fingerprint=fingerprint_of(self.public_key), public_key=self.public_key)
        SigningKey.objects.bulk_create([key], ignore_conflicts=True)
        Issue.objects.create(journal=books.journal, report=report, member_id=report.member_id, at=books.now, key=key)
        ReportFile.objects.bulk_create(
            ReportFile(report=report, name=f"{report.file_stem}.{each.format}", **each.model_dump())
            for each in self.files
        )
        Report.objects.filter(number=report.number).update(issued_at=books.now)
        Rendering.objects.filter(report=report).delete()
        _announce(books, report)


def _announce(books: Books, report: Report) -> None:
    """Whoever asked for it is named, so that their screen can say so. No member learns a login of the house."""
    mention = changes.mention("report", report.number)
    named = mention | {"ready_for": report.requested_by}
    is_members = Login.objects.filter(username=report.requested_by, member=report.member_id).exists()
    books.outbox.tell_members(named if is_members else mention, report.member_id)
    if report.requested_by and not is_members:
        books.outbox.tell(Stream.OPERATOR, named)
