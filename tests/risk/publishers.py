"""A local server in place of the exchange and the bank."""

import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import parse_qsl, urlsplit


def table(columns, *rows):
    return {"columns": columns.split(), "data": list(rows)}


def paged(block, columns, rows, size=2, *, has_cursor=True):
    """`rows` may be a function of the query."""

    def answer(query):
        found, start = rows(query) if callable(rows) else rows, int(query.get("start", 0))
        cursor = {f"{block}.cursor": table("INDEX TOTAL PAGESIZE", [start, len(found), size])} if has_cursor else {}
        return {block: table(columns, *found[start : start + size]), **cursor}

    return answer


class Raw:
    """Bytes for the socket, after which it is closed."""

    def __init__(self, sent=b""):
        self.sent = sent


SILENCE = object()


def status(code, *headers):
    return Raw("\r\n".join([f"HTTP/1.1 {code} X", "Content-Length: 0", "Connection: close", *headers, "", ""]).encode())


class Publishers(ThreadingHTTPServer):
    """An answer is bytes, JSON, or a function of the query. A list is given one at a time, and its last for ever."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answers, self.asked, self.headers, self.stopped = {}, [], [], Event()
        self.url = f"http://127.0.0.1:{self.server_port}"
        Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self.stopped.set()
        self.shutdown()
        self.server_close()

    def queries(self, path):
        return [query for asked, query in self.asked if asked == path]

    def handle_error(self, request, client_address):
        """A client that has had enough hangs up."""


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        url = urlsplit(self.path)
        query = dict(parse_qsl(url.query))
        self.server.asked.append((url.path, query))
        self.server.headers.append(self.headers)
        answer = self.server.answers.get(url.path, status(404))
        if isinstance(answer, list):
            answer = answer.pop(0) if len(answer) > 1 else answer[0]
        if callable(answer):
            answer = answer(query)
        self.close_connection = answer is SILENCE or isinstance(answer, Raw)
        if answer is SILENCE:
            self.server.stopped.wait()
        elif isinstance(answer, Raw):
            self.wfile.write(answer.sent)
        else:
            body = answer if isinstance(answer, bytes) else json.dumps(answer).encode()
            self.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%b" % (len(body), body))

    def log_message(self, *arguments):
        pass
