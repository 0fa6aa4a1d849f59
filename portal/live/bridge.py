"""A program's messages to the bridge: it opens and closes tables, and sends the desk's transactions."""

import json
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar

from django.utils.translation import gettext as _
from pydantic import Field

from clearing.commands.path.terms import Terms
from clearing.rules.roles import Caller
from portal.api.reading import checking
from portal.bridge.cursors import MOST_LENGTH
from portal.bridge.fields import wrong
from portal.bridge.interface import TABLES
from portal.bridge.transaction import Transaction
from portal.bridge.updates import OpenTable

Named = TypeVar("Named")
Kind = type[Transaction]


class Opening(Terms):
    type: Literal["open"]
    key: str
    table: str
    parameters: dict[str, Any] = {}
    cursor: Annotated[str, Field(max_length=MOST_LENGTH)] = ""

    def opened_by(self, caller: Caller) -> OpenTable:
        table = _named("table", self.table, TABLES)
        with checking("parameters"):
            asked = table.parameters.model_validate_json(json.dumps(self.parameters), strict=True)
        return OpenTable(table, asked, caller, self.cursor)


class Closing(Terms):
    type: Literal["close"]
    key: str


class Sending(Terms):
    type: Literal["transaction"]
    key: str
    transaction: str
    fields: dict[str, Any] = {}

    def among(self, taken: Mapping[str, Kind]) -> Transaction:
        with checking("fields"):
            return _named("transaction", self.transaction, taken).model_validate_json(
                json.dumps(self.fields), strict=True
            )


def _named(field: str, name: str, among: Mapping[str, Named]) -> Named:
    if name not in among:
        raise wrong(field, _("give one of {verbs}").format(verbs=", ".join(sorted(among))))
    return among[name]
