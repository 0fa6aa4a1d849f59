"""The risk department's: prices and shocks, the daily run, widening, and stress tests."""

from typing import Any

from clearing.rules.roles import SYSTEM
from portal.simulation.cast import PRICES, parameters
from portal.simulation.draw import Draw
from portal.simulation.move import Move, day, figure, its, known, row

_PRICED = list(PRICES)
_TYPED_IN = ["USD", "CNY", "GLD"]  # one person cannot publish a security's
_RATES = (figure(5, 10), figure(10, 15), figure(15, 30))
_GROUP = row("clearing.SpreadGroup", code__startswith="N")
_OVERRIDE = row("risk.Override", status="waiting")
_RUN = row("risk.Proposal", "run_id", status__in=("waiting", "held"))
_VALUES = {"s1_min": figure(5, 10), "s2_min": figure(10, 15), "s3_min": figure(15, 30), "autochange": [True, False]}
_SIDE = ["up", "down"]
_NEAR = {"asset": "{asset}", "side": _SIDE, "best": "{central_rate}", "level": "{central_rate}"}


def _moved(draw: Draw, asset: str) -> dict[str, Any]:
    vars(draw).pop("central_rate", None)
    draw.settle(asset=asset)
    return parameters(asset, draw.central_rate)


def _quarter(draw: Draw) -> str:
    return f"{draw.today.year}-Q{(draw.today.month + 2) // 3}"


def _term(name: str) -> Any:
    return lambda draw: parameters(draw.asset, draw.central_rate)[name]


MOVES = {
    "publish_risk": Move(
        4, asset=_TYPED_IN, rates=_RATES, **{name: _term(name) for name in ("price", "limits", "band", "carry")}
    ),
    "publish_risk_together": Move(by=SYSTEM, assets=lambda draw: [_moved(draw, asset) for asset in PRICES]),
    "set_rollover": Move(rate=figure(0, 40)),
    "add_spread_group": Move(code="{fresh}", rate=figure(0, 17), parts=[("OKA", "OFZ"), ("FX", "GLD")]),
    "change_spread_group": Move(code="FX", rate=figure(17, 40), parts=("USD", "CNY")),
    "remove_spread_group": Move(code=_GROUP),
    "set_standing_rates": Move(asset=_PRICED, rates=_RATES, limits=_term("limits"), band_width=figure(0.2, 1)),
    "import_prices": Move(
        3,
        asset=known("asset", ["OKA", *_PRICED]),
        prices=({"asset": "{asset}", "date": day(-1, 0), "price": "{central_rate}"},),
    ),
    "remove_price": Move(date=row("risk.MarketPrice", "date")),
    "accept_price_flag": Move(date=row("risk.PriceFlag", "date"), kind=its("kind", "jump")),
    "record_split": Move(asset="OKA", date=day(0, 4), ratio=[2, 3, "0.5"], then="remove_split|apply_corporate_action"),
    "remove_split": Move(date=row("clearing.Split", "date")),
    "record_dividend": Move(2, asset="OKA", record_date=day(0, 4), amount=figure(0.1, 5, 4)),
    "remove_dividend": Move(record_date=row("clearing.Dividend", "record_date")),
    "record_book_prices": Move(date="{today}"),
    "set_static_parameters": Move(asset="OKA", values=_VALUES),
    "set_static_parameters_together": Move(assets={"OKA": _VALUES}),
    "start_run": Move(2, then="approve_proposals|approve_proposals|reject_proposals|repeat_run"),
    "repeat_run": Move(run=row("risk.DailyRun")),
    "approve_proposals": Move(run=_RUN),
    "reject_proposals": Move(run=_RUN),
    "propose_override": Move(3, asset="OKA", rates=_RATES, then="approve_override|decline_override|withdraw_override"),
    "approve_override": Move(override=_OVERRIDE),
    "decline_override": Move(override=_OVERRIDE),
    "withdraw_override": Move(override=_OVERRIDE),
    "widen": Move(2, asset=_PRICED, side=_SIDE),
    "note_best_prices": Move(
        asset=_PRICED,
        near=(_NEAR | {"members": ("{member}",), "units": "{amount}", "is_broad": True},),
        then="dismiss_band_alert|widen_automatically",
    ),
    "widen_automatically": Move(asset=known("asset", _PRICED), side=_SIDE),
    "dismiss_band_alert": Move(alert=row("risk.BandAlert", status="waiting"), side=its("side", _SIDE)),
    "set_stress_scenario": Move(code="{fresh}", moves={"USD": figure(-40, 40)}),
    "remove_stress_scenario": Move(code=row("risk.StressScenario")),
    "set_liquidity_source": Move(code="{fresh}", asset=["RUB", "USD"]),
    "remove_liquidity_source": Move(code=row("risk.LiquiditySource")),
    "run_stress_test": Move(),
    "request_backtest": Move(assets=("OKA",), date_from=day(-30, -9), date_to=day(0, 0), undo="cancel_backtest"),
    "cancel_backtest": Move(backtest=row("risk.Backtest")),
    "prepare_disclosure": Move(quarter=[_quarter, _quarter, "{today.year}-Q4"]),
    "publish_disclosure": Move(disclosure=row("reports.Disclosure")),
}
