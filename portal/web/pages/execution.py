"""Execution reports: the legs that may be settled early, and the reports sent and received."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponseBase
from django.utils.translation import gettext

from clearing.queries.scope import visible
from clearing.rules.roles import Power
from exchange.commands.execution import MOST_TRADES, ReportExecution, WithdrawExecutionReport
from exchange.models import ExecutionReport
from exchange.queries.execution import received_reports, unsettled_legs
from portal.web.access import ACTION, Audience, Visit, page
from portal.web.actions import act, attempt, back
from portal.web.shell import show
from portal.web.tables.execution import ReceivedReports, SentReports, UnsettledLegs
from portal.web.tables.listing import Listing


@page(Audience.DEALING)
def execution(visit: Visit) -> HttpResponseBase:
    caller, present = visit.caller, visit.present
    context = {
        "legs": Listing(visit, "legs", UnsettledLegs, unsettled_legs(present, caller), MOST_TRADES),
        "sent": Listing(visit, "sent", SentReports, visible(ExecutionReport, caller).prefetch_related("legs"), 10),
    }
    if not caller.is_house:
        received = received_reports(caller, Q(at__date=present.today) | Q(status=ExecutionReport.Status.OPEN))
        received.sort(key=lambda each: (each.status != ExecutionReport.Status.OPEN, each.number))
        context["received"] = Listing(visit, "received", ReceivedReports, received, 10)
    return show(visit, "execution", context)


@page(Audience.CLEARING_MEMBERS, Power.TRADE, ACTION)
def report(visit: Visit) -> HttpResponseBase:
    trades, is_urgent = " ".join(visit.POST.getlist("trades")).split(), bool(visit.POST.get("is_urgent"))
    if not 0 < len(trades) <= MOST_TRADES:
        messages.error(visit, gettext("Tick from 1 to {most} trades.").format(most=MOST_TRADES))
    elif (result := attempt(visit, ReportExecution, trades=trades, is_urgent=is_urgent)) is not None:
        done = gettext("Report {report} waits for the other side's.")
        if result["status"] == ExecutionReport.Status.MATCHED:
            done = gettext("Report {report} has matched the other side's.")
        messages.success(visit, done.format_map(result))
    return back(visit)


@page(Audience.CLEARING_MEMBERS, Power.TRADE, ACTION)
def withdraw(visit: Visit, number: int) -> HttpResponseBase:
    done = gettext("Report {report} is withdrawn.").format(report=number)
    return act(visit, done, WithdrawExecutionReport, report=number)
