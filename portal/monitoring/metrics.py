"""/metrics. Its token is no login's, so that it can be checked, and the outage told, while PostgreSQL is down."""

import os
from collections.abc import Iterator
from hmac import compare_digest

from django.http import HttpRequest, HttpResponse
from prometheus_client import Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from prometheus_client.registry import Collector

from portal import environment
from portal.live.hub import open_sockets
from portal.monitoring.figures import MEANINGS
from portal.monitoring.lines import HOST
from portal.monitoring.readings import DATABASE, JOURNAL, REDIS, WORK, read
from portal.monitoring.timings import OWN


def metrics(request: HttpRequest) -> HttpResponse:
    if not (token := environment.metrics_token()):
        return HttpResponse("Metrics are off until NOVATE_METRICS_TOKEN is set.\n", "text/plain", 404)
    scheme, _space, given = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not compare_digest(given.strip().encode(errors="replace"), token.encode()):
        text = "Send NOVATE_METRICS_TOKEN as Authorization: Bearer TOKEN.\n"
        return HttpResponse(text, "text/plain", 401, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(generate_latest(_Scrape()), CONTENT_TYPE_PLAIN_0_0_4)


class _Scrape(Collector):
    def collect(self) -> Iterator[Metric]:
        found = read(DATABASE, REDIS, WORK, JOURNAL)
        for name, value in found.items():
            yield GaugeMetricFamily(f"novate_{name}", MEANINGS[name], value)
        yield GaugeMetricFamily("novate_figures_unread", "Figures that could not be read.", len(MEANINGS) - len(found))
        sockets = GaugeMetricFamily("novate_process_open_sockets", "Open websockets.", open_sockets())
        for family in (sockets, *OWN.collect()):
            # So that two processes behind one address never pass for one whose counts jump about.
            whose = {"process": f"{HOST}:{os.getpid()}"}
            own = (each for each in family.samples if not each.name.endswith("_created"))
            family.samples = [each._replace(labels=each.labels | whose) for each in own]
            yield family
