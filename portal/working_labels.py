"""What each figure of the methodology is called, with its symbol, unit and clause."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy

from clearing.rules.wording import gettext_noop as _


class Label(NamedTuple):
    name: str
    symbol: str
    unit: str
    clause: str


_RUB, _PER_CENT, _CURRENCY = "RUB", "%", "{currency}"
_OF_FACE, _A_YEAR, _POINTS = _("% of face value"), _("% a year"), _("points")

WORKINGS = {
    "close": Label(_("Closing price"), "P_close", _RUB, "6.1"),
    "bid": Label(_("Best bid"), "BID", _RUB, "6.1"),
    "ask": Label(_("Best ask"), "ASK", _RUB, "6.1"),
    "traded": Label(_("Weighted average price"), "P_wa", _OF_FACE, "8.1"),
    "z_traded": Label(_("Z-spread of the day's trades"), "Z_wa", _POINTS, "8.2"),
    "l_day": Label(_("The day's liquidity"), "l", _RUB, "8.4"),
    "l": Label(_("Smoothed liquidity"), "L", _RUB, "8.4"),
    "l_issuer": Label(_("The issuer's liquidity"), "L_issuer", _RUB, "8.4"),
    "z_issuer": Label(_("The issuer's Z-spread"), "Z_issuer", _POINTS, "8.5"),
    "z_theor": Label(_("Theoretical Z-spread"), "Z_theor", _POINTS, "8.6"),
    "theor": Label(_("Theoretical price"), "P_theor", _OF_FACE, "8.7"),
    "net_bid": Label(_("Best bid"), "BID", _OF_FACE, "8.8"),
    "net_ask": Label(_("Best ask"), "ASK", _OF_FACE, "8.8"),
    "net": Label(_("Net price evaluation"), "P_stlmnt", _OF_FACE, "8.8"),
    "z": Label(_("Settlement Z-spread"), "Z_stlmnt", _POINTS, "8.9"),
    "face": Label(_("Face value on the next Trading Day"), "", _CURRENCY, "8.10"),
    "accrued": Label(_("Accrued interest on that day"), "", _CURRENCY, "8.10"),
    "duration": Label(_("Modified duration, years"), "MDur", "", "8.11"),
    "central_rate": Label(_("Central rate of {currency}"), "Rc", _RUB, "8.13"),
    "sigma_curve": Label(_("Volatility of the zero curve"), "σ_curve", _POINTS, "9.2"),
    "sigma_z": Label(_("Volatility of the Z-spread"), "σ_z", _POINTS, "9.3"),
    "change": Label(_("Largest change of price over one or two days"), "r", _PER_CENT, "7.1"),
    "weight": Label(_("Weight of that change"), "a", "", "7.1"),
    "sigma": Label(_("Volatility of the price"), "σ", _PER_CENT, "7.1"),
    "tentative": Label(_("Tentative market risk rate"), "Sp", _PER_CENT, "7.1"),
    "age": Label(_("Trading Days since it changed"), "", "", "7.1"),
    "days_off": Label(_("Non-trading days ahead"), "m", "", "7.1"),
    "holiday_factor": Label(_("Their factor"), "G", "", "7.1"),
    "turnover": Label(_("A usual day's turnover"), "", _RUB, "5.1"),
    "k": Label(_("Calendar days to settlement on T+1"), "k", "", "11.1"),
    "paid": Label(_("Paid by then, with interest"), "Carry", _CURRENCY, "11.1"),
    "book_band": Label(_("Price band for T+1, before any widening"), "PcL, PcH", _OF_FACE, "11.1"),
    "otc_band": Label(_("The same for OTC trades"), "", _OF_FACE, "11.1"),
    "first_leg": Label(_("Price of a REPO's first leg on T+1"), "REPO_P", _RUB, "12.4"),
    "rates_of": Label(_("Date of the REPO or swap rates"), "", "", "13.7"),
    "fallback": Label(_("Carry curve, with no rates in the market"), "", "", "13.9"),
    "own": Label(_("Its own REPO rate, {days}-day"), "REPOrate", _A_YEAR, "13.6"),
    "sigma_ir": Label(_("Volatility of the rate, {days}-day"), "σ", _POINTS, "14.4"),
    "delta": Label(_("Tentative interest risk rate, {days}-day"), "Δp", _POINTS, "14.4"),
    "x_ir": Label(_("Interest risk range over the REPO rate band"), "x_IR", "", "16.3"),
    "dividend": Label(_("Dividend on one share"), "Div", _RUB, "20.3"),
    "dividend_days": Label(_("Days of a REPO over the record date"), "N", "", "20.3"),
    "hsec": Label(_("Highest rollover rate, with the dividend"), "HSECRate_div", _A_YEAR, "20.3"),
    "lsec": Label(_("Lowest rollover rate, with the dividend"), "LSECRate_div", _A_YEAR, "20.3"),
}
BOND_CLAUSES = {"sigma": "9.4", **dict.fromkeys(("tentative", "age", "days_off", "holiday_factor"), "9.5")}
FALLBACKS = {"standing": gettext_lazy("From its standing rates"), "flat": gettext_lazy("Flat")}

DERIVED = {
    "interest": Label(_("Interest risk range, {days}-day"), "RRtL, RRtH", _RUB, "15"),
    "negotiated": Label(_("Discounts allowed in a negotiated REPO"), "", _PER_CENT, "12.2"),
    "first_leg": Label(_("Price of a REPO's first leg on T+0"), "REPO_P", _RUB, "12.4"),
    "securities": Label(_("Balancing price if a defaulter lacks securities"), "", _RUB, "22.1"),
    "cash": Label(_("Balancing price if a defaulter lacks cash"), "", _RUB, "22.1"),
    "other": Label(_("Balancing price in any other case"), "", _RUB, "22.1"),
    "collateral": Label(_("Worth of one unit as collateral, within LK1"), "", _RUB, "21.1"),
    "price_in": Label(_("Price evaluation in {currency}"), "P", _CURRENCY, "6.1"),
    "band_in": Label(_("Price band in {currency}"), "PcL, PcH", _CURRENCY, "11.2"),
    "rate_in": Label(_("Overnight REPO rate in {currency}"), "REPOrate", _A_YEAR, "13.7"),
    "rate_band_in": Label(_("Overnight REPO rate band in {currency}"), "RRcL, RRcH", _A_YEAR, "16.2"),
}
