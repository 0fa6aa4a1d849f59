"""The bridge: a route for each of its tables and transactions."""

from collections.abc import Collection
from inspect import cleandoc
from typing import Annotated, Any

from pydantic import Field, create_model
from rest_framework import serializers
from rest_framework.response import Response

from portal.api.errors import Error
from portal.api.operations import Call, Operation, marked, roles_with
from portal.api.reading import read_body, read_key
from portal.api.routes import Routes
from portal.api.shapes import field_of, shape_of
from portal.bridge.cursors import MOST_LENGTH
from portal.bridge.interface import TABLES, TRANSACTIONS, send
from portal.bridge.sight import looking
from portal.bridge.table import Table
from portal.bridge.transaction import Transaction
from portal.bridge.updates import OpenTable, TableUpdate

Cursor = Annotated[str, Field(max_length=MOST_LENGTH, description="From the last update. With none, the table opens.")]


class TransactionResult(serializers.Serializer[Any]):
    """What it made or withdrew."""

    ORDERNO = field_of(int, required=False)
    DEALNO = field_of(int, required=False)
    CPDEALNO = field_of(int, required=False)
    REPORTNO = field_of(int, required=False)
    ORDERS = field_of(list[int], required=False)


class ReadTable(Operation):
    answer = shape_of(TableUpdate)

    def __init__(self, table: Table) -> None:
        self._table, self.name = table, f"read_bridge_{table.name.lower()}"
        self.about = f"{table.about}\n\nKeys: {_listed(table.keys)}.\n\nFields: {_listed(table.fields)}."
        self.query = create_model(table.name, __base__=table.parameters, cursor=(Cursor, ""))

    def run(self, call: Call) -> Response:
        opened = OpenTable(self._table, call.query, call.caller, call.query.cursor)
        with looking(call.caller, at_tape=self._table.is_on_tape) as sight:
            return Response(opened.update(sight)._asdict())


class SendTransaction(Operation):
    method = "post"
    answer = TransactionResult
    body: type[Transaction]

    def __init__(self, transaction: type[Transaction]) -> None:
        self.body, self.name = transaction, f"send_bridge_{transaction.name.lower()}"
        blank = f"Only blank: {_listed(transaction.unhonoured)}." if transaction.unhonoured else ""
        self.about = "\n\n".join(
            filter(None, (cleandoc(transaction.__doc__ or ""), blank, roles_with(transaction.power)))
        )

    def run(self, call: Call) -> Response:
        key = read_key(call.request)
        answer = send(read_body(call.request, self.body), call.caller, key)
        response = Error.of(answer.refusal).response() if answer.refusal else Response(answer.result)
        return marked(response, is_repeat=answer.is_repeat)


def _listed(names: Collection[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


routes = Routes("Bridge")
for _name, _table in TABLES.items():
    routes.add(f"bridge/tables/{_name}/", f"bridge-{_name}", ReadTable(_table))
for _name, _transaction in TRANSACTIONS.items():
    routes.add(f"bridge/transactions/{_name}/", f"bridge-{_name}", SendTransaction(_transaction))
