"""What a form would do, as it is typed: a movement of collateral, an acceptance, or a quotation."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from django.http import HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from clearing.models import Mode
from clearing.models.labels import CODES
from clearing.rules.access import Access
from clearing.rules.figures import FigureError, parse_figure
from clearing.rules.instruments import Side
from clearing.rules.refusals import Refusal
from clearing.rules.repo import RepoTerms
from clearing.rules.roles import Power
from otc.commands.entry import Intent
from otc.queries.auctions import open_requests
from otc.queries.offers import incoming_offers
from portal.web.access import Audience, Visit, page
from portal.web.forms.collateral import AllocateForm, AnnounceForm
from portal.web.forms.offers import AcceptOn
from portal.web.forms.returns import ReturnForm, TransferForm
from portal.web.preview import in_words
from portal.what_if.movements import try_movement
from portal.what_if.sandbox import Sandbox
from portal.what_if.tickets import try_offer

MOST_ROWS = 40

MovementForm = AllocateForm | AnnounceForm | ReturnForm | TransferForm
# The page's name for its place; then the instrument, side, lots, price and, for a REPO, its terms.
_Row = tuple[str, str, Side, int, Decimal, RepoTerms | None]


@page(Audience.MEMBERS, Power.MOVE_COLLATERAL)
def movement(visit: Visit, kind: type[MovementForm]) -> HttpResponseBase:
    form, context = kind(visit, data=visit.GET), {}
    form.is_valid()
    if asked := form.movement():
        try:
            moved = try_movement(visit.present, visit.caller, asked)
            context = {"movement": asked, "moved": moved, "problem": moved.refusal and in_words(moved.refusal)}
        except Refusal as refusal:
            context = {"problem": in_words(refusal)}
    return render(visit, "portal/parts/moved.html", context)


@page(Audience.CLEARING_MEMBERS, Power.TRADE)
def acceptances(visit: Visit) -> HttpResponseBase:
    rows = [
        (name, each.instrument_id, Side(each.side).opposite, each.lots, each.price, each.repo_terms)
        for each in incoming_offers(visit.caller, visit.present.now).defer(None)
        if (name := f"offer-{each.number}") in visit.GET
    ]
    return _answer(visit, Mode.CCP, Access.OFFERS, rows)


@page(Audience.SUPPLIERS, Power.QUOTE)
def quotations(visit: Visit) -> HttpResponseBase:
    """A quotation is checked against the limit only when it is taken, and a failure then bars its supplier."""
    return _answer(visit, Mode.AUCTION, Access.SUPPLIER, list(_quoted(visit)))


def _quoted(visit: Visit) -> Iterator[_Row]:
    for request in open_requests(visit.caller, visit.present.now):
        for way, side in (("bid", Side.BUY), ("ask", Side.SELL)):
            name = f"{way}-{request['id']}"
            with suppress(FigureError):  # it is still being typed
                yield name, request["instrument"], side, request["lots"], parse_figure(visit.GET.get(name, "")), None


def _answer(visit: Visit, mode: Mode, access: Access, rows: list[_Row]) -> JsonResponse:
    form, answers = AcceptOn(visit, data=visit.GET), {}
    if rows and form.is_valid():
        account, client = form.cleaned_data["trade_account"], form.cleaned_data["client"]
        books = Sandbox(visit.present, visit.caller, trade_accounts=[account])
        for name, instrument, side, lots, price, agreed in rows[:MOST_ROWS]:
            intent = Intent(
                visit.caller,
                mode,
                access,
                account,
                instrument,
                side,
                Decimal(lots),
                price,
                client=client,
                agreed=agreed,
            )
            tried = try_offer(books, intent, seeks=not agreed)
            why = {"title": CODES[tried.refusal.code], "problem": in_words(tried.refusal)} if tried.refusal else {}
            answers[name] = render_to_string("portal/parts/tried_briefly.html", {"tried": tried, **why})
    return JsonResponse(answers)
