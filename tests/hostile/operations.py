"""The published operations that a subject walks, each with a request that would pass."""

from typing import NamedTuple
from urllib.parse import parse_qsl

from tests.api.program import _operations
from tests.api.program import _published as published
from tests.api.test_every_route import QUERIES, ROUTES, address, operations_of
from tests.hostile.sweeping import HOUSE, MEMBER

# By the name of a term, in the usual market.
CODES = {
    **dict.fromkeys(["account", "parent", "BANKACCID"], "A1"),
    **dict.fromkeys(["trade_account", "TRDACCID", "ACCOUNT"], "A1T"),
    **dict.fromkeys(["asset", "base", "currency", "ASSET"], "USD"),
    **dict.fromkeys(["member", "FIRMID"], "ALFA"),
    **dict.fromkeys(["login", "username"], "alfa.dealer"),
    "instrument": "USDRUB_TOM",
    "counterparty": "BETA",
}


class Walked(NamedTuple):
    method: str
    name: str
    address: str
    named: dict  # the parts of its path
    logins: list  # the first is one that may
    query: dict
    body: object
    described: dict

    @property
    def terms(self):
        """The schema of its body, if that is JSON."""
        content = self.described.get("requestBody", {}).get("content", {}).get("application/json")
        return content and published()["components"]["schemas"][content["schema"]["$ref"].rpartition("/")[2]]


def walked(walk, names):
    for route, method in operations_of(walk):
        login, body, *instead = walk.actions.get(route, (None, {})) if method == "post" else (None, {})
        name = ROUTES[route].callback.cls.operations[method].name
        yield Walked(
            method.upper(),
            name,
            address(route, names, *instead).partition("?")[0],
            {part: names[instead[0] if instead else part] for part in ROUTES[route].pattern.converters},
            [login, MEMBER, HOUSE] if login else [HOUSE, MEMBER] if route in walk.houses else [MEMBER, HOUSE],
            dict(parse_qsl(QUERIES.get(route, "").lstrip("?"))),
            body,
            _operations()[name],
        )
