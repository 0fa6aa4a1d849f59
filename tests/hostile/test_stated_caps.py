"""The manual's caps are the code's."""

import re
from decimal import Decimal
from pathlib import Path

from clearing.commands import bank_statements, sheets
from clearing.commands.path import terms
from exchange.commands import venues
from portal.api import batches
from portal.api.resources.venues import MOST_REGISTER_BYTES
from portal.bank_files import statements
from portal.intake import caps
from portal.live import caps as sockets
from portal.scenarios import caps as scenarios
from portal.sheets import finding
from portal.what_if import files as portfolios
from portal.what_if import terms as what_if
from reports.trade_lists import reading as trade_lists
from risk.price_files import formats
from risk.price_files.tables import archive, layout, markup, workbook

MB = Decimal(caps.MEGABYTE)
FIRST_DAY, LAST_DAY = terms.Day.__metadata__[0].metadata
# Row by row.
CAPS = [
    [caps.MOST_HEAD_BYTES],
    [caps.MOST_REQUEST_BYTES / MB],
    [caps.LONGEST_PAUSE_SECONDS],
    [caps.MOST_BODY_BYTES / MB, MOST_REGISTER_BYTES / MB],
    [caps.BYTES_A_JSON_VALUE],
    [caps.DEEPEST_JSON],
    [caps.MOST_FIELDS, caps.MOST_FILES],
    [batches.MOST_OFFERS],
    [venues.MOST_TRADES],
    [terms.MOST_DIGITS],
    [FIRST_DAY.ge.year, LAST_DAY.le.year],
    [caps.REQUESTS_A_SECOND, caps.REQUESTS_AT_ONCE],
    [caps.KNOCKS_A_SECOND, caps.KNOCKS_AT_ONCE],
    [sockets.MOST_MESSAGE_BYTES],
    [sockets.MESSAGES_A_SECOND, sockets.MESSAGES_AT_ONCE],
    [sockets.MOST_SOCKETS],
    [sockets.MOST_TABLES],
    [formats.MAXIMUM_MEGABYTES],
    [trade_lists.MAXIMUM_MEGABYTES, trade_lists.MAXIMUM_TRADES],
    [statements.MOST_MEGABYTES, bank_statements.MOST_ENTRIES],
    [finding.MAXIMUM_MEGABYTES, sheets.MOST_ROWS],
    [portfolios.MAXIMUM_MEGABYTES, what_if.MOST_ROWS],
    [scenarios.MOST_MEGABYTES, scenarios.MOST_VALUES, scenarios.DEEPEST],
    [layout.MAXIMUM_ROWS, layout.LONGEST_ROW],
    [layout.MAXIMUM_CELLS],
    [archive.MAXIMUM_UNPACKED_MEGABYTES, archive.MAXIMUM_PARTS],
    [archive.MAXIMUM_TEXTS, workbook.MAXIMUM_CHARACTERS],
    [archive.MAXIMUM_OTHER_NODES],
    [markup.MOST_NODES],
    [markup.DEEPEST, markup.MOST_NAMES, markup.LONGEST_TAG / MB, markup.LONGEST_NAMESPACE],
]


def test_the_manual_states_the_codes_caps():
    tables = (Path(__file__).parents[2] / "docs/input-limits.md").read_text().partition("## Tests")[0]
    cells = [line.split("|")[2].replace(",", "") for line in tables.splitlines() if line.startswith("|")]
    stated = [list(map(Decimal, re.findall(r"\d+(?:\.\d+)?", cell))) for cell in cells]
    assert list(filter(None, stated)) == CAPS
