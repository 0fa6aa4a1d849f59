"""From one view of the books to four stored and signed files."""

import hashlib
import secrets
from contextlib import suppress
from dataclasses import replace
from tempfile import TemporaryFile
from typing import IO

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.utils import translation

from clearing.commands import submit
from clearing.queries.market import one_view
from clearing.rules.notation import ENGLISH
from reports import renderers
from reports.archive.previews import Json, preview_of
from reports.archive.spool import Spool
from reports.commands.issuing import IssueReport, StoredFile
from reports.definitions import document_of
from reports.models import Preview, Report
from reports.models.files import PATH_LENGTH
from reports.rules.documents import Document, Format
from reports.rules.signatures import Signer

MOST_ROWS_READ_AGAIN = 10_000


class Making:
    """One attempt at one report. Another thread may watch its `progress`."""

    def __init__(self, number: int, scratch: IO[bytes]) -> None:
        self._number = number
        self._spool = Spool(scratch)
        self._stored: list[StoredFile] = []

    def progress(self) -> tuple[int, int]:
        """The rows that have been read, and how much of the writing is done, in per cent."""
        rows = self._spool.count
        formats = len(self._stored) + self._spool.position / max(rows, 1)
        return rows, min(int(100 * formats / len(Format)), 99)

    def issue(self) -> None:
        with translation.override(Report.objects.values_list("language", flat=True).get(number=self._number)):
            self._issue()

    def _issue(self) -> None:
        signer = Signer(settings.READ_SIGNING_KEY())
        with one_view():
            report = Report.objects.select_related("session", "previous").get(number=self._number)
            read = document_of(report)
            with translation.override(ENGLISH):  # records are the same in every format and language
                self._spool.fill(read.entries())
            previews = self._previews(report, read)
        document = replace(read, entries=self._spool.entries)
        try:
            for format in Format:
                self._stored.append(_store(report, document, format, signer))
                self._spool.position = 0
            Preview.objects.bulk_create([Preview(report=report, content=previews)], ignore_conflicts=True)
        except Exception:
            self._discard()
            raise
        # After a fault in this command the files stay, for it may have been committed.
        issue = IssueReport(report=report.number, public_key=signer.public_key, files=tuple(self._stored))
        if submit(issue, key=f"report {report.number}").refusal:
            self._discard()

    def _previews(self, report: Report, read: Document) -> dict[str, Json]:
        """By language. Another language's summary reads the books again, which a long report is spared."""
        previews = {report.language: preview_of(replace(read, entries=self._spool.entries))}
        for language, _name in settings.LANGUAGES:
            if language not in previews and self._spool.count <= MOST_ROWS_READ_AGAIN:
                with translation.override(language):
                    previews[language] = preview_of(replace(document_of(report), entries=self._spool.entries))
        self._spool.position = 0
        return previews

    def _discard(self) -> None:
        for each in self._stored:
            default_storage.delete(each.stored_as)


def discard_strays(number: int) -> None:
    """The files of attempts that died. Once the report is issued, no other file can become its own."""
    report = Report.objects.get(number=number)
    if not (kept := set(report.files.values_list("stored_as", flat=True))):
        return
    folder = _folder_of(report)
    with suppress(NotImplementedError):  # a storage need not list its files
        listed = {f"{folder}/{name}" for name in default_storage.listdir(folder)[1]}
        if not kept <= listed:  # it spells their names otherwise, so they would pass for strays
            return
        for name in listed - kept:
            if name.startswith(f"{folder}/{report.file_stem}."):
                default_storage.delete(name)


def _folder_of(report: Report) -> str:
    return f"reports/{report.date:%Y/%m/%d}"


def _store(report: Report, document: Document, format: Format, signer: Signer) -> StoredFile:
    # An object store may overwrite, so no attempt uses a name that a rival could.
    name = f"{_folder_of(report)}/{report.file_stem}.{secrets.token_hex(6)}.{format}"
    with TemporaryFile() as file:
        renderers.write(format, document, file)
        file.seek(0)
        sha256, size = hashlib.file_digest(file, "sha256").hexdigest(), file.tell()
        file.seek(0)
        stored_as = default_storage.save(name, File(file, name), PATH_LENGTH)
    return StoredFile(format=format, stored_as=stored_as, size=size, sha256=sha256, signature=signer.sign(sha256))
