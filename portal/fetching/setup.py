"""Where market data is fetched from, and when. The settings read it, so it imports nothing of Django."""

import os
from typing import NamedTuple
from urllib.parse import urlsplit

from portal.environment import BadSetting


class Setup(NamedTuple):
    exchange: str
    bank: str
    proxy: str = ""
    from_exchange: frozenset[str] = frozenset({"USD", "CNY", "GLD", "SLV"})  # the bank prices the others
    minutes_ahead: int = 0  # of the daily run; with none, nothing is fetched unasked
    timeout_seconds: float = 30
    backoff_seconds: float = 1


def read_setup() -> Setup:
    usual = Setup("https://iss.moex.com/iss", "https://www.cbr.ru/scripts")
    codes = os.environ.get("NOVATE_FX_FROM_EXCHANGE", ",".join(usual.from_exchange))
    return Setup(
        exchange=_address("NOVATE_ISS_URL") or usual.exchange,
        bank=_address("NOVATE_CBR_URL") or usual.bank,
        proxy=_address("NOVATE_FETCH_PROXY"),
        from_exchange=frozenset(codes.upper().replace(",", " ").split()),
        minutes_ahead=_whole("NOVATE_FETCH_MINUTES_AHEAD", 0, 240) or 0,
        timeout_seconds=_whole("NOVATE_FETCH_TIMEOUT", 1, 600) or usual.timeout_seconds,
    )


def _address(variable: str) -> str:
    if not (given := os.environ.get(variable, "").strip().rstrip("/")):
        return ""
    try:
        parts = urlsplit(given)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.query
    except ValueError:
        is_sound = False
    if not is_sound:
        raise BadSetting(f"{variable} must be an address that begins with http:// or https://, and has no query")
    return given


def _whole(variable: str, least: int, most: int) -> int | None:
    if not (given := os.environ.get(variable, "").strip()):
        return None
    if not (given.isdecimal() and len(given) < 10 and least <= int(given) <= most):
        raise BadSetting(f"{variable} must be a whole number from {least} to {most}")
    return int(given)
