"""What if: trades, collateral, shocks and portfolios on the real checks, with nothing sent."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from inspect import cleandoc
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _
from pydantic import Field
from rest_framework.response import Response

from clearing.commands.path.terms import CodeOf, Figure, Terms
from clearing.models import Mode, SettlementAccount
from clearing.queries.market import one_view
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.legs import Leg
from clearing.rules.money import ONE, ZERO
from clearing.rules.refusals import Refusal
from otc.commands.entry import Intent
from portal.api.errors import Error, Problem, malformed
from portal.api.files import file_of, takes_a_file, takes_no_key
from portal.api.operations import Call, Operation, Read
from portal.api.reading import read_body
from portal.api.routes import Routes, among
from portal.api.shapes import render, shape_of
from portal.what_if.answers import LevelOutcome, Outlook, TradeVerdict, work_out
from portal.what_if.files import MAXIMUM_BYTES, read_portfolio
from portal.what_if.movements import Movement, try_movement
from portal.what_if.sandbox import Sandbox
from portal.what_if.terms import Supposition
from portal.what_if.tickets import Effect, try_offer
from risk.price_files.tables.errors import FileError

_WAYS = {
    "offer": (Mode.CCP, Access.OFFERS),
    "auction": (Mode.AUCTION, Access.CONSUMER),
    "quotation": (Mode.AUCTION, Access.SUPPLIER),
    "providers": (Mode.PROVIDER, Access.PROVIDERS),
    "batch": (Mode.PROVIDER, Access.PROVIDERS),
}


class PortfolioQuery(Terms):
    account: CodeOf = Field("", description="By default the caller's first of the highest level.")
    replace: bool = Field(False, description="The file's positions stand in place of the account's own.")
    skip_refused: bool = Field(False, description="Leave out the trades that would be refused.")


class OfferQuery(Terms):
    trade_account: CodeOf
    instrument: CodeOf
    side: Side
    lots: Figure | None = Field(None, description="With no size, only the largest is given.")
    price: Figure | None = Field(None, description="By default the central price; to the providers, the market.")
    value: Figure | None = Field(None, description="Of a REPO, in place of its lots or beside them.")
    discount: Figure | None = Field(None, description="Of a REPO. By default the house's.")
    way: Literal["offer", "auction", "quotation", "providers", "batch"] = "offer"
    client: CodeOf = ""
    counterparty: CodeOf = ""


class MovementQuery(Terms):
    asset: CodeOf
    amount: Figure = Field(ZERO, description="Negative to take it out. Without it, only the most is given.")
    to_account: CodeOf = Field("", description="For a transfer, whose amount is negative.")


class TradeAnswer(NamedTuple):
    """`row` is that of a file. One that is refused `is_counted` still, unless `skip_refused` or it has no value."""

    row: int | None
    trade_account: str
    instrument: str
    side: Side
    lots: Decimal | None
    price: Decimal | None
    value: Decimal | None
    discount: Decimal | None
    fee: Decimal | None
    is_counted: bool
    refusal: Error | None


class CollateralAnswer(NamedTuple):
    account: str
    asset: str
    amount: Decimal
    is_counted: bool
    refusal: Error | None


class OfferLost(NamedTuple):
    """It has no `number` if it was only supposed."""

    number: int | None
    trade_account: str
    instrument: str
    side: str
    lots: int


class WhatIf(NamedTuple):
    """`is_partial` if an account that the caller does not see would be checked too. The `outlook` is the `account`'s.

    The house would cancel the `cancelled` offers on publishing the shocks. `unread` are a file's other columns.
    """

    at: datetime
    account: str
    levels: list[LevelOutcome]
    is_partial: bool
    trades: list[TradeAnswer]
    collateral: list[CollateralAnswer]
    cancelled: list[OfferLost]
    outlook: Outlook
    unread: Sequence[str]


class OfferTrial(NamedTuple):
    """`price` is that at which it is checked. One lot more than `largest_lots` gets the refusal `beyond`."""

    refusal: Error | None
    price: Decimal | None
    legs: Sequence[Leg]
    fee: Decimal | None
    levels: Sequence[Effect]
    is_partial: bool
    largest_lots: int
    beyond: Error | None
    quoted_lots: int | None


class MovementTrial(NamedTuple):
    """The `planned_limits` are by account, after it. `most` is the most that could go out."""

    refusal: Error | None
    planned_limits: dict[str, Decimal]
    most: Decimal | None


class Suppose(Operation):
    """Every level's limit before and after, the next morning's, and what would bring or meet a margin call.

    Nothing is stored or changed, so it takes no key, and any role may ask.
    """

    method, name, about = "post", "what_if", cleandoc(__doc__ or "")
    body, answer = Supposition, shape_of(WhatIf)

    def run(self, call: Call) -> Response:
        supposed = read_body(call.request, Supposition)
        with one_view():
            return Response(render(_answer(call, supposed)))


class SupposePortfolio(Operation):
    """The same for a file of positions and trades. The body is the file itself: CSV or XLSX, of up to 2 MB."""

    method, name, about = "post", "what_if_portfolio", cleandoc(__doc__ or "")
    query, answer = PortfolioQuery, shape_of(WhatIf)

    def run(self, call: Call) -> Response:
        content = file_of(call.request, MAXIMUM_BYTES)
        with one_view():
            try:
                read = read_portfolio(content, call.present.published)
            except FileError as error:
                raise malformed(Problem("file", _(error.message).format(**error.values))) from None
            supposed = Supposition(positions=read.positions, trades=read.trades, **dict(call.query))
            return Response(render(_answer(call, supposed, read.trade_rows)._replace(unread=read.unread)))


def get_outlook(call: Call) -> WhatIf:
    """With nothing supposed: the next morning's limit, and what would bring or meet a margin call."""
    return _answer(call, Supposition(account=call.subject.code))


def try_an_offer(call: Call) -> OfferTrial:
    """What one offer of the caller's would get now, the limits that it would leave, and the largest that would pass."""
    asked = call.query
    books = Sandbox(call.present, call.caller, trade_accounts=[asked.trade_account])
    is_sized = (asked.lots, asked.value) != (None, None)
    terms = asked.model_dump(exclude={"way"}) | {"lots": asked.lots or ZERO if is_sized else ONE}
    intent = Intent(call.caller, *_WAYS[asked.way], **terms)
    tried = try_offer(books, intent, is_sized=is_sized, sweeps=asked.way == "providers")
    return OfferTrial(
        refusal=_error(tried.refusal),
        price=tried.price,
        legs=tried.deal.legs if tried.deal else (),
        fee=tried.deal.fee if tried.deal else None,
        levels=tried.effects,
        is_partial=tried.is_partial,
        largest_lots=tried.largest.lots,
        beyond=_error(tried.largest.beyond),
        quoted_lots=tried.quoted,
    )


def try_a_movement(call: Call) -> MovementTrial:
    """A payment, return or transfer on level 1; below it, an allocation."""
    asked = call.query
    if asked.to_account and asked.amount > 0:
        raise malformed(Problem("amount", _("that of a transfer is negative")))
    movement = Movement(call.subject.code, asked.asset, asked.amount <= 0, abs(asked.amount), ZERO, asked.to_account)
    moved = try_movement(call.present, call.caller, movement)
    return MovementTrial(_error(moved.refusal), moved.planned_limits, moved.most)


def _answer(call: Call, supposed: Supposition, rows: Sequence[int] = ()) -> WhatIf:
    found = work_out(call.present, call.caller, supposed)
    return WhatIf(
        at=found.at,
        account=found.account,
        levels=found.levels,
        is_partial=found.is_partial,
        trades=[_trade(rows[at] if rows else None, each) for at, each in enumerate(found.trades)],
        collateral=[
            CollateralAnswer(terms.account, terms.asset, terms.amount, is_counted, _error(refusal))
            for terms, refusal, is_counted in found.collateral
        ],
        cancelled=[
            OfferLost(each.number, each.trade_account_id, each.instrument_id, each.side, each.lots)
            for each in found.cancelled
        ],
        outlook=found.outlook,
        unread=(),
    )


def _trade(row: int | None, verdict: TradeVerdict) -> TradeAnswer:
    terms, refusal, deal = verdict
    given = terms.trade_account, terms.instrument, terms.side, terms.lots, terms.price, terms.value, terms.discount
    return TradeAnswer(row, *given, deal.fee if deal else None, deal is not None, _error(refusal))


def _error(refusal: Refusal | None) -> Error | None:
    return Error.of(refusal) if refusal else None


routes = Routes("What if")
routes.add("what-if/", "what-if", Suppose())
takes_no_key(routes.patterns[-1])
routes.add("what-if/portfolio/", "what-if-portfolio", SupposePortfolio())
takes_a_file(routes.patterns[-1])
routes.add("what-if/offer/", "what-if-offer", Read(try_an_offer, OfferQuery))
account = routes.under("accounts/<str:account>/", "account", among(SettlementAccount))
account("outlook", Read(get_outlook))
account("what-if-moved", Read(try_a_movement, MovementQuery))
