"""The alarms, Prometheus's rules, the runbooks and the list of metrics say the same."""

import re
from pathlib import Path
from unittest.mock import Mock

import yaml
from django.core.management import get_commands
from django.urls import reverse

from clearing.commands.path.batch import Batch
from portal.monitoring.alarms import ALARMS
from tests.api.program import OFFER, Program
from tests.monitoring.watching import own, samples

DOCS = Path(__file__).resolve().parents[2] / "docs"
GROUPS = yaml.safe_load((DOCS / "alarms.yml").read_text())["groups"]
RULES = {rule["alert"]: rule for group in GROUPS for rule in group["rules"]}


def test_prometheus_raises_each_alarm_as_the_console_does():
    assert [rule["alert"] for rule in GROUPS[0]["rules"]] == list(ALARMS)
    for name, alarm in ALARMS.items():
        metric, rule = f"by (job) (novate_{alarm.figure})", RULES[name]
        expected = f"min {metric} == 0" if alarm.above is None else f"max {metric} > {alarm.above}"
        assert rule["expr"].partition(" unless ")[0] == expected
        assert rule["labels"]["severity"] == ("critical" if alarm.is_critical else "warning")
        assert rule["annotations"]["summary"] == alarm.summary
        assert not alarm.page or reverse(alarm.page)


def test_every_alarm_has_a_whole_runbook_that_names_only_commands_that_exist():
    text = (DOCS / "runbooks.md").read_text()
    runbooks = dict(each.split("\n", 1) for each in text.split("\n## ")[1:])
    assert runbooks.keys() == RULES.keys()
    for name, runbook in runbooks.items():
        assert re.findall(r"^- \*\*(.*?):\*\*", runbook, re.M) == ["Members see", "Do", "Over when"], name
        assert RULES[name]["annotations"]["runbook"] == f"runbooks.md#{name.lower()}"
    assert set(re.findall(r"\./run (\w+)", text)) <= {"serve", *get_commands()}


def test_rules_and_docs_name_only_metrics_that_are_exported_and_the_docs_name_them_all(running):
    exported = {each.name for each in samples()}
    families = {re.sub(r"_(bucket|count|sum)$", "", name) for name in exported}
    named = {name: set(re.findall(r"novate_\w+", (DOCS / name).read_text())) for name in ("alarms.yml", "runbooks.md")}
    assert named["alarms.yml"] | named["runbooks.md"] <= exported
    assert set(re.findall(r"`(novate_\w+)`", (DOCS / "monitoring.md").read_text())) == families


def test_a_fault_moves_what_its_alarms_watch(running, monkeypatch):
    def counts():
        return own("commands_total", outcome="fault"), own("request_seconds_count", status="5xx")

    commands, requests = counts()
    monkeypatch.setattr(Batch, "run", Mock(side_effect=ValueError))
    Program("alfa.dealer").post("offers/", OFFER)
    assert counts() == (commands + 1, requests + 1)
