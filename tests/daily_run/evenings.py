"""Runs whose results the test chooses. They enter by the real commands."""

from clearing.models import ParameterSet
from risk.models import Proposal
from tests.house import MONDAY, USD

SHARE = {"price": "300", "rates": ["15", "20", "25"], "limits": ["1000", "5000"], "band": ["276", "324"]}


def compute_dollar_and_shares(house):
    """USD, SBER and GAZP are computed, and the first two have parameters. `second` is of the risk staff too."""
    house.do("add_login", username="second", roles=["risk"])
    house.do("set_static_parameters", asset="USD", values={"is_computed": True})
    for code in ("SBER", "GAZP"):
        house.do("add_asset", code=code, kind="share", decimals=0)
    house.do("publish_risk", asset="SBER", **SHARE)


def proposed(asset, **changed):
    """As `compute_dollar_and_shares` published it, but for what is changed."""
    usual = SHARE
    if asset == "USD":
        usual = {name: USD[name] for name in SHARE} | {"carry": [[1, "14.6", "3.65", "3.65"]]}
    return {"asset": asset, "proposed": usual | {"price_date": MONDAY} | changed}


def held(asset):
    return {"asset": asset, "hold": {"code": "no_price"}}


def finish(house, *assessments, day=MONDAY):
    """The run's number."""
    run = house.do("start_run", "risk", date=day, assets=[each["asset"] for each in assessments])["run"]
    house.do("finish_run", run=run, assessments=assessments)
    return run


def outcomes(run):
    """Each asset's causes if it waits, or else its status."""
    rows = Proposal.objects.filter(run=run)
    return {each.asset_id: each.causes if each.status == "waiting" else each.status for each in rows}


def standing(asset):
    return ParameterSet.objects.filter(asset=asset).latest("journal")


def stretch_gama(house):
    """G1 bids for 1,000,000 USD, then for 200,000 more: 8,000,000 + 1,920,000 of risk and 1,440 of fees.

    That leaves 78,560 RUB of its 10,000,000.
    """
    return [house.offer("G1T", "buy", lots, "80", "USDRUB_TOD") for lots in (1000, 200)]


def import_closes(house, asset, *closes, until="2026-03-02"):
    """One for each weekday up to that date."""
    days = [f"2026-02-{day}" for day in (24, 25, 26, 27)] + [f"2026-03-0{day}" for day in range(2, 7)]
    days = [day for day in days if day <= until][-len(closes) :]
    prices = [{"date": day, "asset": asset, "price": close} for day, close in zip(days, closes, strict=True)]
    house.do("import_prices", prices=prices)
