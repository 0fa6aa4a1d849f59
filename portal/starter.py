"""A usual FX market, for a new house to start from. Its figures are examples, for the operator to review."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from clearing.commands import Command
from clearing.commands.assets import AddAsset, LoadCalendar
from clearing.commands.instruments import AddInstrument
from clearing.commands.parameters import CarryTerm
from clearing.commands.public_holidays import USUAL_SOURCES, load_calendar
from clearing.models import Asset
from clearing.queries.market import Present
from clearing.rules.instruments import Benchmark, Kind
from clearing.rules.money import RUB
from risk.commands.prices import SetStandingRates
from risk.models import StandingRates


class UsualAsset(NamedTuple):
    name: str
    kind: Asset.Kind
    lot: int
    s1: int  # per cent; S2 and S3 are each a quarter of it wider
    lk1: int  # units; LK2 is five times as many
    carry: int  # per cent a year


ASSETS = {
    "USD": UsualAsset("US dollar", Asset.Kind.CURRENCY, 1000, 10, 20_000_000, 11),
    "EUR": UsualAsset("Euro", Asset.Kind.CURRENCY, 1000, 10, 10_000_000, 13),
    "CNY": UsualAsset("Chinese yuan", Asset.Kind.CURRENCY, 1000, 8, 200_000_000, 12),
    "GLD": UsualAsset("Gold, grams", Asset.Kind.METAL, 1, 12, 200_000, 14),
    "SLV": UsualAsset("Silver, grams", Asset.Kind.METAL, 100, 18, 2_000_000, 14),
}
# Code: base, quote, near date, far date, tick.
INSTRUMENTS = {
    "CNYRUB_TOD": ("CNY", RUB, "T+0", "", "0.0001"),
    "CNYRUB_TOM": ("CNY", RUB, "T+1", "", "0.0001"),
    "CNYRUB_SPT": ("CNY", RUB, "T+2", "", "0.0001"),
    "CNY_TODTOM": ("CNY", RUB, "T+0", "T+1", "0.00001"),
    "CNY_TOM1M": ("CNY", RUB, "T+1", "1M", "0.0001"),
    "USDRUB_TOD": ("USD", RUB, "T+0", "", "0.0025"),
    "USDRUB_TOM": ("USD", RUB, "T+1", "", "0.0025"),
    "USD_TODTOM": ("USD", RUB, "T+0", "T+1", "0.0001"),
    "USD_TOM1W": ("USD", RUB, "T+1", "1W", "0.0001"),
    "USD_TOM1M": ("USD", RUB, "T+1", "1M", "0.0001"),
    "USD_TOM3M_SC": ("USD", RUB, "T+1", "3M", "0.0001"),
    "USDRUB_FIX": ("USD", RUB, "T+1", "", "0.0001"),
    "CNYRUB_WAP": ("CNY", RUB, "T+1", "", "0.0001"),
    "EURRUB_TOM": ("EUR", RUB, "T+1", "", "0.0025"),
    "EURUSD_TOM": ("EUR", "USD", "T+1", "", "0.00001"),
    "USDCNY_TOM": ("USD", "CNY", "T+1", "", "0.0001"),
    "GLDRUB_TOD": ("GLD", RUB, "T+0", "", "0.01"),
    "GLDRUB_TOM": ("GLD", RUB, "T+1", "", "0.01"),
    "SLVRUB_TOM": ("SLV", RUB, "T+1", "", "0.01"),
}
# What sets these apart from plain spot or a plain swap. A future has an expiry, so the operator lists each.
OTHER_TERMS: dict[str, dict[str, Any]] = {
    "USDRUB_FIX": {"priced_at": Benchmark.FIX},
    "CNYRUB_WAP": {"priced_at": Benchmark.WEIGHTED_AVERAGE},
    "USD_TOM3M_SC": {"kind": Kind.SWAP_CONTRACT},
}
FEES = {Kind.SPOT: Decimal("0.0015"), Kind.SWAP: Decimal("0.0005"), Kind.REPO: Decimal("0.0003")}
MINIMUM_FEE = Decimal(25)
BAND_WIDTH = Decimal(5)


def usual_market(present: Present) -> list[Command]:
    """Only what the house lacks, so nothing that it has set is changed."""
    published, with_rates = present.published, StandingRates.objects.in_bulk()
    return [
        *(
            AddAsset(code=code, kind=asset.kind, name=asset.name)
            for code, asset in ASSETS.items()
            if code not in published.decimals
        ),
        *(each for each in calendars(present.today) if each.asset not in published.calendars),
        *(_instrument(code) for code in INSTRUMENTS if code not in published.instruments),
        *(standing_rates(code) for code in ASSETS if code not in with_rates),
    ]


def calendars(today: date) -> Iterator[LoadCalendar]:
    years = range(today.year, today.year + 3)
    return (load_calendar(asset, USUAL_SOURCES[asset], years) for asset in (RUB, *ASSETS))


def standing_rates(code: str) -> SetStandingRates:
    asset = ASSETS[code]
    s1, lk1, carry = Decimal(asset.s1), Decimal(asset.lk1), Decimal(asset.carry)
    return SetStandingRates(
        asset=code,
        rates=(s1, s1 * Decimal("1.25"), s1 * Decimal("1.5")),
        limits=(lk1, 5 * lk1),
        band_width=BAND_WIDTH,
        carry=(
            CarryTerm(days=1, rate=carry, up=Decimal(6), down=Decimal(6)),
            CarryTerm(days=365, rate=carry - 2, up=Decimal(3), down=Decimal(3)),
        ),
    )


def _instrument(code: str) -> AddInstrument:
    base, quote, near, far, tick = INSTRUMENTS[code]
    kind = Kind.SWAP if far else Kind.SPOT
    return AddInstrument(
        code=code,
        kind=kind,
        base=base,
        quote=quote,
        near=near,
        far=far,
        lot=Decimal(ASSETS[base].lot),
        tick=Decimal(tick),
        fee=FEES[kind],
        fee_min=MINIMUM_FEE,
    ).model_copy(update=OTHER_TERMS.get(code))
