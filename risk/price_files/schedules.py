"""Bonds' coupon schedules: the exchange's `bondization`, a data vendor's workbook, or a plain table."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from clearing.rules.money import ZERO
from clearing.rules.wording import gettext_noop as _
from risk.price_files.lines import ASSET, DATE, Columns, Found, Line, Reader, read_lines
from risk.price_files.records import CouponTerms, Schedule
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Table

# A repayment that a day off has moved still goes with its coupon.
_MOVED = timedelta(days=10)

_EXCHANGE_COUPONS = Layout(
    {"end": ("coupondate",), "interest": ("value",)}, {"asset": ("secid",), "start": ("startdate",)}, "."
)
_REPAYMENTS = Layout({"end": ("amortdate",), "repaid": ("value",)}, {"asset": ("secid",)}, ".")
_COUPONS = Columns(
    required={
        "end": ("end", "окончание купона", "coupon date", "дата купона", "paid on", "дата выплаты", *DATE),
        "interest": ("сумма купона", "coupon amount", "coupon", "купон", "interest"),
    },
    optional={
        "asset": ASSET,
        "start": ("start", "начало купона"),
        "repaid": ("repaid", "погашение", "principal", "redemption", "amortisation", "amortization", "амортизация"),
    },
)


def _read(tables: Sequence[Table], named: str | None) -> Found:
    coupons: dict[str, dict[date, Line]] = defaultdict(dict)
    repayments: dict[str, dict[date, Line]] = defaultdict(dict)
    for line in read_lines(tables, "start end", "interest repaid"):
        asset, end = line.asset(named=named), line.needed("end")
        first = (coupons if "interest" in line.values else repayments)[asset].setdefault(end, line)
        if first.values != line.values:
            message = _("Rows {first_row} and {row} say different things about {code}. Keep one of them.")
            raise FileError(message, first_row=first.number, row=line.number, code=asset)
    for asset in sorted(coupons.keys() | repayments.keys()):
        lines = [line for _end, line in sorted(coupons[asset].items())]
        periods = _periods(lines, _repaid(asset, lines, repayments[asset]))
        yield lines[-1].found(Schedule, asset=asset, periods=periods)


def _repaid(asset: str, coupons: Sequence[Line], repayments: dict[date, Line]) -> list[Decimal]:
    """With each coupon. A repayment between two is counted with the later."""
    ends, repaid = [line["end"] for line in coupons], [line["repaid"] or ZERO for line in coupons]
    for day, line in repayments.items():
        if (place := bisect_left(ends, day - _MOVED)) == len(ends):
            message = _("The coupons of {bond} stop before its repayment on {date}. Download the whole schedule.")
            raise FileError(message, bond=asset, date=day)
        repaid[place] += line.needed("repaid")
    return repaid


def _periods(lines: Sequence[Line], repaid: Sequence[Decimal]) -> list[CouponTerms]:
    periods: list[CouponTerms] = []
    for place, line in enumerate(lines):
        start, end, interest = line["start"], line["end"], line["interest"]
        if start is None and periods:
            start = periods[-1].end
        elif start is None:  # The first period is taken to be as long as the second.
            start = end - (lines[1]["end"] - end) if len(lines) > 1 else line.needed("start")
        if interest is None and periods:
            # A floating coupon that is not yet set: the last one's rate, on the face value that is left.
            last, left = periods[-1], sum(repaid[place:], ZERO)
            share = left / (left + last.repaid) if left else 1
            interest = round(last.interest * share * (end - start).days / (last.end - last.start).days, 2)
        elif interest is None:
            line.needed("interest")
        terms = {"start": start, "end": end, "interest": interest, "repaid": repaid[place]}
        periods.append(line.make(CouponTerms, is_estimate=line["interest"] is None, **terms))
    return periods


SCHEDULES = Reader(_("Coupon schedule"), [_EXCHANGE_COUPONS, _REPAYMENTS, _COUPONS], _read)
