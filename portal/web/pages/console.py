"""The operator's console: the day's sessions, and whatever needs a person."""

from django.contrib import messages
from django.http import Http404, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands import Request, execute
from clearing.commands.market import ResumeMarket
from clearing.commands.sessions import ResumeSession
from clearing.models import (
    Correction,
    Default,
    DepositoryInstruction,
    Instruction,
    Payment,
    Porting,
    Session,
    SettlementAccount,
    Shortfall,
)
from clearing.queries.accounts import standings
from clearing.queries.banks import waiting_entries, waiting_reversals
from clearing.queries.depository import unreconciled_day
from clearing.queries.fixings import awaited_rates
from clearing.queries.ledger import house_balances, overdraft
from clearing.queries.letters import mail_trouble
from clearing.queries.market import stale_parameters
from clearing.queries.scope import visible
from clearing.queries.sessions import with_progress
from clearing.queries.timetable import next_slot
from clearing.rules.portfolio import Book
from clearing.rules.roles import Power
from exchange.models import PriceAlert
from otc.models import Application
from otc.queries.auctions import excesses
from portal import starter
from portal.demo import clock
from portal.demo.guard import is_demo
from portal.monitoring.alarms import raised_now
from portal.tasks.fetching import fetch_trouble
from portal.web.access import ACTION, FORM, Audience, Visit, page
from portal.web.actions import act, back, tell_refusal
from portal.web.checklist import checklist
from portal.web.day import day_plan
from portal.web.forms.access import SuspendMarketForm
from portal.web.forms.base import form_page
from portal.web.forms.sessions import BeginSessionForm
from portal.web.shell import show
from portal.web.tables.collateral import Payments
from portal.web.tables.listing import Listing
from portal.web.tables.sessions import RecentSessions, Sessions
from portal.web.tables.shortfalls import RecentShortfalls
from reports.models import Rendering
from risk.queries.band_alerts import waiting_alerts
from risk.queries.runs import unsettled

MOST_STALE_NAMED = 8
INCOME = {
    Book.FEES: _("Fees received"),
    Book.EXCHANGE_FEES: _("For the exchange"),
    Book.CENTRE_FEES: _("For the technical centre"),
    Book.CHARGES: _("Tax and charges"),
}


@page(Audience.HOUSE)
def console(visit: Visit) -> HttpResponseBase:
    caller, present = visit.caller, visit.present
    payments = visible(Payment, caller).filter(status=Payment.Status.ANNOUNCED).order_by("number")
    level_1 = standings(present, visible(SettlementAccount, caller).filter(level=1, is_closed=False))
    called = [each for each in level_1 if each.account.call_due_at or each.account.is_short_too_long]
    slot, stale = next_slot(present), stale_parameters(present.today)
    context = {
        "alarms": raised_now(present),
        "checklist": checklist(present),
        "day": day_plan(present),
        "next_slot": slot,
        "failed": [each for each in with_progress(Session.objects.filter(finished_at=None)) if _has_failed(each)],
        "below_zero": [each for each in level_1 if each.planned_limit < 0 and each not in called],
        "awaited": awaited_rates(present.today),
        "called": called,
        "under_way": Default.objects.filter(status__in=Default.UNDER_WAY),
        "portings": Porting.objects.filter(status=Porting.Status.CONSENTED).count(),
        "price_alerts": PriceAlert.objects.filter(closed_at=None).count(),
        "deliveries": DepositoryInstruction.objects.filter(status=DepositoryInstruction.Status.SENT).count(),
        "unreconciled": unreconciled_day(present),
        "excesses": excesses(present.today, present.now),
        "applications": Application.objects.filter(status=Application.Status.WAITING).count(),
        "corrections": Correction.objects.filter(status=Correction.Status.WAITING).count(),
        "bank_reversals": waiting_reversals(caller)[:5],
        "in_suspense": waiting_entries(caller).count(),
        "trouble": mail_trouble(present.now),
        "daily": unsettled(present),
        "band_alerts": sorted(set(waiting_alerts().values_list("asset", flat=True))),
        "stale": stale[:MOST_STALE_NAMED],
        "fetch_trouble": fetch_trouble(),
        "more_stale": len(stale[MOST_STALE_NAMED:]),
        "unrendered": Rendering.objects.exclude(error="").select_related("report")[:5],
        "overdraft": overdraft(caller),
        "income": [(label, house_balances(caller, book)) for book, label in INCOME.items()],
        "shortfalls": Listing(visit, "shortfalls", RecentShortfalls, visible(Shortfall, caller), 6),
        "late_returns": Instruction.objects.filter(
            status=Instruction.Status.APPROVED, value_date__lt=present.today
        ).count(),
        "to_send": Instruction.objects.filter(status=Instruction.Status.APPROVED).count(),
        "payments": Listing(visit, "payments", Payments, payments, 10),
        "sessions": Listing(visit, "sessions", RecentSessions, with_progress(visible(Session, caller)), 6),
    }
    return show(visit, "console", context)


@page(Audience.HOUSE)
def sessions(visit: Visit) -> HttpResponseBase:
    rows = with_progress(visible(Session, visit.caller))
    return show(visit, "sessions", {"sessions": Listing(visit, "sessions", Sessions, rows)})


@page(Audience.HOUSE, Power.OPERATE, FORM)
def begin_session(visit: Visit) -> HttpResponseBase:
    return form_page(
        BeginSessionForm(visit),
        title=gettext("Run a session"),
        lead=gettext("A netting or a settlement takes what is due today, ahead of the time that members were told."),
        button=gettext("Begin it"),
        done=gettext("The session has begun."),
        to=reverse("sessions"),
    )


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def resume_session(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The session goes on."), ResumeSession, session=number)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def list_usual_market(visit: Visit) -> HttpResponseBase:
    """Standing rates are the risk staff's, so an operator who lacks that role lists the rest."""
    commands = [each for each in starter.usual_market(visit.present) if visit.caller.may(each.power)]
    answers = execute([Request(each, visit.caller.login) for each in commands], all_or_nothing=True)
    if refusal := next((each.refusal for each in answers if each.refusal), None):
        tell_refusal(visit, refusal)
    else:
        messages.success(visit, gettext("The usual FX market is listed. Review its rates and fees in Admin."))
    return back(visit)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def move_clock(visit: Visit) -> HttpResponseBase:
    if not is_demo(visit.present.market):
        raise Http404
    move = clock.to_next_day if visit.POST.get("to") == "day" else clock.to_next_session
    if refusal := move(visit.caller.login):
        tell_refusal(visit, refusal)
    else:
        messages.success(visit, gettext("The clock has moved on."))
    return back(visit)


@page(Audience.HOUSE, Power.OPERATE, FORM)
def suspend_market(visit: Visit) -> HttpResponseBase:
    return form_page(
        SuspendMarketForm(visit),
        title=gettext("Suspend trading"),
        lead=gettext("Nothing trades until you resume it. Open offers stay, batches wait, and sessions go on (CR 21)."),
        button=gettext("Suspend trading"),
        done=gettext("Trading is suspended."),
        to=reverse("console"),
    )


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def resume_market(visit: Visit) -> HttpResponseBase:
    return act(visit, gettext("Trading is resumed."), ResumeMarket)


def _has_failed(session: Session) -> bool:
    return bool(session.error or getattr(session, "failed", 0))
