"""All that a program may rely on beside the REST API, each as a JSON schema of what it is given or what it gives."""

import inspect
import re
from argparse import REMAINDER

from django.core.management import get_commands, load_command_class
from django.core.management.base import BaseCommand

import clearing.commands
from clearing.commands import COMMANDS
from clearing.rules.refusals import Code
from clearing.rules.roles import POWERS
from portal.api.errors import STATUSES, DoorCode
from portal.benchmarks.catalogue import BENCHMARKS
from portal.bridge.interface import TABLES, TRANSACTIONS
from portal.launcher import main
from portal.live import commands as socket
from portal.live.socket import Closing
from portal.monitoring.figures import MEANINGS
from portal.monitoring.probes import PROBES
from portal.scenarios import steps
from portal.web.urls import urlpatterns as pages
from reports.definitions import definitions
from tests.upgrades.releases import ROOT


def surface():
    return {"names": sorted(set(_names())), "inputs": dict(_inputs()), "outputs": dict(_outputs())}


def _names():
    yield from (f"refusal code {code}" for code in (*Code, *DoorCode))
    yield from (f"refusal code {code} with status {status.value}" for code, status in STATUSES.items())
    yield from (f"socket command {verb}" for verb in socket.desk_commands())
    yield from (f"socket transaction {name}" for name in socket.desk_transactions())
    yield from (f"socket closing {code.value}" for code in Closing)
    yield from (f"bridge table {name} keyed by {' '.join(table.keys)}" for name, table in TABLES.items())
    yield from (f"role {role} may {power}" for role, powers in POWERS.items() for power in powers)
    yield from (f"benchmark {name}" for name in BENCHMARKS)
    yield from (f"address /{re.sub('<[^>]+>', '{}', str(each.pattern))}" for each in pages)
    yield from (f"address {path}" for path in PROBES)
    yield from (f"metric novate_{name}" for name in MEANINGS)
    yield from (f"python clearing.commands.{name}" for name in clearing.commands.__all__)
    yield from (f"python {each.__module__}.{each.__name__}" for each in COMMANDS.values())
    yield from (f"environment variable {name}" for name in _variables())
    yield from (f"launcher {words}" for words in _launchers_own())


def _inputs():
    yield from ((f"command {verb}", each.model_json_schema()) for verb, each in COMMANDS.items())
    yield from ((f"socket message {name}", each.model_json_schema()) for name, each in socket._KINDS.items())
    yield from ((f"bridge transaction {name}", each.model_json_schema()) for name, each in TRANSACTIONS.items())
    yield from ((f"bridge table {name}", each.parameters.model_json_schema()) for name, each in TABLES.items())
    told = {"heading": steps.Heading, "manner": steps.Manner, "clock": steps.MoveClock, "session": steps.RunSession}
    told |= {f"expect {subject}": each for subject, each in steps.EXPECTATIONS.items()}
    yield from ((f"scenario {name}", each.model_json_schema()) for name, each in told.items())
    yield from ((f"management command {name}", _arguments(name)) for name in _management_commands())
    for name in ("execute", "submit", "perform", "Request", "Answer"):
        yield f"python {name}()", _parameters(getattr(clearing.commands, name))


def _outputs():
    for name, table in TABLES.items():
        yield f"bridge table {name}", {"type": "object", "properties": {field: {} for field in table.fields}}
    for code, report in definitions().items():
        levels = [(code, report.layout.root), *report.layout.levels, report.layout.record]
        fields = {f"{element} {each.name}": {"type": each.type} for element, own in levels for each in own}
        yield f"report {code}", {"type": "object", "properties": fields}


def _management_commands():
    return sorted(name for name, app in get_commands().items() if app == "portal")


def _arguments(name):
    djangos = BaseCommand().create_parser("", name)._option_string_actions
    actions = load_command_class("portal", name).create_parser("", name)._actions
    places = [each for each in actions if not each.option_strings]
    named = {f"argument {place}": each for place, each in enumerate(places, 1)}
    named |= {flag: each for each in actions for flag in each.option_strings if flag not in djangos}
    return {
        "type": "object",
        "properties": {flag: _takes(each) for flag, each in named.items()},
        "required": [flag for flag, each in named.items() if each.required and each.nargs not in ("*", REMAINDER)],
    }


def _takes(action):
    if action.nargs == 0:
        return {"type": "null"}
    one = {"type": "string"} | ({"enum": list(map(str, action.choices))} if action.choices else {})
    return one if action.nargs in (None, "?") else {"anyOf": [one, {"type": "array", "items": one}]}


def _parameters(function):
    """One that can be given by its place is named with it."""
    listed = enumerate(inspect.signature(function).parameters.values(), 1)
    named = {each.name if each.kind is each.KEYWORD_ONLY else f"{place}: {each.name}": each for place, each in listed}
    required = [name for name, each in named.items() if each.default is each.empty]
    return {"type": "object", "properties": {name: {} for name in named}, "required": required}


def _variables():
    """Those that are both read and documented."""
    source, docs = (
        "\n".join(each.read_text(encoding="utf-8") for each in ROOT.glob(pattern))
        for pattern in ("portal/**/*.py", "docs/*.md")
    )
    return [name for name in set(re.findall(r'"(NOVATE_[A-Z_]+|DATABASE_URL|REDIS_URL)"', source)) if name in docs]


def _launchers_own():
    """Its commands and flags are the patterns and options in its source."""
    source = inspect.getsource(main)
    return re.findall(r'case \["(\w+)"', source) + re.findall(r'add_argument\("(--[\w-]+)"', source)
