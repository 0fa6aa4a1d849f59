"""The archive of reports."""

from reports.models.disclosures import Disclosure, DisclosureFile, DisclosureWork
from reports.models.files import Issue, ReportFile, SigningKey
from reports.models.reading import Preview, ReadMark
from reports.models.rendering import Rendering
from reports.models.reports import Report
from reports.models.seals import JournalSeal

__all__ = [
    "Disclosure",
    "DisclosureFile",
    "DisclosureWork",
    "Issue",
    "JournalSeal",
    "Preview",
    "ReadMark",
    "Rendering",
    "Report",
    "ReportFile",
    "SigningKey",
]
