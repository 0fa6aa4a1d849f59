"""The demo's risk desk: what the daily run computes, and the work that it leaves for the visitor."""

from datetime import datetime, time
from decimal import Decimal

from clearing.commands import Command, perform, submit
from clearing.commands.collateral import Deposit
from clearing.models import Asset
from clearing.queries.market import Present, present
from clearing.rules.calendars import DAY, MOSCOW, roll
from clearing.rules.money import RUB
from portal import starter
from portal.demo.closes import HISTORY, import_closes, import_history
from portal.demo.securities import listing
from risk.commands.backtests import RequestBacktest
from risk.commands.overrides import ProposeOverride
from risk.commands.prices import ImportPrices
from risk.commands.proposals import ApproveProposals
from risk.commands.runs import StartRun
from risk.commands.static_parameters import SetStaticParameters
from risk.commands.widening import Widen
from risk.models import MarketPrice
from risk.price_files.records import MarketData
from risk.tasks.runs import calculate_runs

STAFF = "risk"
HOLDINGS = {
    "VOLGA-OWN": {"OKA": 40_000, "LENA": 60_000, "GOV-LONG": 15_000},
    "URAL-OWN": {"KAMA": 20_000, "LENA": 900_000, "KAMA-B1": 100_000},
}


def open_risk_desk(now: Present) -> None:
    """Metals and securities are computed, and currencies stay on standing rates. Each step has a key or a guard."""
    if not Asset.objects.filter(kind=Asset.Kind.SHARE).exists():
        perform(ImportPrices.of(MarketData.holding(listing(now.today)), "Securities"))
    if not MarketPrice.objects.exists():
        import_history(present())
    for code, asset in starter.ASSETS.items():
        if asset.kind == Asset.Kind.METAL:
            values = {"is_computed": True, "liq": 5, "lk1": asset.lk1, "lk2": 5 * asset.lk1}
            _once(SetStaticParameters.model_validate({"asset": code, "values": values}), f"compute {code}")
    eve = roll(now.today - DAY, [now.published.calendar(RUB)], -DAY)
    if run := submit(StartRun(date=eve), STAFF, "first run").result.get("run"):
        calculate_runs(wait=True)
        _once(ApproveProposals(run=run), "first parameters")
    for account, holdings in HOLDINGS.items():
        for security, units in holdings.items():
            deposit = Deposit(account=account, asset=security, amount=Decimal(units), reference="Opening balance")
            submit(deposit, key=f"{account} {security}")


def close_badly(now: Present) -> None:
    """LENA falls past the tolerance, so it waits. DON splits and no one has recorded it, so it is held."""
    import_closes(now, datetime.combine(now.today, time.max, MOSCOW), LENA=0.88, DON=0.1)


def leave_work(now: Present) -> None:
    """The operator proposes the override, so that the visitor can be its second person."""
    rates = (Decimal(20), Decimal(30), Decimal(42))
    override = ProposeOverride(asset="KAMA", rates=rates, reason="An export duty is to be announced this week")
    submit(override, "operator", "override")
    _once(Widen.model_validate({"asset": "SLV", "side": "up", "reason": "Silver is sharply higher abroad"}), "widen")
    terms = {"name": "Would a lower multiplier do?", "date_from": now.today - HISTORY + 30 * DAY, "date_to": now.today}
    terms |= {"assets": ("USD", "GLD", "OKA", "LENA", "GOV-LONG"), "parameters": {"q": "2"}, "positions": "today"}
    _once(RequestBacktest.model_validate(terms), "backtest")


def _once(command: Command, key: str) -> None:
    submit(command, STAFF, key)
