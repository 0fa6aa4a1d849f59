"""A request that would pass, with each term in turn at an extreme of its type: over the API, and on the socket."""

import json

import pytest

from clearing import reactions
from portal.api.errors import error_of
from portal.api.schema import _schema_of
from portal.live import commands
from portal.live.passes import admit
from tests.api.program import OFFER, ROOT, Program
from tests.hostile import sweeping
from tests.hostile.operations import CODES, walked
from tests.hostile.sweeping import LARGEST, stage, walks
from tests.walks import subjects

WALKS = walks("ROUTES", usually=["fees"])
FORMATS = {"decimal": sweeping.FIGURES, "date": sweeping.DATES, "date-time": sweeping.MOMENTS, "time": sweeping.TIMES}
USUAL = {"decimal": "1", "date": "2026-03-03", "date-time": "2026-03-02T12:00:00+03:00", "time": "12:00"}


def usual(schema, name=""):
    schema = schema.get("anyOf", [schema])[0]
    if "enum" in schema or "const" in schema:
        return schema.get("enum", [schema.get("const")])[0]
    match schema.get("type"):
        case "object":
            return {each: usual(schema["properties"][each], each) for each in schema.get("required", ())}
        case "array":
            return [usual(each) for each in schema.get("prefixItems") or [schema["items"]]]
        case "string":
            return USUAL.get(schema.get("format")) or CODES.get(name, "X1")
    return True if schema.get("type") == "boolean" else 1


def extremes(schema, given):
    """Values like the one that is given, each with one extreme somewhere in it."""
    schema = schema.get("anyOf", [schema])[0]
    given = usual(schema) if given is None else given
    if "enum" in schema or "const" in schema:
        return
    match schema.get("type"):
        case "object":
            terms = schema.get("properties", {})
            for name, term in terms.items():
                yield from (given | {name: value} for value in extremes(term, given.get(name)))
            if isinstance(values := schema.get("additionalProperties"), dict):
                yield from ({next(iter(given), "USD"): value} for value in extremes(values, None))
                yield from ({text: usual(values)} for text in sweeping.TEXTS)
            # Products, such as lots by price.
            sizes = [name for name in given if name == "lots" or "decimal" in json.dumps(terms.get(name))[:80]]
            if sizes[1:]:
                yield given | {name: int(LARGEST) for name in sizes}
        case "array":
            first, *rest = given or usual(schema)
            item = schema.get("items") or schema["prefixItems"][0]
            yield from ([], [first] * 2, *([value, *rest] for value in extremes(item, first)))
        case "integer":
            bounds = [schema.get("maximum"), schema.get("exclusiveMaximum", 1) - 1]
            highest = next(filter(None, bounds), None)
            yield from {*sweeping.INTEGERS} if highest is None or highest > 2**31 else {0, 1, int(highest)}
        case "string" if schema.get("format") in FORMATS:
            yield from FORMATS[schema["format"]]
        case "string":
            yield from (*sweeping.TEXTS[:5], "Z" * schema.get("maxLength", 5000))


def queries(operation):
    asked = {
        each["name"]: each["schema"] for each in operation.described.get("parameters", ()) if each["in"] == "query"
    }
    for name, schema in asked.items():
        yield from (operation.query | {name: value} for value in extremes(schema, None))


@pytest.mark.parametrize("subject", WALKS)
def test_the_api_answers_every_extreme(house, faults, subject):
    operations = list(walked(WALKS[subject], stage(house, WALKS[subject])))
    programs = {login: Program(login) for login in {each.logins[0] for each in operations}}

    def send(operation, query, body):
        program, text = programs[operation.logins[0]], json.dumps(body) if operation.method == "POST" else ""
        where = operation.method, ROOT + operation.address
        response = program.client.generic(*where, text, "application/json", headers=program.headers, query_params=query)
        faults.note(response.status_code)

    for operation in operations:
        bodies = extremes(operation.terms, operation.body) if operation.terms else ()
        for query, body in [
            *((each, {}) for each in queries(operation)),
            *((operation.query, each) for each in bodies),
        ]:
            changed = {name: value for name, value in body.items() if operation.body.get(name) != value}
            with faults.trying(operation.method, operation.address, query, changed):
                send(operation, query, body)
        if operation.method == "POST":  # the next may need what this one does
            with reactions.offline():
                send(operation, operation.query, operation.body)
    assert faults.tried or not any(each.terms or each.query for each in operations)
    assert not faults.found, faults.report()


def test_the_socket_answers_every_extreme(house, faults):
    stage(house, subjects("ROUTES")["dealing_routes" if sweeping.DEPTH else "breaks"])
    held = admit({"authorization": Program(sweeping.MEMBER).headers["Authorization"]}, None)
    messages = [{"type": "command", "key": "k", "command": verb} for verb in commands.desk_commands()]
    for message in messages if sweeping.DEPTH else messages[::8]:
        schema = _schema_of(commands.desk_commands()[message["command"]])
        passing = usual(schema) | {name: value for name, value in OFFER.items() if name in schema["properties"]}
        for terms in extremes(schema, passing):
            with faults.trying(message["command"], terms):
                try:
                    faults.note(422 if "error" in commands._run(held, message | {"terms": terms}) else 200)
                except Exception as exception:  # as the socket does: it logs what it does not expect
                    error_of(exception)
    assert faults.tried > 100
    assert not faults.found, faults.report()
