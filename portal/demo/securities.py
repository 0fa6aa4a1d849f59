"""The demo's shares, bonds and certificate. All are invented."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.calendars import DAY
from clearing.rules.money import ZERO, round_to
from risk.price_files.records import CouponTerms, DividendTerms, Record, Schedule, SecurityTerms

FACE_VALUE = Decimal(1000)
COUPON_DAYS = 182
CERTIFICATE = "GC-BONDS"


class Share(NamedTuple):
    name: str
    lot: int
    price: str


class Bond(NamedTuple):
    name: str
    issuer: str
    coupon: str  # per cent a year
    half_years: int  # left to run
    spread: float  # over the zero curve
    days_to_coupon: int = 40


SHARES = {
    "KAMA": Share("Kama Demo Oil", 1, "6400"),
    "OKA": Share("Oka Demo Savings", 10, "290"),
    "LENA": Share("Lena Demo Mining", 10, "145"),
    "DON": Share("Don Demo Grain", 1, "12500"),
}
BONDS = {
    # It pays during the history, and so little that its fall is within the daily run's tolerance.
    "GOV-SHORT": Bond("Demo Treasury, 2 years", "Demo Treasury", "7.5", 4, 0, days_to_coupon=1),
    "GOV-LONG": Bond("Demo Treasury, 10 years", "Demo Treasury", "9.75", 20, 0),
    "KAMA-B1": Bond("Kama Demo Oil, 5 years", "Kama Demo Oil", "14", 10, 0.018),
}


def listing(today: date) -> Iterator[Record]:
    for code, share in SHARES.items():
        yield SecurityTerms(asset=code, kind="share", name=share.name, issuer=share.name, lot=share.lot, board="TQBR")
    yield DividendTerms(asset="OKA", record_date=today + 21 * DAY, amount=Decimal("18.7"))
    for code, bond in BONDS.items():
        periods = tuple(_coupons(bond, today))
        yield SecurityTerms(
            asset=code, kind="bond", name=bond.name, issuer=bond.issuer, face_value=FACE_VALUE, matures=periods[-1].end
        )
        yield Schedule(asset=code, periods=periods)
    yield SecurityTerms(asset=CERTIFICATE, kind="certificate", name="General collateral, bonds")


def _coupons(bond: Bond, today: date) -> Iterator[CouponTerms]:
    """From before the demo's first price."""
    interest = round_to(FACE_VALUE * Decimal(bond.coupon) * COUPON_DAYS / 36500, 2)
    for place in range(-4, bond.half_years + 1):
        end = today + (COUPON_DAYS * place + bond.days_to_coupon) * DAY
        repaid = FACE_VALUE if place == bond.half_years else ZERO
        yield CouponTerms(start=end - COUPON_DAYS * DAY, end=end, interest=interest, repaid=repaid)
