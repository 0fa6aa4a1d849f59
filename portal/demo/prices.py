"""The demo's central rates that are not computed: invented, and a step of a random walk each morning."""

from datetime import datetime, time
from decimal import Decimal
from random import Random

from clearing.commands import submit
from clearing.commands.fixings import EnterRate
from clearing.commands.parameters import AssetParameters, PublishRiskTogether
from clearing.queries.fixings import awaited_rates
from clearing.queries.market import Present, standing_parameters
from clearing.rules.calendars import MOSCOW, business_date
from clearing.rules.instruments import Benchmark
from clearing.rules.money import round_to
from risk.models import StandingRates
from risk.queries.runs import computed_assets
from risk.rules.central_rates import band_around

FIRST_PRICES = {"USD": "80", "EUR": "92.5", "CNY": "11.25", "GLD": "11000", "SLV": "160"}
WIDEST_STEP_BASIS_POINTS = 90
FIXINGS_AT = time(15, 30)


def publish_morning_rates(now: Present, **steps: int) -> None:
    """Once a day. Whatever the visitor has published today stands. `steps` are chosen moves, in basis points."""
    standing = {each.asset_id: each for each in standing_parameters()}
    due = [
        asset
        for asset in FIRST_PRICES
        if asset not in standing or business_date(standing[asset].published_at) < now.today
    ]
    if not due:
        return
    publications = []
    for rates in StandingRates.objects.filter(asset__in=due).exclude(asset__in=computed_assets(due)).order_by("asset"):
        asset = rates.asset_id
        last = standing[asset].price if asset in standing else Decimal(FIRST_PRICES[asset])
        step = Random(f"{asset} {now.today}").randint(-WIDEST_STEP_BASIS_POINTS, WIDEST_STEP_BASIS_POINTS)
        publications.append(moved(rates, last, steps.get(asset, step)))
    if publications:
        submit(PublishRiskTogether(assets=tuple(publications)), key=f"morning {now.today}")


def moved(rates: StandingRates, last: Decimal, basis_points: int) -> AssetParameters:
    price = round_to(last * (1 + Decimal(basis_points).scaleb(-4)), 4 if last < 100 else 2)
    return AssetParameters(
        asset=rates.asset_id,
        price=price,
        rates=(rates.s1, rates.s2, rates.s3),
        limits=(rates.lk1, rates.lk2),
        band=band_around(price, rates.band_width),
        carry=rates.carry,
    )


def enter_fixings(now: Present) -> None:
    """At the central rate, and late enough for a visitor to enter one first."""
    for day, asset, benchmark, _trades in awaited_rates(now.today):
        if now.now >= datetime.combine(day, FIXINGS_AT, MOSCOW):
            price = now.published.risk(asset).price
            submit(EnterRate(asset=asset, benchmark=Benchmark(benchmark), date=day, price=price))
