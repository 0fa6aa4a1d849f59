"""Securities, their prices and events, flags, and interest rates."""

from tests.walks import BOTH, HOUSE, MARKUP, Pages, Registers, Routes, Rule

DAY = {"date": "2026-03-02"}
SHARE, BOND = {"asset": "OAK"}, {"asset": "ELM28"}


def make(house, name="Oak Mills"):
    coupon = {"start": "2026-01-14", "end": "2026-07-15", "interest": "49.86"}
    closes = {"2026-02-16": "118", "2026-02-26": "124", "2026-02-27": "120", "2026-03-02": "12.1"}
    house.do(
        "import_prices",
        securities=[
            SHARE | {"name": name, "issuer": name, "lot": 10, "tick": "0.01", "isin": "RU0000000001"},
            BOND | {"face_value": "1000", "matures": "2028-01-12", "next_coupon": coupon},
        ],
        prices=[
            BOND | DAY | {"price": "98.5"},
            *(SHARE | {"date": day, "price": each} for day, each in closes.items()),
        ],
        best_prices=[SHARE | DAY | {"bid": "12.09", "ask": "12.11"}],
        splits=[SHARE | {"date": "2020-06-01", "ratio": "2"}],
        dividends=[SHARE | {"record_date": "2026-07-17", "amount": "1.2"}],
        curves=[DAY | {"figures": [1400, -100, 50, 2, *[0] * 9]}],
        indices=[DAY | {"family": "RUSFAR", "days": 1, "rate": "15.4"}],
        traded_rates=[SHARE | DAY | {"days": 1, "rate": "15.2", "close": "15.3"}],
    )
    house.do("accept_price_flag", "risk", **SHARE, date="2026-02-26", kind="gap", reason=name)
    return {"asset": "OAK"}


PAGES = Pages(
    make,
    dict.fromkeys(("securities", "interest-rates"), Rule(BOTH))
    | dict.fromkeys(("enter-price", "record-split", "record-dividend", "accept-flag"), Rule(HOUSE, "asset", sent={}))
    | dict.fromkeys(("remove-price", "remove-split", "remove-dividend"), Rule(HOUSE, "asset", sent=DAY))
    | {"listed-security": Rule(BOTH, "asset"), "price-flags": Rule(HOUSE)},
)
ROUTES = Routes(
    make,
    published={
        *("securities", "coupons", "splits", "dividends", "best-prices"),
        *("zero-curves", "repo-indices", "traded-rates"),
    },
    houses={"price-flags"},
    actions={
        "price-flags-accept": ("risk", SHARE | DAY | {"kind": "jump", "reason": "A crash"}),
        "splits": ("risk", SHARE | DAY | {"ratio": "10"}),
        "splits-remove": ("risk", SHARE | DAY),
        "dividends": ("risk", SHARE | {"record_date": "2026-10-01", "amount": "2"}),
        "dividends-remove": ("risk", SHARE | {"record_date": "2026-10-01"}),
        "prices-remove": ("risk", SHARE | DAY),
    },
)
REGISTERS = Registers(
    lambda house: make(house, MARKUP),
    {"security", "couponperiod", "split", "dividend", "bestprices", "priceflag", "curveday", "repoindex", "tradedrate"},
)
