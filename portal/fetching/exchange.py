"""The exchange's answers are blocks of columns and rows, and the long ones come in pages."""

import json
from typing import Any, NamedTuple

from portal.fetching.client import Client, FetchError, Query, check_size
from risk.price_files.moscow_exchange import check_json
from risk.price_files.tables.errors import FileError

MOST_PAGES = 500


class Page(NamedTuple):
    blocks: dict[str, Any]
    total: int | None  # of rows, if a cursor says


def read_blocks(client: Client, path: str, query: Query, *names: str, is_paged: bool = False) -> bytes | None:
    """All the pages as one file, since a security's boards may lie on two. None if it has no rows.

    The first block is the one that is paged: to its cursor's total or, if it has no cursor, to an empty page.
    """
    address, first = f"{client.setup.exchange}/{path}.json", names[0]
    query = {"iss.meta": "off", "iss.only": ",".join([*names, f"{first}.cursor"]), **query}
    whole: dict[str, Any] = {}
    rows: list[Any] = []
    seen, size = set(), 0
    for _ in range(MOST_PAGES):
        content = client.get(address, {**query, "start": len(rows)} if rows or is_paged else query)
        check_size(size := size + len(content), path)
        blocks, total = _page(content, names, path)
        whole = whole or blocks
        if not (more := blocks[first]["data"]):
            if total is not None and len(rows) < total:
                raise FetchError(f"{path}: the pages end after {len(rows)} of {total} rows.")
            break
        if (text := json.dumps(more)) in seen:
            raise FetchError(f"{path}: the server gave the same page again, for the rows from {len(rows)}.")
        if blocks[first]["columns"] != whole[first]["columns"]:
            raise FetchError(f"{path}: the columns change from page to page.")
        seen.add(text)
        rows += more
        if not is_paged if total is None else len(rows) >= total:
            break
    else:
        raise FetchError(f"{path}: there are more than {MOST_PAGES} pages. Ask for a shorter period.")
    whole[first]["data"] = rows
    return json.dumps(whole, ensure_ascii=False, separators=(",", ":")).encode(errors="replace") if rows else None


def _page(content: bytes, names: tuple[str, ...], path: str) -> Page:
    try:
        check_json(content.decode("latin-1"))
        # Fractions stay text, so that none passes through a float.
        document = json.loads(content, parse_float=str)
    except FileError as error:
        raise FetchError(f"{path}: {error}") from None
    except (ValueError, RecursionError):
        raise FetchError(f"{path}: the answer is not JSON. It begins {content[:60]!r}.") from None
    for name in names:
        match document.get(name) if isinstance(document, dict) else None:
            case {"columns": list(), "data": list()}:
                pass
            case _:
                raise FetchError(f"{path}: the answer has no table “{name}”.")
    match document.get(f"{names[0]}.cursor"):
        case {"columns": ["INDEX", "TOTAL", *_], "data": [[_, int(total), *_]]}:
            return Page({name: document[name] for name in names}, total)
    return Page({name: document[name] for name in names}, None)
