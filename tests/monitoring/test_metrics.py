import os

from django.test import Client

from clearing.models import JournalEntry
from portal.monitoring import figures as reading
from tests.api.program import OFFER, Program
from tests.house import MONDAY
from tests.monitoring.watching import BEARER, TOKEN, figures, own, samples


def test_only_the_token_opens_the_metrics(running, monkeypatch):
    assert Client().get("/metrics", headers=BEARER).status_code == 200
    wrong = [{}, Program("operator").headers, {"Authorization": f"Basic {TOKEN}"}, {"Authorization": "Bearer é"}]
    assert {Client().get("/metrics", headers=each).status_code for each in wrong} == {401}
    assert running.browser("operator").get("/metrics").status_code == 401
    monkeypatch.delenv("NOVATE_METRICS_TOKEN")
    assert {Client().get("/metrics", headers={"Authorization": each}).status_code for each in ("", "Bearer ")} == {404}


def test_commands_are_counted_from_the_journal_whichever_process_ran_them(running, monkeypatch):
    running.clock(f"{MONDAY} 11:00")
    before = figures()
    running.trade("A1T", "B1T")
    running.ask("offer", **OFFER | {"lots": 100_000})
    after = figures()
    assert (after["recent_commands_done"] - before["recent_commands_done"], after["recent_commands_refused"]) == (2, 1)
    assert after["journal_number"] == JournalEntry.objects.first().number
    assert after.keys() == {*reading.MEANINGS, "figures_unread"}
    with monkeypatch.context() as patch:
        patch.setattr(reading, "MOST_RECENT_COMMANDS", 2)
        assert (figures()["recent_commands_done"], figures()["recent_commands_refused"]) == (1, 1)
    running.clock(f"{MONDAY} 11:01")
    assert figures()["recent_commands_refused"] == 0


def test_a_process_says_whose_its_own_figures_are_and_names_no_member(running, watch):
    def counts():
        return own("commands_total", outcome="done"), own("request_seconds_count", door="api"), own("open_sockets")

    done, requests, _sockets = counts()
    program = Program("alfa.dealer")
    program.do("offers/", OFFER)
    program.get("accounts/A1/")
    screen = watch(program)
    screen.do("offer", **OFFER)
    assert counts() == (done + 2, requests + 2, 1)
    labelled = [each.labels for each in samples() if each.labels]
    assert {each["process"].rpartition(":")[2] for each in labelled} == {str(os.getpid())}
    assert {name for each in labelled for name in each} == {"process", "door", "status", "outcome", "le"}
    assert {each["door"] for each in labelled if "door" in each} <= {"api", "admin", "static", "pages"}
