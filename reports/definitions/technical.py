"""The trades that no order of a member's made: income during a REPO, and prolongation (OPS)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q

from clearing.models import Income, Rollover
from clearing.rules.instruments import Kind
from clearing.rules.money import RUB, ZERO
from clearing.rules.rollovers import Prolongation
from reports.definitions import fields, parts, repo
from reports.queries.cut import Cut
from reports.queries.repo import incomes
from reports.queries.trades import Deal

# They have registers of their own. So each is numbered clear of other trades, as its order is on the bridge.
_FIRST_NUMBER = 9 * 10**11
_OF_INCOME, _OF_PROLONGATION = 3, 5


def new_trades(cut: Cut) -> Iterator[Deal]:
    """Since the last report."""
    yield from (income_trade(cut, *each) for each in incomes(cut, cut.new("income")))
    for rollover in prolongations(cut, cut.new("rollover")):
        is_repo = rollover.form == Prolongation.REPO
        yield from [_as_repo(cut, rollover)] if is_repo else (prolongation_leg(cut, rollover, part) for part in (1, 2))


def income_trade(cut: Cut, income: Income, deal: Deal) -> Deal:
    """Whoever is paid sells."""
    match_reference, name = income.payment
    return {
        **_made(cut, income.number, _OF_INCOME),
        **parts.when(income.at, "trade_date"),
        **{key: deal[key] for key in ("base", "trade_account", "client")},
        **dict.fromkeys(("value", "net_value"), abs(income.amount)),
        "board": fields.INCOME_BOARD,
        "trade_type": "L",
        "settlement_code": "W0",
        "letter": "S" if income.amount > 0 else "B",
        "near_date": income.due,
        "quantity": ZERO,
        "quote": income.currency,
        "match_reference": match_reference,
        "reference": name,
        "repo": income.trade_id,
    }


def prolongations(cut: Cut, which: Q) -> list[Rollover]:
    return list(cut.rollovers(which).exclude(form="").select_related("session"))


def prolongation_leg(cut: Cut, rollover: Rollover, part: int) -> Deal:
    """A leg of its REPO, or one of its two trades."""
    leg = repo.leg_of(_as_repo(cut, rollover), part)
    if rollover.form == Prolongation.REPO:
        return leg
    own = {"trade_type": "N", "settlement_code": f"Y{part - 1}"}
    of_repo = dict.fromkeys((*(each.key for each in fields.OF_REPO), "part", "interest"))
    return leg | of_repo | own | _made(cut, rollover.number, _OF_PROLONGATION + part)


def _as_repo(cut: Cut, rollover: Rollover) -> Deal:
    far_date, far_value = cut.captured["far_legs"][str(rollover.number)]
    deal = {
        **_made(cut, rollover.number, _OF_PROLONGATION),
        **parts.when(rollover.session.started_at),
        **dict.fromkeys(("trade_date", "near_date"), rollover.date),
        **dict.fromkeys(("account", "level_1"), rollover.account_id),
        "kind": Kind.REPO,
        "is_deposit": None,
        "board": rollover.board,
        "trade_type": "I",
        "settlement_code": "Y0/Y1",
        "letter": "S" if rollover.quantity > 0 else "B",
        "base": rollover.asset,
        "quote": RUB,
        "quantity": abs(rollover.quantity),
        "price": rollover.rate,
        "value": abs(rollover.value),
        "far_date": date.fromisoformat(far_date),
        "far_value": abs(Decimal(far_value)),
        "match_reference": rollover.matchref,
        "prolongation": rollover.ops_type,
    }
    return deal | repo.terms_of(cut, deal)


def _made(cut: Cut, number: int, digit: int) -> Deal:
    numbers = dict.fromkeys(("number", "order"), _FIRST_NUMBER + 10 * number + digit)
    return numbers | {"firm": cut.report.member_id, "session": 1, "status_letter": "M", "price_type": "CASH"}
