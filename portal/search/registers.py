"""The registers that are searched: how a row of each is matched, described and reached."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum, auto
from typing import Any

from django.db.models import Case, QuerySet, When
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing import models
from clearing.models.base import Register
from clearing.queries.market import Present
from clearing.queries.scope import visible
from clearing.rules.figures import format_date, format_figure, places_of
from clearing.rules.roles import Caller
from exchange.models import ExecutionReport
from otc.models import Auction, Batch
from otc.queries.offers import incoming_offers
from portal.repo_wording import side_of
from reports.definitions import definitions
from reports.models import Report

Rows = Callable[[Caller, Present], QuerySet[Any]]


class Found(StrEnum):
    ACCOUNT = auto()
    TRADE_ACCOUNT = auto()
    ASSET = auto()
    TRADE = auto()
    OFFER = auto()
    INCOMING_OFFER = auto()
    REFUSAL = auto()
    AUCTION = auto()
    BATCH = auto()
    REPORT = auto()
    EXECUTION_REPORT = auto()
    INSTRUCTION = auto()
    PAYMENT = auto()
    MARGIN_CALL = auto()
    CHARGE = auto()
    NOTICE = auto()


@dataclass(frozen=True)
class Searched:
    label: StrOrPromise
    rows: Rows
    page: Callable[[Any], str]
    about: Callable[[Any], str]
    account: str = ""  # the attribute that names a row's account, if whoever sees the row may know it
    # What may stand before its number, in either language whatever the reader's.
    words: tuple[str, ...] = ()
    is_numbered: bool = True
    has_reference: bool = False
    names: tuple[str, ...] = ()  # a register of codes has these, in which a part of the text is looked for

    def time_of(self, row: Any) -> datetime | None:
        return None if self.names else row.at


def _own(model: type[Register], *deferred: str) -> Rows:
    return lambda caller, present: visible(model, caller).defer(*deferred)


def _accounts(caller: Caller, present: Present) -> QuerySet[models.SettlementAccount]:
    """A clearing member knows its trading member's clients only by their codes."""
    name = Case(When(client__in=visible(models.Client, caller), then="client__name"))
    return visible(models.SettlementAccount, caller).alias(client_name=name)


def _charges(caller: Caller, present: Present) -> QuerySet[models.Charge]:
    """A provider has no page of fees."""
    member = present.reference.members.get(caller.member or "")
    return models.Charge.objects.none() if member and member.is_provider else visible(models.Charge, caller)


def _page(route: str, key: str = "pk") -> Callable[[Any], str]:
    return lambda row: reverse(route, args=[getattr(row, key)])


def _row_in(route: str, table: str, typed: str = "#{row.pk}") -> Callable[[Any], str]:
    """For a row with no page of its own: its table, searched."""
    return lambda row: f"{reverse(route)}?{urlencode({f'{table}-q': typed.format(row=row)})}#{table}"


def _lots(row: Any) -> str:
    return f"{format_figure(row.lots, 0)} × {row.instrument_id}"


def _deal(row: Any) -> str:
    price = format_figure(row.price, max(2, places_of(row.price)))
    return f"{side_of(row)} {_lots(row)} @ {price}{'' if row.discount is None else ' %'}"


def _amount(row: Any) -> str:
    return f"{format_figure(row.amount, 2)} {getattr(row, 'asset_id', 'RUB')}"


def _kind_and_amount(row: Any) -> str:
    return f"{row.get_kind_display()}, {_amount(row)}"


def _report(row: Report) -> str:
    return f"{row.kind} {gettext(definitions()[row.kind].title)}, {format_date(row.date)}, {row.member_id}"


# In the order that they are shown.
SEARCHED = {
    Found.ACCOUNT: Searched(
        _("Account"),
        _accounts,
        _page("account"),
        lambda row: row.name,
        is_numbered=False,
        names=("name", "client__code", "client_name"),
    ),
    Found.TRADE_ACCOUNT: Searched(
        _("Trade account"),
        _own(models.TradeAccount),
        _page("account", "account_id"),
        lambda row: "",
        "account_id",
        is_numbered=False,
        names=("code",),
    ),
    Found.ASSET: Searched(
        _("Asset"), _own(models.Asset), _page("asset"), lambda row: row.name, is_numbered=False, names=("name",)
    ),
    Found.TRADE: Searched(
        _("Trade"), _own(models.Trade), _page("trade"), _deal, "account_id", ("trade", "сделка"), has_reference=True
    ),
    Found.OFFER: Searched(
        _("Offer"),
        _own(models.Order),
        _page("offer"),
        _deal,
        "account_id",
        ("offer", "order", "оферта", "заявка"),
        has_reference=True,
    ),
    Found.INCOMING_OFFER: Searched(
        _("Incoming offer"),
        lambda caller, present: incoming_offers(caller, present.now),
        lambda row: reverse("desk" if row.discount is None else "repo"),
        _lots,
        words=("offer", "order", "оферта", "заявка"),
    ),
    Found.REFUSAL: Searched(
        _("Refusal"),
        _own(models.RefusedOrder),
        _row_in("refusals", "refusals", "{row.reference}"),
        lambda row: f"{format_figure(row.lots, 0)} × {row.instrument}",
        is_numbered=False,
        has_reference=True,
    ),
    Found.AUCTION: Searched(
        _("Auction"), _own(Auction), _page("auction"), _lots, words=("auction", "аукцион"), has_reference=True
    ),
    Found.BATCH: Searched(_("Batch"), _own(Batch), _page("batch"), _lots, words=("batch", "пакет"), has_reference=True),
    Found.REPORT: Searched(
        _("Report"),
        _own(Report, "snapshot"),
        _page("statement"),
        _report,
        words=("report", "statement", "отчёт", "отчет"),
    ),
    Found.EXECUTION_REPORT: Searched(
        _("Execution report"),
        _own(ExecutionReport),
        _row_in("execution", "sent"),
        lambda row: f"{row.counterparty_id}, {row.get_status_display()}",
        "account_id",
        ("execution report", "отчёт на исполнение", "отчет на исполнение"),
    ),
    Found.INSTRUCTION: Searched(
        _("Instruction"),
        _own(models.Instruction),
        _page("instruction"),
        _kind_and_amount,
        "account_id",
        ("instruction", "return", "transfer", "поручение", "возврат", "перевод"),
        has_reference=True,
    ),
    Found.PAYMENT: Searched(
        _("Payment"),
        _own(models.Payment),
        _row_in("collateral", "payments"),
        _amount,
        "account_id",
        ("payment", "платёж", "платеж"),
        has_reference=True,
    ),
    Found.MARGIN_CALL: Searched(
        _("Margin call"),
        _own(models.MarginCall),
        _row_in("calls", "calls"),
        _amount,
        "account_id",
        ("call", "margin call", "требование", "маржинальное требование"),
    ),
    Found.CHARGE: Searched(_("Charge"), _charges, _page("charge"), _kind_and_amount, words=("charge", "начисление")),
    Found.NOTICE: Searched(
        _("Notice"),
        _own(models.Notice),
        _page("notice"),
        lambda row: row.subject,
        "account_id",
        ("notice", "уведомление"),
    ),
}
