"""A report as its member reads it: the text of the PDF."""

from io import BytesIO

from pypdf import PdfReader

from reports.models import Report
from reports.tasks.rendering import render_report

OBLIGATIONS, STATEMENT = Report.Kind.NET_OBLIGATIONS, Report.Kind.COLLATERAL_STATEMENT


def pages_of(content):
    """Each page's lines, with single spaces and a plain minus."""
    texts = (page.extract_text() for page in PdfReader(BytesIO(content)).pages)
    return [[" ".join(line.replace("−", "-").split()) for line in text.splitlines()] for text in texts]


def issued(member, kind, session):
    number = Report.objects.get(member=member, kind=kind, session=session).number
    render_report(number)
    return Report.objects.get(number=number)


def text_of(member, kind, session):
    """The whole report on one line, so that a row reads from left to right and on into the next."""
    with issued(member, kind, session).file.open() as file:
        return " ".join(line for page in pages_of(file.read()) for line in page)
