"""Every command is in one of these three tables."""

from portal.simulation.moves import house, money, people, risk, trading

MOVES = trading.MOVES | money.MOVES | people.MOVES | house.MOVES | risk.MOVES

# The run itself, the timetable or a worker sends these.
REACHED = (
    *("open_market", "set_clock", "clear_member", "finish_session", "open_run", "finish_run"),
    *("open_stress_test", "finish_stress_test"),
)

_AFTER_A_FAULT = "a worker sends it only after a fault, and any fault ends the run"
EXEMPT = {
    "note_session_fault": _AFTER_A_FAULT,
    "fail_run": _AFTER_A_FAULT,
    "fail_stress_test": _AFTER_A_FAULT,
    "issue_report": "it carries signed files of the archive, and a run renders none",
    "seal_journal": "it carries a signature, and a run has no key",
    "record_disclosure": "it carries the figures of the worker that prints a disclosure, and a run prints none",
}
