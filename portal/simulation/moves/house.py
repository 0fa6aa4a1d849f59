"""The operator's: reference data, the calendar, sessions, supervision and defaults."""

from typing import Any

from portal.simulation.cast import HOUSE
from portal.simulation.move import Move, day, figure, its, known, row

_FOREIGN = ["USD", "CNY"]
_FIX: dict[str, Any] = {
    "asset": "USD",
    "benchmark": "fix",
    "price": "{central_rate}",
    "date": day(-1, 0),
    "is_checked": True,
}
_PORTING = row("clearing.Porting", status__in=("applied", "consented"))
_DIVIDEND = row("clearing.Dividend", "record_date")

MOVES = {
    "configure_market": Move(house_name="House {fresh}", vat_rate=[20, 22], preliminary_at=[None, "14:30"]),
    "suspend_market": Move(undo="resume_market"),
    "resume_market": Move(),
    "add_asset": Move(code="{fresh}"),
    "rename_asset": Move(code="{asset}"),
    "set_calendar": Move(3, asset=["RUB", *_FOREIGN, *_FOREIGN], closed=(day(0, 9),), open=[(), (), (day(1, 9),)]),
    "load_calendar": Move(
        asset=_FOREIGN, years=("{today.year}",), days=({"date": day(1, 5), "is_open": False, "name": "Holiday"},)
    ),
    "add_instrument": Move(
        code="{fresh}",
        kind="spot",
        base=["USD", "CNY", "OKA"],
        quote="RUB",
        lot=[1, 77],
        tick="0.0025",
        fee=figure(0, 0.1, 4),
        fee_min=figure(0, 25),
        near=["T+0", "T+2"],
    ),
    "change_instrument": Move(
        2, code="{instrument}", fee=figure(0, 0.03, 4), is_listed=[None, False], undo={"is_listed": True}
    ),
    "set_instrument_hours": Move(code="{instrument}", offers_until=[None, "18:00"]),
    "set_currency_times": Move(asset="CNY", netting_at="11:00", settlement_at="15:00"),
    "set_auction_limits": Move(supplier_bar=[3, 9], consumer_bar=[3, 9], untraded_alert=[2, 9], failures_alert=[2, 9]),
    "set_board": Move(
        code="{fresh}", instruments=("{instrument}",), main_from="09:00", main_until="18:45", undo="remove_board"
    ),
    "remove_board": Move(code=row("exchange.Board", code__startswith="N")),
    "halt_trading": Move(until=[None, "{soon}"], undo="resume_trading"),
    "resume_trading": Move(),
    "set_throttle": Move(seconds=[1, 5], actions_a_second=[5, 300], errors_a_second=[2, 100]),
    "lift_throttle": Move(2, username=row("exchange.Pace", "login", suspended_at__isnull=False)),
    "set_market_maker": Move(spread=figure(0.1, 2), minutes=[10, 60], then="remove_market_maker"),
    "remove_market_maker": Move(agreement=row("exchange.MakerAgreement")),
    "close_price_alert": Move(trade=row("exchange.PriceAlert", closed_at__isnull=True)),
    "enter_rate": Move(2, **_FIX),
    "import_rates": Move(asset="USD", rates=(_FIX,)),
    "begin_session": Move(2, asset=[None, None, None, "CNY"]),
    "resume_session": Move(session=row("clearing.Session")),
    "apply_corporate_action": Move(kind=known("kind", ["dividend", "split"]), date=[_DIVIDEND, day(0, 0)], asset="OKA"),
    "report_unapplied_action": Move(asset="OKA", date=day(-1, 0)),
    "enforce_margin_calls": Move(),
    "balance_account": Move(2, account=known("account", "{weak}-1")),
    "propose_default": Move(member="{weak}", then="declare_default|declare_default|withdraw_default"),
    "withdraw_default": Move(default=row("clearing.Default", status="proposed")),
    "declare_default": Move(default=row("clearing.Default", status="proposed"), then="apply_for_porting close_out"),
    "close_out": Move(2, default=row("clearing.Default", status="declared"), then="apply_waterfall"),
    "apply_waterfall": Move(2, default=row("clearing.Default", status="closed_out"), then="record_recovery"),
    "record_recovery": Move(
        default=row("clearing.Default", status="completed", deficit__gt=0), amount=figure(1, 50_000)
    ),
    "apply_for_porting": Move(
        by=HOUSE,
        member=known("member", "{weak}"),
        client="C1",
        recipient="GAMA",
        reference="Letter {fresh}",
        then="consent_to_porting|consent_to_porting|consent_to_porting|decline_porting|withdraw_porting",
    ),
    "consent_to_porting": Move(porting=_PORTING, member=its("recipient_id"), account="GAMA-C", then="execute_porting"),
    "decline_porting": Move(porting=_PORTING, member=its("recipient_id")),
    "withdraw_porting": Move(by=HOUSE, porting=_PORTING),
    "execute_porting": Move(porting=row("clearing.Porting", status="consented")),
}
