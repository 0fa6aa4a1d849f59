"""The order books, and the trading screen of one: depth, tape, chart, ticket, and one's own orders and fills."""

from django.contrib import messages
from django.db.models import Case, When
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext

from clearing.commands import Result
from clearing.models import (
    Instrument,
    Order,
    Trade,
)
from clearing.models.orders import BOOK_MODES
from clearing.queries.depth import depths
from clearing.queries.orders import open_at, with_state
from clearing.queries.scope import visible
from clearing.rules.coupons import accrued_interest, face_value
from clearing.rules.figures import places_of
from clearing.rules.money import round_to
from clearing.rules.roles import Power
from exchange.commands.orders import WithdrawOrders
from exchange.models import Bar, LastLook
from exchange.queries.market_data import tape, trading_days
from exchange.queries.settings import settings_of
from otc.commands.offers import Cancel
from otc.queries.offers import listings
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act, attempt, back
from portal.web.book_chart import day_chart
from portal.web.depth import RUNGS, best_prices, depth_context, follow, state_of
from portal.web.forms.base import form_page
from portal.web.forms.orders import AmendForm, OrderTicket, RetimeForm
from portal.web.forms.tickets import ticket_context
from portal.web.preview import preview_of
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.orders import BookRow, Fills, LastLooks, OrderBooks, OwnOrders

PRINTS = 6


@page()
def books(visit: Visit) -> HttpResponseBase:
    present, settings = visit.present, settings_of(visit.present)
    listed = [
        each.instrument
        for each in listings(present)
        if not (each.instrument.is_on_benchmark or each.instrument.is_repo)
    ]
    days, rows = trading_days(present, present.today), []
    for instrument, depth in zip(
        listed, depths([each.code for each in listed], present.now, levels=RUNGS), strict=True
    ):
        bid, ask = best_prices(depth)
        day, places = days.get(instrument.code), places_of(instrument.tick)
        about = (
            instrument.code,
            settings.hours_of(instrument.code).board,
            instrument.settlement_code,
            state_of(visit, instrument),
        )
        if day is None:
            rows.append(BookRow(*about, bid, ask, None, None, None, None, None))
        else:
            average, closing = round_to(day.weighted_average, places), day.closing and round_to(day.closing, places)
            rows.append(BookRow(*about, bid, ask, day.last, average, closing, day.lots, day.trades))
    rows.sort(key=lambda row: not (row.bid or row.ask or row.last))
    follow(visit, *(row.instrument for row in rows[:50]))
    return show(visit, "books", {"books": Listing(visit, "books", OrderBooks, rows)})


@page(methods=FORM)
def book(visit: Visit, code: str) -> HttpResponseBase:
    caller, present, row = visit.caller, visit.present, own_or_404(visit, Instrument, code)
    if (instrument := row.specification).is_repo:
        return redirect("repo-book", code)
    context = ticket_context(OrderTicket(visit), outcome) if caller.may(Power.TRADE) else {}
    of_today = {"instrument": code, "trade_date": present.today, "mode__in": BOOK_MODES}
    own = with_state(visible(Order, caller), present.now).filter(**of_today)
    bars = visible(Bar, caller).filter(instrument=code)
    bars_shown = list(bars.filter(date=bars.reverse().values("date")[:1]))
    dates, coupons = present.valuation.value_dates(instrument), present.published.coupons.get(instrument.base)
    day, places = trading_days(present, present.today, [code]).get(code), places_of(instrument.tick)
    context |= depth_context(visit, instrument) | {
        "name": row.name or row.base.name,
        "hours": settings_of(present).hours_of(code),
        "dates": dates,
        "bond": (face_value(coupons, dates.near), accrued_interest(coupons, dates.near)) if coupons and dates else None,
        "day": day,
        "averages": day
        and [each and round_to(each, places) for each in (day.weighted_average, day.current, day.closing)],
        "tape": tape(code, PRINTS),
        "chart": day_chart(bars_shown, present.now) if bars_shown else "",
        "chart_date": bars_shown[0].date if bars_shown else None,
        "orders": Listing(
            visit, "orders", OwnOrders, own.order_by(Case(When(open_at(present.now), then=0), default=1), "-number"), 8
        ),
        "fills": Listing(visit, "fills", Fills, visible(Trade, caller).filter(**of_today), 8),
    }
    if Audience.of(caller, present) & (Audience.PROVIDERS | Audience.HOUSE):
        context["looks"] = Listing(visit, "looks", LastLooks, visible(LastLook, caller).filter(instrument=code), 8)
    return show(visit, "book", context)


@page(Audience.FIRMS)
def preview(visit: Visit, code: str) -> HttpResponseBase:
    own_or_404(visit, Instrument, code)
    return render(visit, "portal/parts/preview.html", {"preview": preview_of(OrderTicket(visit, data=visit.GET))})


@page(Audience.FIRMS, Power.TRADE, FORM)
def amend(visit: Visit, number: int) -> HttpResponseBase:
    order = own_or_404(visit, Order, number)
    return form_page(
        AmendForm(visit, {"order": number}),
        title=gettext("Amend order {number}").format(number=number),
        lead=gettext("A new order replaces it, at the back of the queue. If that is refused, this one stands."),
        button=gettext("Replace it"),
        done=outcome,
        to=reverse("book", args=[order.instrument_id]),
    )


@page(Audience.FIRMS, Power.TRADE, FORM)
def retime(visit: Visit, number: int) -> HttpResponseBase:
    order = own_or_404(visit, Order, number)
    return form_page(
        RetimeForm(visit, {"order": number}),
        title=gettext("Change an order's activation time"),
        button=gettext("Save"),
        done=gettext("The activation time is changed."),
        to=reverse("book", args=[order.instrument_id]),
    )


@page(Audience.FIRMS, Power.TRADE, ACTION)
def withdraw(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("Order {number} is withdrawn.").format(number=number), Cancel, offer=number)


@page(Audience.FIRMS, Power.TRADE, ACTION)
def withdraw_all(visit: Visit) -> HttpResponseBase:
    terms = {"member": visit.caller.member, "login": visit.caller.login, "instrument": visit.POST.get("instrument", "")}
    if (result := attempt(visit, WithdrawOrders, **terms)) is not None:
        messages.success(visit, gettext("Orders withdrawn: {count}.").format(count=len(result["orders"])))
    return back(visit)


def outcome(result: Result) -> str:
    if result["status"] == Order.Status.TRADED:
        return gettext("Order {order} has traded in full.").format_map(result)
    if result["status"] == Order.Status.OPEN:
        return gettext("Order {order} is open. Lots traded: {filled}.").format_map(result)
    why = Order.Reason(result["reason"]).label
    return gettext("Order {order} has ended. Lots traded: {filled}. {why}.").format(why=why, **result)
