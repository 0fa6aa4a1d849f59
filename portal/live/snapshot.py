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
from otc.models import Quotation
from otc.queries.auctions import for_its_maker, is_live, open_requests, own_auctions
from otc.queries.offers import incoming_offers
from otc.queries.providers import visible_depths
from portal.live.events import last_numbers


class Snapshot(NamedTuple):
    positions: dict[str, int]
    now: datetime
    offers: list[Change]
    incoming: list[Change]
    trades: list[Change]
    limits: list[Change]
    auctions: list[Change]
    requests: list[Change]
    quotations: list[Change]
    depth: list[Change]


def positions(caller: Caller) -> dict[str, int]:
    """The last number of each of the caller's streams. Read it in the same `one_view` as what it dates."""
    return last_numbers(streams(caller))


def snapshot(caller: Caller) -> Snapshot:
    """All that is open, today's trades, limits and the providers' depth.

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
            auctions=own_auctions(member, now.now),
            requests=open_requests(member, now.now),
            quotations=[for_its_maker(each) for each in visible(Quotation, member).filter(is_live(now.now))],
            depth=visible_depths(now, member),
        )
