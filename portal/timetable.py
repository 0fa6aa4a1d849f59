"""Sets off whatever the day has come to: expiries, deadlines, the daily run, sessions, early settlements, tests."""

from datetime import date

from clearing.commands import submit
from clearing.commands.corporate_actions import ApplyCorporateAction, ReportUnappliedAction
from clearing.commands.margin_calls import EnforceMarginCalls
from clearing.commands.orders import ExpireOrders
from clearing.commands.overdue_funds import EnforceFundCalls
from clearing.commands.sessions import BeginSession
from clearing.models import MarginCall, Order, Session
from clearing.queries.corporate_events import LOOKS_BACK, unapplied_events
from clearing.queries.early_settlement import ready_to_settle_early
from clearing.queries.funds import newly_overdue
from clearing.queries.market import Present, present
from clearing.queries.orders import overdue_at
from clearing.queries.sessions import running_session, unfinished_sessions
from clearing.queries.timetable import next_slot
from clearing.rules.calendars import business_date
from clearing.tasks.sessions import run_inline
from exchange.tasks.due import run_due
from risk.tasks.runs import calculate_runs, open_due_run
from risk.tasks.stress import calculate_stress_test, open_due_test


def begin_what_is_due() -> None:
    """Sweeps what has run out, and begins one session if it is due and none is running."""
    now = present()
    if Order.objects.filter(overdue_at(now.now)).exists():
        submit(ExpireOrders())
    if MarginCall.objects.filter(met_at=None, status=MarginCall.Status.OPEN, due_at__lte=now.now).exists():
        submit(EnforceMarginCalls())
    if newly_overdue(now.now).exists():
        submit(EnforceFundCalls())
    run_due()
    open_due_run(now)
    if running_session():
        return
    if (slot := next_slot(now)).at <= now.now:
        if slot.kind == Session.Kind.MARK_TO_MARKET:
            _apply_corporate_actions(now, business_date(slot.at))
        submit(BeginSession(kind=slot.kind, asset=slot.asset, slot=slot.at))
    elif accounts := ready_to_settle_early(now):
        submit(BeginSession(kind=Session.Kind.BOTH, account=accounts[0]))
    else:
        open_due_test(now)


def _apply_corporate_actions(now: Present, day: date) -> None:
    """Those of that morning. One that is only estimated, or is refused, is left for the operator."""
    for each in unapplied_events(now.published, day - LOOKS_BACK, day):
        terms = {"asset": each.asset, "kind": each.kind, "date": each.date}
        if each.due == day and (each.is_estimate or submit(ApplyCorporateAction.model_validate(terms)).refusal):
            submit(ReportUnappliedAction.model_validate(terms), key=f"unapplied {each.kind} {each.asset} {each.date}")


def catch_up_inline() -> Session | None:
    """Runs all that is due here and now. Returns the first session that is left unfinished by a failure, if one is."""
    while True:
        begin_what_is_due()
        if session := running_session():
            run_inline(session.number)
        calculate_runs(wait=True)
        if session and running_session() == session:
            return session
        if not session and next_slot(now := present()).at > now.now:
            calculate_stress_test()
            return unfinished_sessions().first()
