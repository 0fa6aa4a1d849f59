"""REPO and deposits. A negotiated one is an offer, and one on a book is an order: see those routes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any, Literal, NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from pydantic import Field

from clearing.commands.path.terms import CodeOf, Figure, Number, Terms
from clearing.models import Income, Mode, Trade
from clearing.queries.orders import under
from clearing.queries.scope import visible
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.money import ZERO
from exchange.commands.entry import BookIntent
from exchange.commands.repo import CallRepo, ComplexRepo, PlaceDeposit
from exchange.queries.repo import DepositOffer, deposit_offers, deposits
from otc.commands.entry import Intent
from otc.rules.offers import check_dates, check_terms
from portal.api.errors import Error, Problem, malformed
from portal.api.operations import Action, Call, Read
from portal.api.paging import DatedPage, Listing, TimedPage
from portal.api.resources.orders import EnteredOrder
from portal.api.routes import Routes, among
from portal.api.shapes import register_shape, shape_of
from portal.maturities import Maturity, ladder, maturing
from portal.repo_preview import RepoDay, RepoDeal, repo_day, try_repo
from portal.what_if.sandbox import Sandbox
from portal.what_if.tickets import Effect

INCOME = register_shape(
    "RepoIncome",
    Income,
    ("number", "at", "trade", "account", "kind", "date", "due", "quantity", "currency", "amount", "action"),
)


class ComplexDeal(NamedTuple):
    offer: int
    trade: int
    counter_offer: int
    counter_trade: int


class CalledRepo(NamedTuple):
    trade: int
    far_date: date


class Maturities(NamedTuple):
    results: list[Maturity]


class RepoPreview(NamedTuple):
    """It has no `deal` without `lots` or a `value`, or if the `refusal` is of its terms."""

    today: RepoDay
    deal: RepoDeal | None = None
    refusal: Error | None = None
    levels: Sequence[Effect] = ()
    largest_lots: int | None = None
    is_partial: bool = False


class RepoQuery(Terms):
    instrument: CodeOf
    way: Literal["offer", "order", "complex", "deposit"] = "offer"
    trade_account: CodeOf = Field("", description="Needed with lots or a value.")
    side: Side = Field(Side.BUY, description="The buyer borrows cash. A deposit always lends it.")
    lots: Figure | None = None
    value: Figure | None = None
    discount: Figure | None = Field(None, description="By default the house's. A book takes no other.")
    price: Figure | None = Field(None, description="The rate, in per cent. By default the central one.")
    client: CodeOf = ""
    counterparty: CodeOf = ""
    counter_trade_account: CodeOf = Field("", description="The other side of a complex deal.")
    counter_client: CodeOf = ""


class MaturityQuery(Terms):
    account: CodeOf = Field("", description="A settlement account, with those under it.")


class IncomeFilter(DatedPage):
    trade: Number | None = None
    account: CodeOf | None = None
    kind: Income.Kind | None = None


class DepositFilter(TimedPage):
    instrument: CodeOf | None = None
    trade_account: CodeOf | None = None


def preview_a_repo(call: Call) -> RepoPreview:
    """Today's terms of an instrument and, given a size, both legs and the verdict. Nothing is sent."""
    asked, valuation = call.query, call.present.valuation
    if not (instrument := check_terms(valuation.published, asked.instrument, None, None)).is_repo:
        raise malformed(Problem("instrument", _("this is not a REPO")))
    today = repo_day(valuation, instrument, check_dates(valuation, instrument))
    if asked.lots is None and asked.value is None:
        return RepoPreview(today)
    intents = _intents(call)
    books = Sandbox(call.present, call.caller, trade_accounts=[each.trade_account for each in intents])
    tried = try_repo(books, *intents)
    return RepoPreview(today, tried.deal, Error.of(tried.refusal) if tried.refusal else None, *tried[2:])


def _intents(call: Call) -> list[Intent]:
    asked = call.query
    for name in ("trade_account", *["counter_trade_account"] * (asked.way == "complex")):
        if not getattr(asked, name):
            raise malformed(Problem(name, _("this deal needs one")))
    terms = asked.model_dump(include={"trade_account", "instrument", "side", "price", "value", "client"})
    terms["lots"] = asked.lots or ZERO
    if asked.way in ("order", "deposit"):
        if asked.discount is not None:
            raise malformed(Problem("discount", _("on a book it is the house's")))
        terms |= {"is_deposit": True, "side": Side.SELL} if asked.way == "deposit" else {}
        return [BookIntent(call.caller, Mode.BOOK, Access.BOOK, **terms)]
    offer = Intent(
        call.caller, Mode.CCP, Access.OFFERS, counterparty=asked.counterparty, discount=asked.discount, **terms
    )
    if asked.way == "offer":
        return [offer]
    first = replace(offer, mode=Mode.COMPLEX, counterparty="")
    other = {"trade_account": asked.counter_trade_account, "client": asked.counter_client}
    return [first, replace(first, side=first.side.opposite, **other)]


def list_maturities(call: Call) -> Maturities:
    """What second legs bring and take, for each day from today. An open REPO is extended a day at a time."""
    deals = maturing(call.caller, call.present.today)
    return Maturities(ladder(deals.filter(under(call.query.account) if call.query.account else Q())))


def list_repo_income(call: Call) -> QuerySet[Income]:
    """Signed for the account. With no `action` it is only expected, and is replaced by a new row when it is paid."""
    return visible(Income, call.caller)


def list_deposit_offers(call: Call) -> QuerySet[Trade]:
    """The register of TR 1.19.11. `number` is the deposit's trade."""
    return deposits(call.caller)


def as_offers(call: Call, rows: list[Any]) -> None:
    rows[:] = deposit_offers(call.caller, rows)


routes = Routes("REPO")
routes.add("repo/preview/", "repo-preview", Read(preview_a_repo, RepoQuery))
routes.add("repo/complex/", "repo-complex", Action("make_complex_repo", ComplexRepo, ComplexDeal))
routes.add(
    "repo/deposits/",
    "repo-deposits",
    Listing(list_deposit_offers, shape_of(DepositOffer), DepositFilter, enrich=as_offers),
    Action("place_deposit", PlaceDeposit, EnteredOrder),
)
routes.add("repo/maturities/", "repo-maturities", Read(list_maturities, MaturityQuery))
routes.add("repo/income/", "repo-income", Listing(list_repo_income, INCOME, IncomeFilter))
trade = routes.under("trades/<int:trade>/", "trade", among(Trade))
trade("call", Action("call_repo", CallRepo, CalledRepo))
