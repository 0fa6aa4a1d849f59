"""A program that was written against any release still finds all that it used."""

import json
from copy import deepcopy
from functools import cache

import pytest

from portal.api.reference import openapi
from tests.upgrades.comparing import breaks_in_openapi, breaks_in_surface
from tests.upgrades.releases import OPENAPI, RELEASES, SURFACE, VERSION, advice, read
from tests.upgrades.surface import surface

GONE = object()
OFFERS, SCHEMAS, OFFER = ("paths", "/api/v1/offers/"), ("components", "schemas"), ("inputs", "command offer")
TERMS, ROW = (*SCHEMAS, "OfferTerms"), (*SCHEMAS, "Offer")


def test_this_version_is_stored():
    assert VERSION in RELEASES, advice(VERSION)


@pytest.mark.parametrize("release", RELEASES)
def test_nothing_has_gone_changed_its_type_or_become_required(release):
    api, rest = json.loads(json.dumps([openapi(), surface()]))
    found = [*breaks_in_openapi(read(release, OPENAPI), api), *breaks_in_surface(read(release, SURFACE), rest)]
    assert not found, "\n".join([advice(release), *found])


@cache
def stored(name):
    return read(RELEASES[0], name)


def found_after(path, change):
    """With one change planted in what was stored."""
    name, compare = (OPENAPI, breaks_in_openapi) if path[0] in stored(OPENAPI) else (SURFACE, breaks_in_surface)
    old = stored(name) | ({"paths": {OFFERS[1]: stored(name)["paths"][OFFERS[1]]}} if name == OPENAPI else {})
    holder = new = dict(old)
    for step in path[:-1]:
        holder[step] = holder[step].copy()
        holder = holder[step]
    if change is GONE:
        del holder[path[-1]]
    else:
        holder[path[-1]] = change(deepcopy(holder[path[-1]])) if callable(change) else change
    return list(compare(old, new))


def without(name):
    return lambda listed: [each for each in listed if each != name]


@pytest.mark.parametrize(
    ("path", "change", "said"),
    [
        (OFFERS, GONE, "GET /api/v1/offers/ has gone"),
        ((*OFFERS, "post"), GONE, "POST /api/v1/offers/ has gone"),
        ((*OFFERS, "post", "operationId"), "other", "is no longer called"),
        ((*OFFERS, "get", "parameters"), [], "query cursor has gone"),
        ((*OFFERS, "get", "parameters", 0, "required"), True, "has become required"),
        ((*OFFERS, "get", "responses", "200"), GONE, "200 has gone"),
        ((*TERMS, "properties", "reference"), GONE, "reference has gone"),
        ((*TERMS, "required"), lambda names: [*names, "reference"], "reference has become required"),
        ((*TERMS, "properties", "lots"), {"type": "string"}, "lots no longer takes"),
        ((*TERMS, "properties", "side"), {"type": "string", "enum": ["buy"]}, "side no longer takes 'sell'"),
        ((*TERMS, "properties", "reference", "maxLength"), 1, "reference has a lower maxLength"),
        ((*TERMS, "properties", "reference", "default"), "ours", "reference has another default"),
        ((*TERMS, "properties", "reference", "pattern"), "^a", "reference has another pattern"),
        ((*ROW, "properties", "price"), GONE, "results[]: price has gone"),
        ((*ROW, "properties", "price", "type"), "number", "price may now be decimal number"),
        ((*ROW, "properties", "lots", "type"), ["integer", "null"], "lots may now be"),
        ((*ROW, "required"), without("price"), "price may now be missing"),
        (OFFER, GONE, "command offer has gone"),
        ((*OFFER, "properties", "counterparty"), GONE, "command offer: counterparty has gone"),
        ((*OFFER, "$defs", "Side", "enum"), without("buy"), "side no longer takes 'buy'"),
        (("inputs", "management command verify", "properties", "--replay"), GONE, "--replay has gone"),
        (("inputs", "management command verify", "properties", "--replay", "type"), "string", "no longer takes null"),
        (("inputs", "python submit()", "required"), lambda names: [*names, "3: key"], "key has become required"),
        (("inputs", "scenario expect account", "properties", "limit"), GONE, "limit has gone"),
        (("inputs", "bridge transaction ORDER", "properties", "PRICE"), GONE, "PRICE has gone"),
        (("outputs", "bridge table TRADES", "properties", "PRICE"), GONE, "PRICE has gone"),
        (("outputs", "report CCX99"), GONE, "report CCX99 has gone"),
        *(
            (("names",), without(name), f"{name} has gone")
            for name in (
                "refusal code limit",
                "socket command quote",
                "launcher serve",
                "launcher --port",
                "environment variable NOVATE_HOME",
                "address /healthz",
                "python otc.commands.offers.Offer",
            )
        ),
    ],
)
def test_the_comparison_finds_a_planted_break(path, change, said):
    assert [each for each in found_after(path, change) if said in each]


@pytest.mark.parametrize(
    ("path", "change"),
    [
        (("paths", "/api/v1/new/"), {"get": {}}),
        ((*OFFERS, "get", "parameters"), lambda listed: [*listed, {"in": "query", "name": "new"}]),
        ((*TERMS, "properties", "new"), {"type": "string"}),
        ((*TERMS, "required"), without("price")),
        ((*TERMS, "properties", "lots"), lambda schema: {"anyOf": [schema, {"type": "null"}]}),
        ((*TERMS, "properties", "reference", "maxLength"), lambda most: most + 1),
        ((*ROW, "properties", "new"), {"type": "string"}),
        ((*ROW, "properties", "side"), {"type": "string", "enum": ["buy", "sell", "new"]}),
        ((*OFFER, "$defs", "Side", "enum"), lambda values: [*values, "new"]),
        (("names",), lambda names: [*names, "new"]),
    ],
)
def test_it_passes_what_is_only_added(path, change):
    assert found_after(path, change) == []
