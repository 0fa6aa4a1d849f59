"""What a screen starts from. Events after its positions keep it up to date."""

from datetime import datetime
from typing import NamedTuple

from clearing.models import Order, SettlementAccount, Trade
from clearing.queries import changes
from clearing.queries.accounts import standings
from clearing.queries.changes import Change
from clearing.queries.market import one_view, present
from clearing.queries.orders import open_at
from clearing.queries.scope import streams, visible
from clearing.rules.roles import STRANGER, Caller
from otc.queries.offers import incoming_offers
from portal.live.events import last_numbers


class Snapshot(NamedTuple):
    positions: dict[str, int]
    now: datetime
    offers: list[Change]
    incoming: list[Change]
    trades: list[Change]
    limits: list[Change]


def positions(caller: Caller) -> dict[str, int]:
    """The last number of each of the caller's streams. Read it in the same `one_view` as what it dates."""
    return last_numbers(streams(caller))


def snapshot(caller: Caller) -> Snapshot:
    """Open offers, incoming offers, today's trades and limits.

    Trading is kept off the operator's stream, so the house gets only its positions: nothing would update the rest.
    """
    member = STRANGER if caller.is_house else caller
    with one_view():
        now = present()
        accounts = standings(now, visible(SettlementAccount, member))
        return Snapshot(
            positions(caller),
            now.now,
            offers=[changes.offer(each) for each in visible(Order, member).filter(open_at(now.now))],
            incoming=[changes.incoming(each) for each in incoming_offers(member, now.now)],
            trades=[changes.trade(each) for each in visible(Trade, member).filter(trade_date=now.today)],
            limits=[changes.limit(each.account.code, each.limit, each.planned_limit) for each in accounts],
        )
