"""The market that every run opens with, and the weak members who join it to fail."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from clearing.commands import COMMANDS, Command
from clearing.rules.roles import MEMBER_ROLES

# Round prices and lots would hide a wrong rounding.
PRICES = {"USD": "80.1237", "CNY": "11.0419", "GLD": "7012.33", "OKA": "101.37", "OFZ": "951.19"}
MEMBERS = {"ALFA": "O", "BETA": "B", "GAMA": "B", "CASH": "C"}
PROVIDER, VENUE, WEAK = "LP", "VENUE", "WEAK"
HOUSE, RISK = "house", "risk"
# It has every role of a member's, and no account: whatever it names is another's.
OUTSIDER = "OUT"
HOLDINGS = {"RUB": 60_000_000, "USD": 200_000, "CNY": 1_000_000, "GLD": 1000, "OKA": 50_000, "OFZ": 5000}
BANK_ACCOUNTS = {"RUB": "30411810000000000001", "USD": "30411840000000000001", "CNY": "30411156000000000001"}

_USUAL = {"kind": "spot", "quote": "RUB", "lot": 1003, "tick": "0.0001", "fee": "0.0137", "fee_min": 1}
_OF_SECURITIES = {"lot": 10, "tick": "0.01"}
_REPO = _OF_SECURITIES | {"kind": "repo", "near": "T+0"}


def command(verb: str, /, **terms: Any) -> Command:
    return COMMANDS[verb].model_validate(terms)


def login_of(party: str, person: str = "one") -> str:
    """Each party has two people, for what takes a second."""
    return f"{party.lower()}.{person}"


def parameters(asset: str, price: Decimal) -> dict[str, Any]:
    tier = round(1_000_000 / price)
    return {
        "asset": asset,
        "price": price,
        "rates": ["9.7", "13.3", "17.9"],
        "limits": [tier, 3 * tier],
        "band": [round(price * Decimal(each), 4) for each in ("0.95", "1.05")],
        "carry": [{"days": days, "rate": rate, "up": "3.1", "down": "2.3"} for days, rate in ((1, "14.3"), (30, 16))],
    } | ({"places": 2} if asset == "OKA" else {})


def opening(today: date) -> Iterator[Command]:
    yield from _people(HOUSE, ["operations"], member="")
    yield from _people(RISK, ["risk"], member="")
    yield from _assets(today)
    for code, terms in _instruments(today).items():
        yield command("add_instrument", code=code, **_USUAL | terms)
    hours = {"morning_from": "07:00", "main_from": "10:00", "main_until": "18:45", "evening_until": "22:50"}
    yield command("set_board", code="LONG", instruments=["USD_TOM", "OKA_T1", "OFZ_T1", "OKA_OPEN", "GC_1W"], **hours)
    yield command("add_capital", kind="dedicated_capital", amount=100_000)
    yield command("set_fund_terms", least_contribution=50_000)
    for code, category in MEMBERS.items():
        yield from _member(code, category, HOLDINGS)
    yield command("add_member", code="TRAD")
    for level, terms in ((2, {"trading_member": "TRAD"}), (3, {})):
        yield from _account(f"ALFA-{level}", parent=f"ALFA-{level - 1}", **terms)
        yield command("allocate", account=f"ALFA-{level}", asset="RUB", amount=9_000_000 // level)
    yield from _account("BETA-B", member="BETA")
    yield command("deposit", account="BETA-B", asset="RUB", amount=2_000_000)
    yield from _account("GAMA-C", member="GAMA", purpose="clients")
    for code, section in (("GAMA-F", "fx"), ("GAMA-S", "securities")):
        yield from _account(code, member="GAMA")
        yield command("keep_account_for", account=code, section=section)
        yield from deposits(code, {"RUB": 5_000_000, "USD": 20_000})
    yield command("add_provider", code=PROVIDER)
    yield from _people(PROVIDER, ["provider", "treasurer"])
    yield command("add_venue", code=VENUE)
    yield command("add_login", username=login_of(VENUE), member=VENUE, roles=["venue"])
    for code in ("ALFA", "BETA", "GAMA"):
        yield command("allow_venue", trade_account=f"{code}-1T", venue=VENUE)
    yield command("add_member", code=OUTSIDER, category="B")
    yield command("add_login", username=login_of(OUTSIDER), member=OUTSIDER, roles=sorted(MEMBER_ROLES))
    yield command("add_login", username=login_of("ALFA", "viewer"), member="ALFA", roles=["viewer"])


def weak_member(code: str) -> Iterator[Command]:
    """Roubles alone, so that it is short of whatever it sells; and a client who can be ported."""
    yield from _member(code, "B", {"RUB": 1_100_000})
    yield from _account(f"{code}-S", member=code, purpose="segregated", client="C1")
    yield command("deposit", account=f"{code}-S", asset="RUB", amount=300_000)


def deposits(account: str, holdings: dict[str, int]) -> Iterator[Command]:
    for asset, amount in holdings.items():
        yield command("deposit", account=account, asset=asset, amount=amount)


def _assets(today: date) -> Iterator[Command]:
    for code, kind in {"USD": "currency", "CNY": "currency", "GLD": "metal", "OKA": "share"}.items():
        yield command("add_asset", code=code, kind=kind)
    yield command("add_asset", code="GC", kind="certificate", decimals=2)
    ends = [today + timedelta(days) for days in (-173, 9, 191, 373)]
    periods = [
        {"start": ends[each], "end": ends[each + 1], "interest": "40.64", "repaid": repaid}
        for each, repaid in enumerate((250, 0, 750))
    ]
    bond = {"asset": "OFZ", "kind": "bond", "face_value": 1000, "matures": ends[-1]}
    yield command("import_prices", securities=[bond], schedules=[{"asset": "OFZ", "periods": periods}])
    at_par = parameters("GC", Decimal(1)) | {"rates": [0, 0, 0], "band": [1, 1]}
    yield command("publish_risk_together", assets=[*(parameters(a, Decimal(p)) for a, p in PRICES.items()), at_par])
    yield command("set_pool_assets", certificate="GC", assets=["OKA", "OFZ", "RUB"])
    yield command("add_spread_group", code="FX", rate="17.5", parts=["USD", "CNY"])
    yield command("set_static_parameters", asset="OKA", values={"is_ewma": False, "lk1": 9000, "lk2": 27_000})
    for asset, number in BANK_ACCOUNTS.items():
        yield command("add_house_bank_account", code=asset, asset=asset, bank_name="B", bic="BANKRUMM", number=number)


def _instruments(today: date) -> dict[str, dict[str, Any]]:
    """`today` is a Monday."""
    future = {"kind": "future", "base": "USD"}
    return {
        "USD_TOD": {"base": "USD", "near": "T+0"},
        "USD_TOM": {"base": "USD", "near": "T+1"},
        "CNY_TOM": {"base": "CNY", "near": "T+1", "lot": 1234},
        "GLD_TOM": {"base": "GLD", "near": "T+1", "lot": 1},
        "USDCNY": {"base": "USD", "quote": "CNY", "near": "T+1", "lot": 137},
        "USD_FIX": {"base": "USD", "near": "T+1", "priced_at": "fix"},
        "USD_SWAP": {"kind": "swap", "base": "USD", "near": "T+0", "far": "1W"},
        "CNY_CONTRACT": {"kind": "swap_contract", "base": "CNY", "near": "T+1", "far": "1W", "lot": 1234},
        "USD_FUT": future | {"expires": today + timedelta(9)},
        "USD_FAR": future | {"expires": today + timedelta(364)},
        "USD_CASH": future | {"expires": today + timedelta(4), "fixes_on": today + timedelta(3), "is_cash_settled": 1},
        "OKA_T1": _OF_SECURITIES | {"base": "OKA", "near": "T+1"},
        "OFZ_T1": _OF_SECURITIES | {"base": "OFZ", "near": "T+1"},
        "OKA_OPEN": _REPO | {"base": "OKA", "far": "OD90"},
        "OFZ_1W": _REPO | {"base": "OFZ", "far": "1W"},
        "GC_1W": _REPO | {"base": "GC", "far": "1W", "lot": 1},
    }


def _member(code: str, category: str, holdings: dict[str, int]) -> Iterator[Command]:
    yield command("add_member", code=code, category=category, supplier=True)
    yield from _people(code, sorted(MEMBER_ROLES))
    yield command("add_client", member=code, code="C1")
    yield from _account(f"{code}-1", member=code)
    yield from deposits(f"{code}-1", holdings)
    if category != "C":
        yield command("set_contribution", member=code, amount=100_000)
        yield command("pay_into_fund", account=f"{code}-1", amount=100_000)


def _people(party: str, roles: list[Any], **terms: str) -> Iterator[Command]:
    for person in ("one", "two"):
        named = {"username": login_of(party, person), "email": f"{person}@{party.lower()}.example", "member": party}
        yield command("add_login", roles=roles, **named | terms)


def _account(code: str, **terms: str) -> Iterator[Command]:
    yield command("add_account", code=code, **terms)
    yield command("add_trade_account", code=f"{code}T", account=code)
