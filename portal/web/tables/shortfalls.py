"""Shortfalls, and the rollovers and debts that carried them."""

from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from clearing.models import Rollover
from portal.web.tables.columns import Code, Day, Figure, Moment, Status
from portal.web.tables.listing import Table


class _OfSettlement(Table):
    searched = ("account__code", "date")

    date = Day(_("Date"))
    account = Code(_("Account"), "account_id", "account")
    session = Code(_("Session"), "session_id", "session")


class RecentShortfalls(_OfSettlement):
    asset = Code(_("Asset"))
    missing = Figure(_("Missing"), asset="asset")
    days_running = Figure(_("Day running"), places=0)


class Rollovers(_OfSettlement):
    in_files_only = ("number", "session", "price", "loan")

    number = Code(_("No."))
    asset = Code(_("Asset"))
    quantity = Figure(_("Got that day"), asset="asset", signed=True)
    price = Figure(_("Price"), places=4)
    value = Figure(_("RUB that day"), signed=True)
    far_date = Day(_("Far date"))
    far_value = Figure(_("RUB on the far date"), signed=True)
    rate = Figure(_("Rate, %"))
    cost = Figure(_("Cost, RUB"), orderable=False)
    board = Code(_("Form"), order_by="form")
    matchref = Code("MATCHREF", order_by="loan")
    ops_type = Code("TYPE", orderable=False)
    loan = Status(_("Loan"), dict(Rollover.Loan.choices))

    def render_board(self, value: str, record: Rollover) -> str:
        return format_html('<abbr title="{}">{}</abbr>', record.get_form_display(), value)

    def render_matchref(self, value: str, record: Rollover) -> str:
        return format_html('<abbr title="{}">{}</abbr>', record.get_loan_display(), value)

    def value_board(self, value: str) -> str:
        return value

    value_matchref = value_board


class Debts(_OfSettlement):
    in_files_only = ("session",)

    amount = Figure(_("Debt, RUB"))
    penalty = Figure(_("Penalty, RUB"), blank_zero=True)
    ended_at = Moment(_("Ended"))
