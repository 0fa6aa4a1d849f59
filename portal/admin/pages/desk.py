"""The registers of the OTC desk. The house sees here the names that members are never shown."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Order, Trade
from clearing.rules.figures import format_figure
from otc.models import Auction, AuctionLimits, Batch, BatchSlice, Quotation
from otc.queries.auctions import limits
from portal.admin.access import url_of
from portal.admin.cells import Cell, number_in
from portal.admin.forms.trading import AuctionLimitsForm
from portal.admin.lists import DayFilter, by_day
from portal.admin.pages.base import Link, RegisterAdmin

_WHOSE = ["trade_account", "client", "login", "reference", "expires_at", "ended_at"]
_SEARCH = ["number__exact", "=member__code", "=trade_account__code", "=login", "reference"]
_FILTERS = (by_day("trade_date"), "status", "instrument")
_AVERAGE = Cell(
    _("average price"), lambda row: row.average_price and format_figure(row.average_price, 4), None, "figure"
)


class AuctionAdmin(RegisterAdmin):
    about = _("Requests for quotations, each with its consumer and how it ended.")
    columns = ["number", "at", "member", "instrument", "lots", "side", "price", "status"]
    more_facts = [
        number_in(Trade, "trade", _("trade")),
        *("quantity", "near_date", "far_date", "best_only", "show_name", "asks_providers"),
        *_WHOSE,
    ]
    search_fields = _SEARCH
    list_filter = _FILTERS

    def related(self, row: Auction) -> Sequence[Link]:
        return [Link(_("Quotations"), url_of(Quotation, auction=row.number))]


class QuotationAdmin(RegisterAdmin):
    about = _("Every price that a supplier or provider gave in an auction. The side is theirs.")
    columns = ["number", "at", "auction", "member", "instrument", "side", "lots", "price", "status"]
    more_facts = [number_in(Trade, "trade", _("trade")), "was_best", *_WHOSE]
    search_fields = _SEARCH
    list_filter = _FILTERS


class AuctionLimitsAdmin(RegisterAdmin):
    about = _("How many failures in a day bar a member from auctions, or alert the operator.")
    columns = ["supplier_bar", "consumer_bar", "untraded_alert", "failures_alert"]
    change_form = AuctionLimitsForm

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        return redirect(url_of(AuctionLimits, "change", AuctionLimits().pk))

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> AuctionLimits | None:
        """The defaults stand in for the row until it is first set."""
        row = limits()
        return row if object_id == str(row.pk) else None

    def row_title(self, row: AuctionLimits) -> str:
        return self.title


class StreamedQuotationAdmin(RegisterAdmin):
    about = _("What liquidity providers are quoting now. The journal has what they quoted before.")
    columns = ["instrument", "member", "side", "price", "lots", "expires_at"]
    more_facts = ["login", "journal"]
    search_fields = ["=member__code", "instrument__code"]
    list_filter = ["instrument", "side"]

    def row_title(self, row: Any) -> str:
        return gettext("Quotation of {provider} in {code}").format(provider=row.member_id, code=row.instrument_id)


class BatchAdmin(RegisterAdmin):
    about = _("Algorithmic batches of offers to the providers, and their progress.")
    columns = ["number", "at", "member", "instrument", "side", "lots", "filled", _AVERAGE, "status"]
    more_facts = [
        *("price", "max_deviation", "deviation_unit", "min_lots", "starts_at", "seconds", "randomness", "seed"),
        *("slices", "sent", "next_at", "near_date"),
        *_WHOSE,
    ]
    search_fields = _SEARCH
    list_filter = _FILTERS

    def related(self, row: Batch) -> Sequence[Link]:
        return [Link(_("Its offers"), url_of(BatchSlice, batch=row.number))]


class BatchSliceAdmin(RegisterAdmin):
    about = _("Each offer that a batch has sent, with its answer.")
    columns = ["number", "batch", "at", "lots", "filled", _AVERAGE, number_in(Order, "offer", _("offer")), "refusal"]
    search_fields = ["batch__number__exact", "=batch__member__code"]
    list_filter = [DayFilter]
    ordering = ["-batch_id", "number"]

    def row_title(self, row: BatchSlice) -> str:
        return gettext("Offer {number} of batch {batch}").format(number=row.number, batch=row.batch_id)


class ForwardingAdmin(RegisterAdmin):
    about = _("Pairs of offers that were sent through an informing member.")
    columns = ["number", "at", "informing_member", "submitter", "instrument", "side", "lots", "price", "status"]
    more_facts = [
        "counterparty",
        number_in(Order, "offer", _("submitter's offer")),
        number_in(Order, "counter_offer", _("counterparty's offer")),
        *("filled", "refusal", "login", "expires_at"),
    ]
    search_fields = ["number__exact", "=informing_member__code", "=submitter__code", "=counterparty__code"]
    list_filter = [DayFilter, "status", "instrument"]


class ForwardingCodeAdmin(RegisterAdmin):
    about = _("Which member may forward offers for which trade account.")
    columns = ["code", "at", "member", "trade_account", "informing_member", "revoked_at"]
    search_fields = ["=code", "=member__code", "=trade_account__code", "=informing_member__code"]


class ApplicationAdmin(RegisterAdmin):
    about = _("What members have asked for their logins. They are answered in the console.")
    columns = [
        *("number", "at", "member", "username", "access"),
        Cell(_("instruments"), lambda row: ", ".join(row.instruments) or _("All"), None, "words"),
        "status",
    ]
    more_facts = ["applied_by", "answered_at"]
    search_fields = ["number__exact", "=member__code", "username"]
    list_filter = [DayFilter, "status", "access"]
