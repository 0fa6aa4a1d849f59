"""Offers, auctions, providers, batches, forwarding, order books, REPO and outside exchanges."""

from typing import Any

from clearing.models import Trade
from portal.simulation.cast import HOUSE, MEMBERS, PROVIDER, VENUE
from portal.simulation.draw import Draw
from portal.simulation.move import Move, figure, its, known, row

SPOT = ["USD_TOM", "USD_TOM", "USD_TOD", "CNY_TOM"]
_ON_BOOKS = ["USD_TOM", "OKA_T1", "OKA_T1", "OFZ_T1", "OKA_OPEN", "{instrument}"]
_CLIENT = [None] * 7 + ["C1"]
_SELDOM = [None] * 19 + [True]
_OFFER = row("clearing.Order", status="open", mode="ccp")
_ORDER = row("clearing.Order", status="open", mode="book")
_AUCTION = row("otc.Auction", status="open")
_QUOTE = row("otc.Quotation", status="open")
_FORWARDING = row("otc.Forwarding", status="waiting")
_CODE = row("otc.ForwardingCode", revoked_at__isnull=True)
_LOOK = row("exchange.LastLook", status="open")
_LEVEL = {"price": "{price}", "lots": "{lots}"}
_OTHERS: dict[str, Any] = {"member": "{other}", "account": "{member}-1", "trade_account": "{account}T"}
_PROVIDERS: dict[str, Any] = {"member": PROVIDER, "trade_account": f"{PROVIDER}-1T"}
_OPPOSITE = {"buy": "sell", "sell": "buy"}
_AT_VENUE = {"status": "open", "mode": "venue"}


def _opposite(draw: Draw) -> str:
    """To that of the command that led to this one, if one did."""
    return _OPPOSITE.get(draw.known.get("side", ""), draw.side)


def _answering(draw: Draw) -> str:
    """The member: another than the one that went before."""
    if "member" in draw.known:
        draw.settle(member=draw.other)
        for name in ("account", "trade_account", "other"):
            vars(draw).pop(name, None)
    return draw.member


def _own_id(draw: Draw) -> str:
    alias = row("clearing.Order", "alias", status="open", mode="book", alias__gt="")(draw)
    return str(alias or "none").rpartition(" ")[2]


def _consumer(draw: Draw) -> str:
    return str(draw.found.auction.member_id) if draw.found else draw.member


def _answered(draw: Draw) -> Any:
    """An offer that names a counterparty: the one that led to this command, if that does."""
    if "counterparty" not in draw.known:
        draw.known.pop("offer", None)
    return row("clearing.Order", status="open", counterparty__in=tuple(MEMBERS))(draw)


def _reported(draw: Draw) -> Any:
    """A trade with a leg due today: the other side of the one that was just reported, or any."""
    if first := Trade.objects.filter(number__in=draw.known.get("trades", ())).first():
        return row("clearing.Trade", match=first.match, side=_OPPOSITE[first.side])(draw)
    named = {"counterparty__isnull": False, "instrument__base__in": ("OKA", "OFZ")}
    return row("clearing.Trade", near_date=draw.today, **named)(draw)


def _counterparty(draw: Draw) -> str:
    return getattr(draw.found, "counterparty_id", None) or draw.other


MOVES = {
    "offer": Move(
        50,
        member=_answering,
        side=_opposite,
        lots="{lots}",
        client=_CLIENT,
        counterparty=lambda draw: draw.known.get("member") or draw.chance.choice([None, draw.other]),
        then="offer|offer|offer|accept|accept|decline",
    ),
    "accept": Move(3, offer=_answered, **_OTHERS | {"member": _counterparty}),
    "decline": Move(2, offer=_answered, member=_counterparty),
    "cancel": Move(4, offer=[_OFFER, _ORDER]),
    "delete_offer": Move(offer=_OFFER),
    "cancel_all": Move(),
    "open_auction": Move(5, instrument=[*SPOT, "USD_SWAP"], seconds=[30, 300], then="quote quote_both_ways"),
    "quote": Move(auction=_AUCTION, **_OTHERS, then="take_quote|take_quote|withdraw_quote"),
    "quote_both_ways": Move(auction=_AUCTION, **_OTHERS, bid=["{price}", None], ask="{price}", then="cancel_auction"),
    "take_quote": Move(quote=_QUOTE, member=_consumer),
    "withdraw_quote": Move(quote=_QUOTE),
    "withdraw_all_quotes": Move(),
    "keep_quotes": Move(),
    "cancel_auction": Move(auction=_AUCTION),
    "expire_auctions": Move(2),
    "stream_quotes": Move(
        4,
        **_PROVIDERS,
        instrument=SPOT,
        instruments=[({"instrument": "{instrument}", each: (_LEVEL,)},) for each in ("bids", "asks")],
        then="offer_to_providers start_batch",
    ),
    "offer_to_providers": Move(2, member=_answering, instrument=known("instrument", SPOT), price=["{price}", None]),
    "start_batch": Move(
        member=_answering,
        instrument=known("instrument", SPOT),
        lots=[10, 40],
        seconds=[600, 7200],
        slices=[2, 5],
        seed=[1, 2],
        then="run_slice cancel_batch",
    ),
    "run_slice": Move(batch=row("otc.Batch", status="running")),
    "cancel_batch": Move(batch=row("otc.Batch", status="running")),
    "expire_quotes": Move(),
    "apply_for_forwarding": Move(3, informing_member="{other}", then="forward_offer"),
    "forward_offer": Move(
        3,
        code=_CODE,
        **_OTHERS | {"member": lambda draw: getattr(draw.found, "informing_member_id", "ALFA")},
        instrument=SPOT,
        then="declare_ready|declare_ready|refuse_forwarded",
    ),
    "declare_ready": Move(forwarding=_FORWARDING, member=its("informing_member_id")),
    "refuse_forwarded": Move(forwarding=_FORWARDING, member=its("informing_member_id")),
    "revoke_forwarding": Move(code=_CODE),
    "expire_forwardings": Move(),
    "order": Move(
        50,
        member=_answering,
        instrument=known("instrument", _ON_BOOKS),
        side=_opposite,
        lots=lambda draw: draw.chance.randint(1, 40),
        price=["{price}"] * 7 + [None],
        peak=[None] * 9 + [2],
        activates_at=[None] * 9 + ["{soon}"],
        own_id=[None, "{fresh}"],
        client=_CLIENT,
        one_price=_SELDOM,
        at_average=_SELDOM,
        market_maker=_SELDOM,
        additional_liquidity=lambda draw: draw.known.get("member") == PROVIDER or None,
        then="order",
    ),
    "amend_order": Move(4, order=_ORDER, lots=["{lots}", None], price="{price}"),
    "withdraw_order": Move(2, own_id=_own_id),
    "withdraw_orders": Move(instrument=[None, "{instrument}"], side=[None, "{side}"]),
    "retime_order": Move(
        2, order=row("clearing.Order", status="open", activates_at__isnull=False), activates_at="{soon}"
    ),
    "activate_order": Move(order=row("clearing.Order", status="open", activates_at__isnull=False)),
    "expire_orders": Move(),
    "place_quote": Move(
        5,
        **_PROVIDERS,
        instrument=["USD_TOM", "OKA_T1"],
        then="order confirm_last_look|confirm_last_look|reject_last_look",
    ),
    "pull_quote": Move(by=PROVIDER, order=row("clearing.Order", status="open", mode="quote")),
    "confirm_last_look": Move(by=PROVIDER, look=_LOOK),
    "reject_last_look": Move(by=PROVIDER, look=_LOOK),
    "expire_last_look": Move(look=_LOOK),
    "indicate": Move(2, then="withdraw_indication"),
    "withdraw_indication": Move(indication=row("exchange.Indication", withdrawn_at__isnull=True)),
    "complex_repo": Move(
        3,
        member="BETA",
        trade_account="BETA-1T",
        counter_trade_account="BETA-BT",
        counter_client="C1",
        instrument=["OKA_OPEN", "OFZ_1W"],
        lots="{lots}",
        discount=[None, figure(0, 12)],
        then="report_execution|call_repo",
    ),
    "place_deposit": Move(3, asset="RUB", instrument="GC_1W", side="sell", rate="{price}", then="order"),
    "call_repo": Move(2, trade=row("clearing.Trade", instrument="OKA_OPEN", member__in=tuple(MEMBERS))),
    "report_execution": Move(
        4,
        trades=(_reported,),
        is_urgent=known("is_urgent", [True, True, False]),
        then="report_execution|report_execution|report_execution|withdraw_execution_report",
    ),
    "withdraw_execution_report": Move(report=row("exchange.ExecutionReport", status="open")),
    "replace_trade_account": Move(
        3,
        trade=row("clearing.Trade", member__in=("ALFA", "BETA"), near_date__gt="{today}"),
        trade_account="{any_account}T",
    ),
    "register_order": Move(
        4,
        trade_account=["ALFA-1T", "BETA-1T", "GAMA-1T"],
        member=VENUE,
        instrument=known("instrument", SPOT),
        side=_opposite,
        own_id="{fresh}",
        then="register_order report_trade|report_trade|unregister_order",
    ),
    "unregister_order": Move(by=VENUE, own_id=row("clearing.Order", "reference", **_AT_VENUE), member=VENUE),
    "report_trade": Move(
        buy_id=row("clearing.Order", "reference", side="buy", **_AT_VENUE),
        sell_id=row("clearing.Order", "reference", side="sell", instrument="{instrument}", **_AT_VENUE),
        price=its("price", "{price}"),
        lots=[1, its("lots", 1)],
        own_id="{fresh}",
        member=VENUE,
    ),
    "reconcile_venue": Move(
        member=VENUE, date="{today}", trades=({"own_id": "{fresh}", "instrument": "{instrument}"} | _LEVEL,)
    ),
    "open_closing_auction": Move(
        by=HOUSE,
        member="{weak}",
        trade_account=lambda draw: draw.known.get("account", f"{draw.weak}-1") + "T",
        instrument="USD_FAR",
        lots=[1, 5, 40],
        then="quote quote quote take_closing_quote cancel_closing_auction",
    ),
    "take_closing_quote": Move(quote=row("otc.Quotation", status="open", auction__closing_side__gt="")),
    "cancel_closing_auction": Move(auction=_AUCTION),
}
