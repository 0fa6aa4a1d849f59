"""A broker's system. It sends transactions over REST, and keeps each table twice: by the socket, and by cursor."""

import json
from time import monotonic

from tests.api.program import Program
from tests.live.conftest import PATIENCE_SECONDS

PARAMETERS = {
    "EXT_ORDERBOOK": {"SECBOARD": "R0Y1", "SECCODE": "OKA"},
    "PRICEMOVELIMIT": {"SECBOARD": "PSRP", "SECCODE": "OKA", "SETTLECODE": "Y0/Y1"},
    "ONEORDER": {"ORDERNO": 1},
    "ONENEGDEAL": {"DEALNO": 1},
}


class Copy:
    """A table as its updates leave it."""

    def __init__(self):
        self.rows, self.cursor, self.updates = {}, "", []

    def apply(self, update):
        self.updates.append(update)
        dropped = [{}] if update["is_whole"] else update["removed"]
        self.rows = {key: row for key, row in self.rows.items() if not any(has(row, each) for each in dropped)}
        put = {tuple(row[name] for name in update["keys"]): row for row in update["rows"]}
        assert len(put) == len(update["rows"])
        self.rows |= put
        self.cursor = update["cursor"] or self.cursor
        return update


class Poller(Program):
    def __init__(self, username):
        super().__init__(username)
        self.polled, self.parameters = {}, dict(PARAMETERS)

    def ask(self, transaction, fields=(), /, key=None, **more):
        return self.post(f"bridge/transactions/{transaction}/", dict(fields, **more), key)

    def transact(self, transaction, fields=(), /, key=None, **more):
        return self.do(f"bridge/transactions/{transaction}/", dict(fields, **more), key)

    def fresh(self, table, **parameters):
        copy = Copy()
        self._catch_up(table, copy, parameters)
        return copy

    def poll(self, table):
        """The last update."""
        return self._catch_up(table, self.polled.setdefault(table, Copy()), {})

    def _catch_up(self, table, copy, parameters):
        while True:
            query = (parameters or self.parameters.get(table, {})) | {"cursor": copy.cursor}
            if not (update := copy.apply(self.read(f"bridge/tables/{table}/", **query)))["has_more"]:
                return update

    def table(self, name, /, **where):
        """Its rows that have these values, in order of key. The changes must have led to a fresh opening."""
        self.poll(name)
        rows = self.fresh(name).rows
        assert self.polled[name].rows == rows, name
        return [row for _key, row in sorted(rows.items()) if has(row, where)]

    def row(self, name, /, **where):
        [row] = self.table(name, **where)
        return row


class Terminal(Poller):
    def __init__(self, username, watch):
        super().__init__(username)
        self.screen, self.pushed = watch(self, streams="market"), {}

    def say(self, kind, key, **more):
        """The answer."""
        self.screen.socket.send(json.dumps({"type": kind, "key": key, **more}))
        return next(message for message in iter(self.receive, None) if message["type"] == "answer")

    def receive(self):
        message = self.screen.next()
        if message["type"] == "table":
            self.pushed[message["key"]].apply(message)
        return message

    def open(self, table, copy=None):
        self.poll(table)
        self.pushed[table] = copy = copy or Copy()
        answer = self.say("open", table, table=table, parameters=self.parameters.get(table, {}), cursor=copy.cursor)
        assert answer["error"] is None
        while self.receive().get("table") != table:
            pass

    def table(self, name, /, **where):
        if name not in self.pushed:
            self.open(name)
        rows, deadline = super().table(name, **where), monotonic() + PATIENCE_SECONDS
        while self.pushed[name].rows != self.polled[name].rows and monotonic() < deadline:
            self.receive()
        assert self.pushed[name].rows == self.polled[name].rows, name
        return rows


def has(row, values):
    return all(row.get(name) == value for name, value in values.items())


def columns(rows, names):
    return [tuple(row.get(name) for name in names.split()) for row in rows]
