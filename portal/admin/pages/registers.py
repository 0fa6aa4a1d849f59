"""The registers that only trading and clearing write to (CR 3). The house can only delete an open offer."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast, Left
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.models import JournalEntry, NetObligation, Order, Posting, Record, RefusedOrder, Session, Trade
from clearing.models.sessions import PARTS
from clearing.rules.refusals import Refusal
from portal.admin.access import url_of
from portal.admin.cells import Cell, cell_of, code
from portal.admin.forms.trading import DeleteOfferForm
from portal.admin.lists import DayFilter, by_day
from portal.admin.pages.base import Link, RegisterAdmin
from reports.definitions import title_of
from reports.models import Report

GIST_LENGTH = 120

_DEAL = ["number", "at", "trade_account", "instrument", "side", "lots", "price", "near_date"]
_DEAL_FACTS = [
    "far_date",
    "quantity",
    "discount",
    "is_deposit",
    "member",
    "trading_member",
    "account",
    "client",
    "counterparty",
    "login",
]
_DEAL_SEARCH = ["number__exact", "=member__code", "=account__code", "=trade_account__code", "=client", "reference"]


def _explained(refusal: Refusal) -> str:
    return f"{' '.join(refusal.explain(gettext))} ({refusal.clause})"


class OfferAdmin(RegisterAdmin):
    about = _("Every offer that passed its checks, and how it ended.")
    columns = [*_DEAL, "reference", "status"]
    more_facts = ["mode", "filled", "reason", "ended_at", "expires_at", "value", "far_value", *_DEAL_FACTS]
    search_fields = _DEAL_SEARCH
    list_filter = [by_day("trade_date"), "status", "mode", "instrument", "side"]
    row_forms = {"remove": DeleteOfferForm}

    def related(self, row: Order) -> Sequence[Link]:
        record = Link(_("Its record"), reverse("order-record", args=[row.number]))
        return [Link(_("Its trades"), url_of(Trade, order=row.number)), record] if row.filled else [record]


class RefusalAdmin(RegisterAdmin):
    about = _("Offers that failed a check, as they were sent.")
    columns = ["journal", "at", "member", "trade_account", "instrument", "side", "lots", "price", "code"]
    more_facts = [
        Cell(_("why"), lambda row: _explained(row.refusal)),
        "value",
        "discount",
        "mode",
        "login",
        "client",
        "counterparty",
        "reference",
    ]
    search_fields = ["journal__exact", "=member__code", "=trade_account", "=instrument", "=login", "reference"]
    list_filter = [DayFilter, "code"]

    def row_title(self, row: RefusedOrder) -> str:
        return gettext("Refused offer {number}").format(number=row.journal)


class TradeAdmin(RegisterAdmin):
    about = _("Each member's trades with the house. A match makes two.")
    columns = [*_DEAL, "value", "fee"]
    more_facts = ["mode", "rate", "far_value", "order", "match", "reference", *_DEAL_FACTS]
    search_fields = _DEAL_SEARCH
    list_filter = [by_day("trade_date"), "mode", "instrument", "side"]

    def related(self, row: Trade) -> Sequence[Link]:
        return [Link(_("Both sides of the match"), url_of(Trade, match=row.match))]


class SessionAdmin(RegisterAdmin):
    about = _("Mark to market, netting and settlement, by the timetable or by hand.")
    columns = ["number", "kind", "asset", "account", "date", "pool", "started_by", "started_at", "finished_at"]
    more_facts = ["slot", "error"]
    search_fields = ["number__exact", "started_by", "^date"]
    list_filter = [by_day("date"), "kind"]

    def related(self, row: Session) -> Sequence[Link]:
        return [
            Link(_("Net obligations"), url_of(NetObligation, session=row.number)),
            Link(_("Reports"), url_of(Report, session=row.number)),
        ]


class NetObligationAdmin(RegisterAdmin):
    about = _("What each netting found due to (+) or from (−) each account.")
    columns = ["account", "session", "asset", "amount", "held", "status"]
    more_facts = PARTS
    search_fields = ["session__number__exact", "=account__code", "=asset"]
    list_filter = ["status"]

    def row_title(self, row: NetObligation) -> str:
        return gettext("Net obligation of {account} in {asset}").format(account=row.account_id, asset=row.asset)


class ReportAdmin(RegisterAdmin):
    about = _("The reports issued to members, with their checksums.")
    columns = ["number", "kind", "member", "date", "session", "version", "issued_at"]
    more_facts = ["date_from", "accounts", "requested_by", "at", "journal", "previous", "replaces", "correction"]
    search_fields = ["number__exact", "=member__code", "=kind", "=files__sha256", "=files__name"]
    list_filter = [by_day("date"), "kind"]

    def facts(self, row: Report) -> Iterator[tuple[StrOrPromise, object]]:
        yield _("title"), title_of(row.kind)
        yield from super().facts(row)
        for file in row.files.all():
            yield _("SHA-256 of the {format}").format(format=file.get_format_display()), file.sha256

    def related(self, row: Report) -> Sequence[Link]:
        return [Link(_("Its files and versions"), reverse("statement", args=[row.number]))]


class JournalAdmin(RegisterAdmin):
    about = _("Every command: who asked what, when, and the answer.")
    _command = Cell(_("command"), lambda row: code(row.command), "command")
    columns = [
        "number",
        "at",
        "caller",
        _command,
        Cell(_("terms"), lambda row: code(row.gist), None, "gist"),
        "outcome",
    ]
    search_fields = ["number__exact", "=caller", "command", "=key", "terms"]
    list_filter = [DayFilter, "outcome"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        """An import's terms hold a whole file of prices, so the list reads only their beginning."""
        rows: QuerySet[Any] = super().get_queryset(request).annotate(gist=Left(Cast("terms", TextField()), GIST_LENGTH))
        return rows.defer("terms", "answer", "numbers")

    def facts(self, row: JournalEntry) -> Iterator[tuple[StrOrPromise, object]]:
        is_refused = row.outcome == row.Outcome.REFUSED
        names = ["number", "at", "caller", "key", "command", "terms", "outcome"]
        for name in names if is_refused else [*names, "answer"]:
            cell = self._command if name == "command" else cell_of(JournalEntry, name)
            yield cell.short_description, cell(row)
        if is_refused:
            yield _("why"), _explained(Refusal.from_json(row.answer))

    def related(self, row: JournalEntry) -> Sequence[Link]:
        return [
            Link(_("Postings"), url_of(Posting, journal=row.number)),
            Link(_("Records of levels 2 and 3"), url_of(Record, journal=row.number)),
        ]


class PostingAdmin(RegisterAdmin):
    about = _("The double-entry ledger. A posting with no account is the house's.")
    columns = ["id", "at", "journal", "cause", "account", "book", "value_date", "amount", "asset"]
    more_facts = ["pool", "entry", "source", "reference"]
    search_fields = ["journal__exact", "=account__code", "=asset", "reference"]
    list_filter = [DayFilter, "book", "cause"]
    ordering = ["-id"]


class RecordAdmin(PostingAdmin):
    heading = _("Records")
    about = _("Members' records of their accounts of levels 2 and 3. They are no money.")


class BalanceAdmin(RegisterAdmin):
    about = _("What each account holds, and is owed (+) or owes (−), by date.")
    columns = ["account", "book", "value_date", "pool", "amount", "asset"]
    search_fields = ["=account__code", "=asset"]
    list_filter = ["book"]
    ordering = ["account_id", "book", "asset", "value_date", "pool"]

    def row_title(self, row: Any) -> str:
        return gettext("Balance of {account} in {asset}").format(account=row.account_id, asset=row.asset)
