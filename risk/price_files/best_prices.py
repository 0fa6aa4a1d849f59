"""Best bids and asks, the exchange's and outside ones: a table of their own, or columns beside the prices."""

from collections.abc import Sequence

from clearing.rules.wording import gettext_noop as _
from risk.price_files.lines import DATE, Columns, Found, Reader, read_lines
from risk.price_files.plain import PLAIN, SIDES
from risk.price_files.records import BidAndAsk
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Table

_LAYOUT = Columns({"date": DATE}, PLAIN.layout.optional, any_of=SIDES.keys())


def read_best_prices(tables: Sequence[Table], named: str | None) -> Found:
    with_sides = [table for table in tables if table.rows and SIDES.keys() & table.rows[0].cells.keys()]
    for line in read_lines(with_sides, "date", " ".join(["nominal", *SIDES])):
        for is_external, sides in ((False, ("bid", "ask")), (True, ("bid_ext", "ask_ext"))):
            if not any(line[side] for side in sides):
                continue
            if not (units := line.values.get("nominal", 1)):
                message = _("Row {row}: the nominal is “{value}”. It must be 1, 10, 100 or another power of ten.")
                raise FileError(message, row=line.number, value=units or "")
            bid, ask = (line[side] / units if line[side] else None for side in sides)
            terms = {"date": line.needed("date"), "bid": bid, "ask": ask, "is_external": is_external}
            yield line.found(BidAndAsk, asset=line.asset(named=named), **terms)


BEST_PRICES = Reader(_("Table of bids and asks"), [_LAYOUT], read_best_prices)
