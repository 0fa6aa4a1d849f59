"""What sessions produce: net obligations and statements. The house also sees each member's step."""

from django.http import FileResponse, Http404, HttpResponseBase
from django.shortcuts import get_object_or_404

from clearing.models import NetObligation, Session, SessionStep
from clearing.queries.scope import visible
from clearing.queries.sessions import totals_of, with_progress
from portal.web.access import Visit, own_or_404, page
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.sessions import Obligations, RecentStatements, SessionObligations, Statements, Steps
from reports.models import Report


@page()
def obligations(visit: Visit) -> HttpResponseBase:
    rows = visible(NetObligation, visit.caller).select_related("session")
    return show(visit, "obligations", {"obligations": Listing(visit, "obligations", Obligations, rows)})


@page()
def session(visit: Visit, number: int) -> HttpResponseBase:
    caller = visit.caller
    found = get_object_or_404(with_progress(visible(Session, caller)), number=number)
    totals = totals_of(found, caller).select_related("session")
    reports = visible(Report, caller).filter(session=found)
    context = {
        "session": found,
        "obligations": Listing(visit, "obligations", SessionObligations, totals, 25),
        "statements": Listing(visit, "statements", RecentStatements, reports, 12),
        "steps": Listing(visit, "steps", Steps, visible(SessionStep, caller).filter(session=found), 12),
    }
    return show(visit, "session", context)


@page()
def statements(visit: Visit) -> HttpResponseBase:
    rows = visible(Report, visit.caller)
    return show(visit, "statements", {"statements": Listing(visit, "statements", Statements, rows)})


@page()
def statement(visit: Visit, number: int) -> HttpResponseBase:
    report = own_or_404(visit, Report, number)
    if report.issued_at is None:
        raise Http404
    return FileResponse(report.file.open("rb"), as_attachment=True, filename=report.file_name)
