"""Moscow Exchange's snapshots of the share and bond markets, and the bond market's daily results."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal

from clearing.models.base import NAME_LENGTH
from clearing.rules.calendars import DAY
from clearing.rules.money import RUB, ZERO
from clearing.rules.wording import gettext_noop as _
from risk.price_files.lines import Found, Line, Reader, exchange_columns, read_lines
from risk.price_files.records import BidAndAsk, CouponTerms, DatedPrice, SecurityTerms
from risk.price_files.tables.layout import Table

# Order books in roubles, best first. Those in other currencies come after them; odd lots and deliveries never do.
_ROUBLE_BOARDS = ("TQBR", "TQOB", "TQCB", "TQTF", "TQIF", "TQPI", "TQIR", "TQRD", "EQOB")
_ORDER_BOOK = "TQ"
_STATE = "Ministry of Finance"
# A state registration number holds the issuer's code: 4B02-04-00182-A-001P, 10301481B, RU35067TMS0.
_ISSUER = re.compile(r"(\d{5})-?([A-Z])(-?\d{3}[A-ZР])?$|^RU\d{5}([A-Z]{3})\d$")
_NIGHT = re.compile(r"[ T]0?[0-5]:\d\d(:\d\d)?$")

_SECURITIES = exchange_columns(
    "secid boardid lotsize facevalue",
    "shortname isin regnumber minstep faceunit currencyid prevdate settledate "
    "matdate buybackdate nextcoupon couponperiod couponvalue couponpercent accruedint",
)
_TRADING = exchange_columns("secid boardid systime last waprice", "bid offer valtoday_rur duration")
_BOND_RESULTS = exchange_columns("tradedate secid waprice accint", "boardid value facevalue faceunit")


class BondPrice(DatedPrice):
    """With the face value that it is a per cent of, if that is in roubles."""

    face: Decimal | None = None

    def without_face(self) -> DatedPrice:
        return DatedPrice(asset=self.asset, date=self.date, price=self.price, turnover=self.turnover)


def _read_snapshot(tables: Sequence[Table], named: str | None) -> Found:
    listed = _on_main_boards(
        read_lines(
            [table for table in tables if table.layout is _SECURITIES],
            "prevdate settledate matdate buybackdate nextcoupon",
            "lotsize facevalue minstep couponperiod couponvalue couponpercent accruedint",
        )
    )
    for line in listed:
        yield line.number, _security(line)
    trading = [table for table in tables if table.layout is _TRADING]
    # The server stamps a day's last figures just after midnight.
    of_night = {row.cells["secid"] for each in trading for row in each.rows if _NIGHT.search(str(row.cells["systime"]))}
    bonds = {line["secid"]: _face_in_roubles(line) for line in listed if "matdate" in line.values}
    for line in _on_main_boards(read_lines(trading, "systime", "last waprice bid offer valtoday_rur")):
        is_bond = line["secid"] in bonds or "duration" in line.values
        if not (is_bond or _is_in_roubles(line)):
            continue
        asset, day = line.asset("secid"), line.needed("systime") - DAY * (line["secid"] in of_night)
        # With no trade today there is no last price, but the weighted average may be an earlier day's.
        if line["last"] and (price := line["waprice" if is_bond else "last"]):
            terms = {"asset": asset, "date": day, "price": price, "turnover": line["valtoday_rur"]}
            yield line.found(BondPrice if is_bond else DatedPrice, face=bonds.get(line["secid"]), **terms)
        bid, ask = line["bid"] or None, line["offer"] or None
        # During an auction the book is crossed, and its best prices say nothing.
        if (bid or ask) and not (bid and ask and bid > ask):
            yield line.found(BidAndAsk, asset=asset, date=day, bid=bid, ask=ask)


def _security(line: Line) -> SecurityTerms:
    is_bond = "matdate" in line.values
    # A perpetual bond is taken to end on the day that its issuer may buy it back.
    matures = line["matdate"] or line["buybackdate"]
    return line.make(
        SecurityTerms,
        asset=line.asset("secid"),
        kind="bond" if is_bond else "share",
        name=(line["shortname"] or "")[:NAME_LENGTH],
        isin=line["isin"],
        issuer_code=_issuer(line["regnumber"] or ""),
        board=_board(line),
        lot=line["lotsize"] or None,
        tick=line["minstep"] or None,
        face_value=line["facevalue"] or None,
        face_currency=line.currency("faceunit"),
        matures=matures,
        next_coupon=_next_coupon(line, matures) if matures else None,
        coupon_rate=line["couponpercent"] or None,
    )


def _issuer(registration: str) -> str | None:
    if registration.endswith("RMFS"):
        return _STATE
    found = _ISSUER.search(registration)
    return (found[4] or f"{found[1]}-{found[2]}") if found else None


def _next_coupon(line: Line, matures: date) -> CouponTerms | None:
    due, days, settles = line["nextcoupon"], line["couponperiod"], line["settledate"]
    if not due or not days or not 0 < days <= 36500:
        # A discount bond accrues nothing, so any start will do that does not change from day to day.
        is_alive = settles and settles < matures
        return line.make(CouponTerms, start=date(settles.year, 1, 1), end=matures, interest=ZERO) if is_alive else None
    start, interest = due - timedelta(int(days)), line["couponvalue"] or ZERO
    is_in_face_currency = line.currency("faceunit") == (line.currency("currencyid") or RUB)
    if not interest and line["accruedint"] and is_in_face_currency and settles and start < settles < due:
        # A floating coupon is not known until it is paid; what has accrued shows its pace.
        interest = round(Decimal(line["accruedint"]) * int(days) / (settles - start).days, 2)
    return line.make(CouponTerms, start=start, end=due, interest=interest)


def _read_bond_results(tables: Sequence[Table], named: str | None) -> Found:
    for line in _on_main_boards(read_lines(tables, "tradedate", "waprice value facevalue")):
        if line["waprice"]:
            yield line.found(
                BondPrice,
                face=_face_in_roubles(line),
                asset=line.asset("secid"),
                date=line.needed("tradedate"),
                price=line["waprice"],
                turnover=line["value"] if _is_in_roubles(line) else None,
            )


def _face_in_roubles(line: Line) -> Decimal | None:
    return line["facevalue"] if line.currency("faceunit") in (RUB, None) else None


def _board(line: Line) -> str:
    """A table that names no boards is taken to be of the main ones."""
    return line.asset("boardid", named=_ROUBLE_BOARDS[0])


def _is_in_roubles(line: Line) -> bool:
    return _board(line) in _ROUBLE_BOARDS


def _on_main_boards(lines: Iterable[Line]) -> list[Line]:
    """For each security and day, the rows of its main board."""
    ranks = {board: place for place, board in enumerate(_ROUBLE_BOARDS)}
    ranked = [
        ((line.asset("secid"), line["tradedate"]), (ranks.get(board, len(ranks)), board), line)
        for line in lines
        if (board := _board(line)) in ranks or board.startswith(_ORDER_BOOK)
    ]
    best: dict[tuple[str, date | None], tuple[int, str]] = {}
    for key, rank, _line in ranked:
        best[key] = min(rank, best.get(key, rank))
    return [line for key, rank, line in ranked if rank == best[key]]


SNAPSHOT = Reader(_("Moscow Exchange, securities"), [_SECURITIES, _TRADING], _read_snapshot)
BOND_RESULTS = Reader(_("Moscow Exchange, bonds' daily results"), [_BOND_RESULTS], _read_bond_results)
