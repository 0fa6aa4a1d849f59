"""Boards, what is traded on them, its prices, and the day's clearing events."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

from django.db.models import QuerySet, Sum
from django.utils.translation import gettext as _
from pydantic import Field

from clearing.commands.path.terms import CodeOf
from clearing.models import Asset, Dividend, Security, Stream
from clearing.models.shortfalls import BOARDS
from clearing.queries.depth import LEVELS, depths
from clearing.queries.scope import visible
from clearing.rules.coupons import accrued_interest, face_value
from clearing.rules.instruments import Specification
from clearing.rules.price_band import price_band
from clearing.rules.refusals import Refusal
from exchange.queries.market_data import trading_days
from exchange.queries.settings import settings_of
from otc.rules.offers import check_hours, check_not_suspended, is_tradable
from portal.bridge import boards
from portal.bridge.fields import Fields, Row, Whole, YesNo, wrong, yes_no
from portal.bridge.sight import Sight
from portal.bridge.table import Table, minute
from portal.live.events import last_numbers

_NEGOTIATED = (boards.NEGOTIATED, boards.NEGOTIATED_REPO)
# Names are data, and the same in every language.
_BOARDS = {
    boards.NEGOTIATED: "Negotiated deals",
    boards.NEGOTIATED_REPO: "Negotiated REPO",
    boards.OUTSIDE: "Outside exchanges",
    boards.INCOME: "Income during a REPO",
    boards.TRANSFERS: "Transfers",
    boards.CLOSING: "Closing trades",
    **{board: f"Prolongation: {form}" for form, board in BOARDS.items()},
}


class OfBoard(Fields):
    MARKETID: Literal["FOND"] = "FOND"
    BOARDID: CodeOf = ""


class OfSecurities(Fields):
    SECBOARD: CodeOf = ""
    SECCODE: CodeOf = ""


class OfBook(Fields):
    SECBOARD: CodeOf
    SECCODE: CodeOf
    DEPTH: Annotated[Whole, Field(le=LEVELS)] = LEVELS


class OfInstrument(Fields):
    unhonoured = ("DISCOUNT", "BENCHMARK")

    SECBOARD: CodeOf
    SECCODE: CodeOf
    SETTLECODE: CodeOf = ""
    REPOTERM: Whole | None = None
    ISOPENREPO: YesNo = "N"


def _boards(sight: Sight, asked: object) -> Iterator[Row]:
    books = {
        boards.book_board(each): f"Order book {each.settlement_code}" for each in sight.catalogue.instruments.values()
    }
    status = "S" if sight.present.market.suspension else "A"
    for code, name in sorted((books | _BOARDS).items()):
        yield {"BOARDID": code, "BOARDNAME": name, "MARKETID": boards.MARKET, "STATUS": status}


def _listed(sight: Sight, board: str, seccode: str = "") -> Iterator[tuple[Row, list[Specification]]]:
    for (on, code), instruments in sorted(sight.catalogue.on_boards.items()):
        if board in ("", on) and seccode in ("", code) and (listed := [each for each in instruments if each.is_listed]):
            yield {"SECBOARD": on, "SECCODE": code}, listed


def _securities(sight: Sight, asked: OfBoard) -> Iterator[Row]:
    """A negotiated board has one row for all of a security's codes, with what they agree on."""
    issues, prices = _issues(sight), _prices(sight)
    for row, listed in _listed(sight, asked.BOARDID):
        is_book = row["SECBOARD"] not in _NEGOTIATED
        first, *rest = (_specification(sight, each) for each in listed)
        row |= {name: value for name, value in first.items() if all(each[name] == value for each in rest)}
        row["STATUS"] = "A" if any(_may_trade(sight, each) for each in listed) else "S"
        row["TRADINGSTATUS"] = "T" if any(_is_trading(sight, each, is_book=is_book) for each in listed) else "N"
        yield row | issues[listed[0].base] | (prices.get(listed[0].code, {}) if is_book else {})


def _specification(sight: Sight, instrument: Specification) -> Row:
    dates = sight.present.valuation.value_dates(instrument)
    return {
        "LOTSIZE": int(instrument.lot) if instrument.lot % 1 == 0 else None,
        "MINSTEP": instrument.tick,
        "DECIMALS": max(-int(instrument.tick.normalize().as_tuple().exponent), 0),
        "CURRENCYID": instrument.quote,
        "SETTLECODE": instrument.settlement_code,
        "SETTLEDATE1": dates and dates.near,
        "SETTLEDATE2": dates and dates.far,
        "FULLCOVEREDFLAG": yes_no(instrument.is_prefunded),
    }


def _may_trade(sight: Sight, instrument: Specification) -> bool:
    valuation = sight.present.valuation
    return is_tradable(valuation.published, instrument) and valuation.value_dates(instrument) is not None


def _is_trading(sight: Sight, instrument: Specification, *, is_book: bool) -> bool:
    valuation, now = sight.present.valuation, sight.present.now
    try:
        if is_book:
            check_not_suspended(valuation.published, now, instrument.code)
            settings_of(sight.present).hours_of(instrument.code).check_open(valuation, now)
        else:
            check_hours(valuation, now, instrument.code)
    except Refusal:
        return False
    return _may_trade(sight, instrument)


def _issues(sight: Sight) -> dict[str, Row]:
    caller, today = sight.caller, sight.today
    named = visible(Asset, caller).filter(kind__in=Asset.SECURITIES).values_list("code", "name")
    found: dict[str, Row] = {
        code: {"ASSET": code, "SECNAME": name, "MARKETCODE": boards.MARKET} for code, name in named
    }
    for each in visible(Security, caller):
        face = {"FACEVALUE": each.face_value, "FACEUNIT": each.face_value and each.face_currency}
        found.setdefault(each.asset_id, {}).update(face, ISIN=each.isin, MATDATE=each.matures)
    for bond, coupons in sight.present.published.coupons.items():
        found[bond] |= {"FACEVALUE": face_value(coupons, today), "ACCRUEDINT": accrued_interest(coupons, today)}
        if coupon := min((each for each in coupons if each.end > today), default=None):
            found[bond] |= {"NEXTCOUPON": coupon.end, "COUPONVALUE": coupon.interest}
    for dividend in visible(Dividend, caller).order_by("asset_id", "-record_date").distinct("asset_id"):
        found[dividend.asset_id] |= {"DIVIDENDVALUE": dividend.amount, "DIVIDENDDATE": dividend.record_date}
    return found


def _prices(sight: Sight) -> dict[str, Row]:
    """Of the books that have ever had an order."""
    used = (name.removeprefix(Stream.of_book("")) for name in _book_streams().values_list("name", flat=True))
    found: dict[str, Row] = {}
    for depth in depths([code for code in used if code in sight.catalogue.instruments], sight.present.now):
        row = found[depth["id"]] = {}
        for name, side in (("BID", "bids"), ("OFFER", "asks")):
            if best := next(iter(_firm(depth[side])), None):
                row |= {name: best["price"], f"{name}DEPTH": best["lots"]}
    for code, day in trading_days(sight.present, sight.today).items():
        prices = {"OPEN": day.open, "HIGH": day.high, "LOW": day.low, "LAST": day.last, "WAPRICE": day.weighted_average}
        found.setdefault(code, {}).update(prices, NUMTRADES=day.trades, VALTODAY=day.value)
    return found


def _firm(levels: Sequence[Row]) -> list[Row]:
    """Providers' quotes are not."""
    return [each for each in levels if each["lots"]]


def _book_streams() -> QuerySet[Stream]:
    return Stream.objects.filter(name__startswith=Stream.of_book(""))


def _all_books(sight: Sight, asked: object) -> object:
    return minute(sight), _book_streams().aggregate(Sum("last"))


def _settlement_codes(sight: Sight, asked: OfSecurities) -> Iterator[Row]:
    valuation = sight.present.valuation
    for row, listed in _listed(sight, asked.SECBOARD, asked.SECCODE):
        for instrument in listed:
            if not (_may_trade(sight, instrument) and (dates := valuation.value_dates(instrument))):
                continue
            coupons = valuation.published.coupons.get(instrument.base)
            yield row | {
                "SETTLECODE": instrument.settlement_code,
                "REPOTERM": boards.term_of(valuation, instrument) or 0,
                "ISOPENREPO": "Y" * instrument.is_open_repo,
                "SETTLEDATE": dates.near,
                "SETTLEDATE2": dates.far,
                "ACCRUEDINT": accrued_interest(coupons, dates.near) if coupons else None,
                "ACCRUEDINT2": accrued_interest(coupons, dates.far) if coupons and dates.far else None,
                "REPORATE": dates.far and price_band(valuation, instrument, dates).fair,
            }


def _book_of(sight: Sight, asked: OfBook) -> str:
    if asked.SECBOARD in _NEGOTIATED:
        raise wrong("SECBOARD", _("this board has no order book"))
    return sight.catalogue.find(asked.SECBOARD, asked.SECCODE)[0].code


def _stream_of(sight: Sight, asked: OfBook) -> str:
    return Stream.of_book(_book_of(sight, asked))


def _order_book(sight: Sight, asked: OfBook) -> Iterator[Row]:
    [depth] = depths([_book_of(sight, asked)], sight.present.now)
    for letter, side in (("B", "bids"), ("S", "asks")):
        for level in _firm(depth[side])[: asked.DEPTH or LEVELS]:
            row = {"SECBOARD": asked.SECBOARD, "SECCODE": asked.SECCODE, "BUYSELL": letter}
            yield row | {"PRICE": level["price"], "QUANTITY": level["lots"]}


def _band(sight: Sight, asked: OfInstrument) -> Iterator[Row]:
    named = asked.SECBOARD, asked.SECCODE, asked.SETTLECODE, asked.REPOTERM or None
    instrument, valuation = sight.catalogue.find(*named, is_open=asked.ISOPENREPO == "Y")[0], sight.present.valuation
    if _may_trade(sight, instrument) and (dates := valuation.value_dates(instrument)):
        band = price_band(valuation, instrument, dates)
        yield {"SECBOARD": asked.SECBOARD, "SECCODE": asked.SECCODE, "LOWERLIMIT": band.low, "UPPERLIMIT": band.high}


def _events(sight: Sight, asked: object) -> Iterator[Row]:
    """No depository is connected, so the clearing ends as the obligations are settled."""
    for session in sight.settlements.order_by("number"):
        for kind in "TI":
            yield {"TIME": session.finished_at, "MARKETID": boards.MARKET, "TYPE": kind, "STATUS": "L"}


TABLES = [
    Table("BOARDS", "The boards.", "BOARDID* BOARDNAME MARKETID STATUS", _boards),
    Table(
        "SECURITIES",
        "Each security on each board on which it is listed, with its book's prices.",
        """SECBOARD* SECCODE* ASSET SECNAME ISIN MARKETCODE STATUS TRADINGSTATUS LOTSIZE MINSTEP DECIMALS CURRENCYID
        SETTLECODE SETTLEDATE1 SETTLEDATE2 FULLCOVEREDFLAG FACEVALUE FACEUNIT MATDATE ACCRUEDINT NEXTCOUPON COUPONVALUE
        DIVIDENDVALUE DIVIDENDDATE BID BIDDEPTH OFFER OFFERDEPTH OPEN HIGH LOW LAST WAPRICE NUMTRADES VALTODAY""",
        _securities,
        parameters=OfBoard,
        stamp=_all_books,
    ),
    Table(
        "SEC_SETTLECODE",
        "The settlement codes that can be traded today, with their dates.",
        "SECBOARD* SECCODE* SETTLECODE* REPOTERM* ISOPENREPO* SETTLEDATE SETTLEDATE2 ACCRUEDINT ACCRUEDINT2 REPORATE",
        _settlement_codes,
        parameters=OfSecurities,
    ),
    Table(
        "EXT_ORDERBOOK",
        "One order book's firm lots, by price.",
        "SECBOARD* SECCODE* BUYSELL* PRICE* ACTIVATIONTIME* QUANTITY",
        _order_book,
        parameters=OfBook,
        stamp=lambda sight, asked: (minute(sight), last_numbers([_stream_of(sight, asked)])),
        book=_stream_of,
    ),
    Table(
        "PRICEMOVELIMIT",
        "One instrument's price band; a REPO's is in rates.",
        "SECBOARD* SECCODE* LOWERLIMIT UPPERLIMIT",
        _band,
        parameters=OfInstrument,
    ),
    Table(
        "TRADETIME",
        "Today's settlements. TYPE is T for obligations settled, and I for the end of the clearing.",
        "TIME* MARKETID* INSTRID* BOARDID* SECCODE* TYPE* STATUS",
        _events,
    ),
]
