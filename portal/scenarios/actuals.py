"""What a scenario's `expect` is compared with."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Sum

from clearing.commands import Result
from clearing.models import (
    CertificateIssue,
    Contract,
    Default,
    Income,
    Member,
    Order,
    PoolHolding,
    Rollover,
    SettlementAccount,
    T0Position,
    Trade,
)
from clearing.models.instructions import Instruction
from clearing.queries.accounts import standings
from clearing.queries.depth import depths
from clearing.queries.fixings import awaited_rates
from clearing.queries.funds import contributors, unmet_calls
from clearing.queries.inbox import warnings
from clearing.queries.instructions import in_flight
from clearing.queries.ledger import house_balances, overdraft
from clearing.queries.market import present
from clearing.rules.money import RUB, ZERO
from clearing.rules.portfolio import Book
from clearing.rules.roles import THE_SYSTEM
from exchange.queries.execution import legs_of_trades
from exchange.queries.market_data import trading_days
from otc.models import Auction, Batch, BatchSlice, Forwarding, Quotation
from otc.queries.auctions import Ladder, ladders
from risk.models.widenings import BandAlert
from risk.queries.stress import latest_test, result_of


def actual(subject: str, name: str, made: Result) -> dict[str, Any] | None:
    """None if there is no such thing. `made` is the result of the step that has this name as its ref."""
    if subject == "account":
        return _account(name)
    if subject == "book":
        return _book(name)
    if subject == "house":
        return _house()
    if subject == "asset":
        return _asset(name)
    if subject == "stress_of":
        return _fields(result_of(name), "loss", "required", "uncovered")
    if subject == "stress_test":
        return _fields(latest_test(), "cover_two", "resources", "is_covered", "breaking_move", "short_assets")
    if subject == "funds_of":
        return _funds(name)
    read = {
        "default": _default,
        "ref": _order,
        "auction": _auction,
        "quote": _quote,
        "batch": _batch,
        "forwarding": _forwarding,
        "instruction": _instruction,
    }[subject]
    number = made.get("offer" if subject == "ref" else subject)
    return read(number) if number else None


def _fields(row: object, *names: str) -> dict[str, Any] | None:
    return None if row is None else {name: getattr(row, name) for name in names}


def _account(code: str) -> dict[str, Any] | None:
    for standing in standings(present(), SettlementAccount.objects.filter(code=code)):
        portfolio, reserved = standing.account.portfolio, in_flight(code).filter(account=code).order_by("number")
        return {
            "limit": standing.limit,
            "planned_limit": standing.planned_limit,
            "margin_call": standing.margin_call,
            "debt": portfolio.debt,
            "is_in_closing": standing.account.is_in_closing(present().now),
            "notices": list(warnings().filter(account=code).order_by("number").values_list("kind", flat=True)),
            "collateral": portfolio.holdings(),
            "net": portfolio.net(),
            "t0": dict(T0Position.objects.filter(account=code).values_list("asset", "held")),
            "pooled": dict(
                PoolHolding.objects.filter(account=code).order_by().values_list("asset").annotate(Sum("held"))
            ),
            "issued": dict(CertificateIssue.objects.filter(account=code).values_list("certificate", "issued")),
            "rollovers": [
                (each.asset, each.quantity, each.board, each.matchref, each.ops_type)
                for each in Rollover.objects.filter(account=code).order_by("number")
            ],
            "reserved": list(reserved.values_list("kind", "asset", "amount")),
        }
    return None


def _asset(code: str) -> dict[str, Any] | None:
    if (parameters := present().published.parameters.get(code)) is None:
        return None
    return {
        "rates_down": [each.rate_down for each in parameters.levels],
        "rates_up": [each.rate_up for each in parameters.levels],
        "band": list(parameters.band),
        "alerts": list(BandAlert.objects.filter(asset=code).order_by("id").values_list("status", flat=True)),
    }


def _house() -> dict[str, Any]:
    return {
        "overdraft": overdraft(THE_SYSTEM),
        "fees": house_balances(THE_SYSTEM, Book.FEES).get(RUB, ZERO),
        "awaited": [(each.date, each.asset) for each in awaited_rates(present().today)],
    }


def _funds(code: str) -> dict[str, Any] | None:
    for each in contributors(THE_SYSTEM, list(Member.objects.filter(code=code))):
        return {
            "contribution": each.contribution.held,
            "stress_collateral": each.stress_collateral.held,
            "called": sum(call.outstanding for call in unmet_calls(THE_SYSTEM).filter(fund__member=code)),
            "category": each.member.category,
        }
    return None


def _default(number: int) -> dict[str, Any]:
    default = Default.objects.get(number=number)
    shares = default.shares.order_by()
    others = shares.exclude(member=None).exclude(member=default.member_id)
    return {
        "status": default.status,
        "loss": default.loss,
        "deficit": default.deficit,
        "layers": dict(shares.values_list("layer").annotate(Sum("amount"))),
        "shares": dict(others.values_list("member").annotate(Sum("amount"))),
        "returned": dict(shares.exclude(returned=0).values_list("layer").annotate(Sum("returned"))),
        "uncovered": default.still_uncovered,
    }


def _order(number: int) -> dict[str, Any]:
    """Once it has traded, its dates are its trade's, which a holiday can move."""
    order = Order.objects.get(number=number)
    contracts = Contract.objects.filter(trade__order=order)
    now, trades = present(), list(order.trades.order_by("number"))
    deals: Sequence[Order | Trade] = trades or [order]
    passed = Income.objects.filter(trade__order=order, action__isnull=False).order_by("number")
    return {
        "lots": sum(each.lots for each in deals),
        "value": sum(each.value or ZERO for each in deals),
        "discount": order.discount,
        "buyback": sum(each.far_value or ZERO for each in deals),
        "accrued": sum(each.accrued or ZERO for each in trades),
        "income": list(passed.values_list("kind", "amount")),
        "legs": [(leg.status, leg.pool) for leg in legs_of_trades(now, trades)],
        "status": order.status_at(now.now),
        "reason": order.reason,
        "shown": order.shown,
        "fee": order.fee_paid,
        "fills": list(order.trades.order_by("number").values_list("lots", "price")),
        "dates": [day for day in (order.trades.first() or order).dates if day],
        "open_lots": sum(each.open_lots for each in contracts),
        "margin": sum(each.margin for each in contracts),
    }


def _book(code: str) -> dict[str, Any] | None:
    if code not in (now := present()).published.instruments:
        return None
    [depth], day = depths([code], now.now), trading_days(now, now.today, [code]).get(code)
    sides = {
        side: [(Decimal(each["price"]), each["lots"]) for each in depth[side] if each["lots"]]
        for side in ("bids", "asks")
    }
    return sides | {name: getattr(day, name, None) for name in ("weighted_average", "current", "closing")}


def _auction(number: int) -> dict[str, Any]:
    auction = Auction.objects.get(number=number)
    status = auction.status_at(present().now)
    bids, asks = ladders([auction])[number].shown_in(auction) if status == Auction.Status.OPEN else Ladder([], [])
    return {"status": status, "bids": [each.price for each in bids], "asks": [each.price for each in asks]}


def _quote(number: int) -> dict[str, Any]:
    return {"status": Quotation.objects.get(number=number).status_at(present().now)}


def _batch(number: int) -> dict[str, Any]:
    batch = Batch.objects.get(number=number)
    return {
        "status": batch.status_at(present().now),
        "filled": batch.filled,
        "average_price": batch.average_price,
        "slices": list(BatchSlice.objects.filter(batch=batch).values_list("lots", "filled")),
    }


def _forwarding(number: int) -> dict[str, Any]:
    forwarding = Forwarding.objects.get(number=number)
    return {"status": forwarding.status_at(present().now), "filled": forwarding.filled}


def _instruction(number: int) -> dict[str, Any]:
    row = Instruction.objects.get(number=number)
    return {"status": row.status_at(present().now), "amount": row.amount, "value_date": row.value_date}
