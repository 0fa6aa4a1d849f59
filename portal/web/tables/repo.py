"""The REPO books, a member's offers and deals in them, what matures, income, and deposits."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.models import Income, Mode, Order, Trade
from clearing.queries.orders import under
from clearing.rules.figures import format_figure
from clearing.rules.instruments import Kind, Side
from clearing.rules.roles import Power
from portal.maturities import Maturity
from portal.repo_wording import REPO_SIDES, side_of
from portal.web.tables.columns import (
    Buttons,
    Code,
    Day,
    Figure,
    Moment,
    Price,
    Status,
    Text,
    badge,
    button,
    link_button,
    side_by_side,
)
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table
from portal.web.tables.orders import STATES
from portal.web.tables.trading import MODES, DealPrice, Incoming

FIRST_LEG, SECOND_LEG = _("First leg"), _("Second leg")


class RepoBook(NamedTuple):
    instrument: str
    security: str
    settlement_code: str
    state: str
    near_date: date | None
    far_date: date | None
    days: int | None
    low: Decimal | None
    high: Decimal | None
    bid: Decimal | None
    ask: Decimal | None
    last: Decimal | None


class RepoBooks(Table):
    in_files_only = ("near_date",)

    instrument = Code(_("Instrument"), route="repo-book")
    security = Code(_("Security"))
    settlement_code = Code(_("Settlement code"))
    state = Status(_("Status"), STATES)
    near_date = Day(FIRST_LEG)
    far_date = Day(SECOND_LEG)
    days = Figure(_("Days"), places=0)
    low = Price(_("Band, low"))
    high = Price(_("Band, high"))
    bid = Price(_("Borrowers pay"))
    ask = Price(_("Lenders ask"))
    last = Price(_("Last rate"))


class _RepoDeals(Table):
    searched = ("number", "reference", "client", "instrument__code", "trade_account__code")
    for_house_only = ("member",)

    number = Code(_("No."))
    member = Code(_("Member"), "member_id")
    side = Code(_("Side"))
    instrument = Code(_("Instrument"), "instrument_id", "repo-book")
    lots = Figure(_("Lots"), places=0)
    quantity = Figure(_("Quantity"), places=0)
    value = Figure(pgettext_lazy("REPO", "Value, RUB"))
    price = DealPrice(pgettext_lazy("REPO", "Rate"))
    discount = Figure(_("Discount, %"))
    near_date = Day(FIRST_LEG)
    far_date = Day(SECOND_LEG)
    far_value = Figure(_("Buyback, RUB"))
    trade_account = Code(_("Trade account"), "trade_account_id")
    client = Code(_("Client"))
    counterparty = Code(_("Counterparty"), "counterparty_id")
    mode = Status(_("Mode"), MODES)
    reference = Text(_("Reference"))

    def render_side(self, record: Any) -> str:
        return badge(side_of(record), record.side)

    def value_side(self, record: Any) -> str:
        return str(side_of(record))


_DETAILS = ("quantity", "discount", "near_date", "client", "mode", "reference")


class RepoOrders(_RepoDeals):
    """The open ones, negotiated or on a book."""

    in_files_only = (*_DETAILS, "lots", "far_date", "far_value", "trade_account")

    number = Code(_("No."), route="offer")
    left = Figure(_("Lots left"), places=0, orderable=False)
    buttons = Buttons()

    def render_buttons(self, record: Order) -> str:
        caller, number = self.request.caller, [record.number]
        if not caller.may(Power.TRADE):
            return ""
        if record.mode == Mode.BOOK:
            amend = link_button(gettext("Amend"), reverse("amend-order", args=number))
            return side_by_side(amend, button(gettext("Withdraw"), reverse("withdraw-order", args=number)))
        is_own = caller.member == record.member_id
        return button(gettext("Withdraw"), reverse("withdraw-offer", args=number)) if is_own else ""


class RepoTrades(_RepoDeals):
    in_files_only = (*_DETAILS, "lots", "trade_account", "counterparty", "fee")

    number = Code(_("No."), route="trade")
    fee = Figure(_("Fee, RUB"))


class IncomingRepos(Incoming):
    """Each cell has two lines, so that all the terms stand beside the buttons."""

    in_files_only = ("number", "at", "lots", "quantity", "discount", "far_date", "far_value")

    instrument = Code(_("Instrument"), "instrument_id")
    value = Figure(_("Value and buyback"))
    far_value = Figure(_("Buyback, RUB"))
    price = Price(_("Rate and discount"))
    discount = Figure(_("Discount, %"))
    near_date = Day(_("Both dates"))

    class Meta(Table.Meta):
        sequence = ("number", "at", "member", "side", "instrument", "value", "price", "...", "buttons")

    def render_side(self, record: Order) -> str:
        return badge(self.value_side(record), Side(record.side).opposite)

    def value_side(self, record: Order) -> str:
        return str(REPO_SIDES[Side(record.side).opposite])

    def render_instrument(self, value: str, record: Order) -> str:
        security = self.request.present.published.instruments[value].base
        return _two_lines(value, f"{format_figure(record.quantity, 0)} {security}")

    def render_value(self, value: Decimal, record: Any) -> str:
        return _two_lines(format_figure(value, 2), format_figure(record.far_value, 2))

    def render_price(self, value: Decimal, record: Any) -> str:
        return _two_lines(f"{format_figure(value, 2)} %", f"{format_figure(record.discount, 2)} %")

    def value_instrument(self, value: object) -> object:
        return value

    value_value = value_price = value_instrument


def _two_lines(first: str, second: str) -> str:
    return format_html('<div>{}</div><div class="muted">{}</div>', first, second)


class Maturities(Table):
    date = Day(SECOND_LEG)
    deals = Figure(_("Deals"), places=0)
    cash_in = Figure(_("Cash in"), signed=True, blank_zero=True)
    cash_out = Figure(_("Cash out"), signed=True, blank_zero=True)
    net = Figure(_("Net"), signed=True)
    running = Figure(_("Running net"), signed=True)
    interest = Figure(_("Interest"), signed=True)
    securities = Text(_("Securities"), orderable=False, empty_values=())

    def render_deals(self, value: int, record: Maturity) -> str:
        query = self.request.GET.copy()
        query["deals-since"] = query["deals-until"] = record.date.isoformat()
        query.pop("deals-page", None)
        return format_html('<a href="?{}#deals">{}</a>', query.urlencode(), format_figure(Decimal(value), 0))

    def value_deals(self, value: int) -> Decimal:
        return Decimal(value)

    def render_securities(self, value: dict[str, Decimal]) -> str:
        parts = ((format_figure(each, 0, signed=True), asset) for asset, each in value.items())
        return format_html_join(" ", '<span class="holding">{} <span class="unit">{}</span></span>', parts)

    def value_securities(self, value: dict[str, Decimal]) -> str:
        return "; ".join(f"{asset} {each:+f}" for asset, each in value.items())


class _MaturingFilters(Filters):
    kinds = (Kind.REPO,)

    instrument = choice(_("Instrument"), "instrument")
    side = choice(_("Side"), "side", REPO_SIDES)
    since = day(_("From"), "far_date", "gte")
    until = day(_("To"), "far_date", "lte")


class MaturityScope(Filters):
    """Whose deals the whole page is of."""

    member = choice(_("Member"), "member")
    account = choice(_("Account"), "account", method="with_descendants")

    def with_descendants(self, rows: QuerySet[Any], name: str, code: str) -> QuerySet[Any]:
        return rows.filter(under(code))


class MaturingDeals(RepoTrades):
    """Each row says whether it `runs_on`."""

    filters = _MaturingFilters
    in_files_only = (*_DETAILS, "lots", "counterparty", "fee")

    buttons = Buttons()

    def render_buttons(self, record: Any) -> str:
        if not record.runs_on:
            return ""
        if not self.request.caller.may(Power.TRADE):
            return badge(gettext("Open REPO"))
        question = gettext("It will end on the next Settlement Day, for both sides. Call it?")
        return button(gettext("Call it"), reverse("call-repo", args=[record.number]), confirm=question)


class _IncomeFilters(Filters):
    member = choice(_("Member"), "account__member")
    account = choice(_("Account"), "account")
    kind = choice(_("Kind"), "kind", Income.Kind.choices)
    since = day(_("From"), "date", "gte")
    until = day(_("To"), "date", "lte")


class TradeIncomes(Table):
    searched = ("number", "trade__number", "account__code", "trade__instrument__code")

    number = Code(_("No."))
    date = Day(_("Date"))
    kind = Status(_("Kind"), dict(Income.Kind.choices))
    quantity = Figure(_("Quantity"), places=0)
    amount = Figure(_("Amount"), asset="currency", signed=True)
    currency = Code(_("Currency"))
    due = Day(_("Value date"))
    action = Code(_("Status"), "action_id", empty_values=())

    def render_action(self, record: Income) -> str:
        return badge(self.value_action(record), "done" if record.action_id else "waiting")

    def value_action(self, record: Income) -> str:
        return str(pgettext_lazy("income", "Passed") if record.action_id else pgettext_lazy("income", "Expected"))


class Incomes(TradeIncomes):
    filters = _IncomeFilters

    trade = Code(_("Trade"), "trade_id", "trade")
    instrument = Code(_("Instrument"), "trade__instrument_id")
    account = Code(_("Account"), "account_id", "account")

    class Meta(Table.Meta):
        sequence = ("number", "date", "trade", "instrument", "account", "...")


class DepositOffers(Table):
    for_house_only = ("member", "borrower", "borrowers_client")
    in_files_only = ("order", "repo", "client", "login", "reference", "fee", "borrowers_client")

    number = Code(_("No."), route="trade")
    at = Moment(_("Time"), time_only=True)
    order = Code(_("Offer"))
    repo = Code(_("REPO"))
    member = Code(_("Member"))
    trade_account = Code(_("Trade account"))
    client = Code(_("Client"))
    login = Code(_("Dealer"))
    reference = Text(_("Reference"))
    instrument = Code(_("Instrument"), route="repo-book")
    amount = Figure(pgettext_lazy("REPO", "Value, RUB"))
    rate = Figure(_("Rate, %"))
    near_date = Day(FIRST_LEG)
    far_date = Day(SECOND_LEG)
    repayment = Figure(_("Repayment, RUB"))
    fee = Figure(_("Fee, RUB"))
    status = Status(_("Status"), dict(Trade.Status.choices))
    borrower = Code(_("Borrower"))
    borrowers_client = Code(_("Its client"))
