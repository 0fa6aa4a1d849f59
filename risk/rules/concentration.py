"""Concentration limits from trading volumes (RM 5.1). The methodology gives no formula, so this one is ours."""

from collections.abc import Sequence
from decimal import ROUND_FLOOR, Decimal

from clearing.rules.money import ONE, PER_CENT, ZERO
from risk.rules.static_parameters import StaticParameters

USUAL_DAYS = 20
SECOND_LIMIT_TIMES = 5


def usual_turnover(turnovers: Sequence[Decimal]) -> Decimal:
    """The lower median of 20 Settlement Days, of which those not given had none. One busy day does not move it."""
    busiest_first = sorted(turnovers, reverse=True)
    return busiest_first[USUAL_DAYS // 2] if len(busiest_first) > USUAL_DAYS // 2 else ZERO


def concentration_limits(static: StaticParameters, turnover: Decimal, price: Decimal) -> tuple[Decimal, Decimal]:
    """The house's own; or a share of a usual day's units, rounded down to one figure, and five times that.

    With no turnover both are 0, and a position of any size bears S3.
    """
    if static.lk2:
        return static.lk1, static.lk2
    units = (turnover * static.lk_share * PER_CENT / price).quantize(ONE, ROUND_FLOOR)
    first = units - units % 10 ** units.adjusted()
    return first, SECOND_LIMIT_TIMES * first
