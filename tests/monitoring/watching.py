"""What a scraper and a balancer see."""

from django.test import Client
from prometheus_client.parser import text_string_to_metric_families

from portal.monitoring.alarms import raised_by

TOKEN = "0123456789abcdef" * 2
BEARER = {"Authorization": f"Bearer {TOKEN}"}


def samples():
    text = Client().get("/metrics", headers=BEARER).text
    return [sample for family in text_string_to_metric_families(text) for sample in family.samples]


def figures():
    return {each.name.removeprefix("novate_"): each.value for each in samples() if not each.labels}


def own(name, **labels):
    return sum(
        each.value
        for each in samples()
        if each.name == f"novate_process_{name}" and labels.items() <= each.labels.items()
    )


def alarms():
    return {alarm.name for alarm in raised_by(figures())}


def failing(path="/readyz"):
    """The parts that are known to fail."""
    response = Client().get(path)
    parts = {part for part, works in response.json().items() if works is False}
    assert response.status_code == (503 if parts else 200)
    return parts
