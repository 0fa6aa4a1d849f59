"""The order books, their supervision, outside exchanges, and securities in clearing."""

from exchange.models import LastLook, PriceAlert
from tests.exchange.trading import place, stage, trade
from tests.walks import BOTH, HOUSE, MEMBERS, Pages, Routes, Rule

ORDER = {"trade_account": "A1T", "instrument": "OKA_T1", "side": "buy", "lots": "1", "price": "99"}
TERMS = {"instrument": "OKA_T1", "side": "buy", "lots": "1", "price": "99"}
DELIVERY = {"account": "A1", "asset": "OKA", "direction": "out", "quantity": "1", "depository_account": "hush-depo"}
MAKER = {"member": "ALFA", "instrument": "OKA_T1"}
OBLIGATIONS = MAKER | {"spread": "1", "lots": 5, "minutes": 60}
SPONSORED = {"member": "ALFA", "code": "hush-fund"}
LEAVE = {"trade_account": "A1T", "venue": "SPB"}
PROFILE = {"account": "A1", "to_account": "A7", "asset": "RUB", "amount": "1"}
TRANSFER = {"account": "A1", "asset": "OKA", "amount": "1", "to": "t0"}
SHORT = {"trade_account": "A1T", "asset": "OKA", "quantity": "500"}
DIVIDEND = {"asset": "OKA", "kind": "dividend", "date": "2026-02-27"}
NOON = "2026-03-02T12:00:00+03:00"


def make(house):
    stage(house)
    house.do("add_login", username="alfa.second", member="ALFA", roles=["treasurer", "dealer"])
    house.do("deposit", account="A1", asset="OKA", amount=1000)
    for day in ("2026-02-26", "2026-02-27"):
        house.do("record_dividend", asset="OKA", record_date=day, amount=1)
    house.do("apply_corporate_action", **DIVIDEND | {"date": "2026-02-26"})
    house.do("reconcile_depository", date="2026-03-02", holdings=[{"asset": "OKA", "quantity": 999}])
    house.do("set_board", code="BONDS", instruments=["OFZ_T1"])
    house.do("halt_trading", instrument="OFZ_T1", reason="News")
    house.do("set_market_maker", **OBLIGATIONS)
    house.do("set_sponsored_access", **SPONSORED, logins=["alfa.second"], order_lots=5, modes=["book"])
    house.do("set_short_limit", **SHORT)
    house.do("add_venue", code="SPB")
    house.do("allow_venue", **LEAVE)
    house.do(
        "reconcile_venue",
        member="SPB",
        date="2026-03-02",
        trades=[{"own_id": "1", "instrument": "OKA_T1", "lots": 1, "price": 1}],
    )
    trade("A1T", "B1T", 10, 100)
    trade("A1T", "B1T", 1, 116)
    house.do("set_throttle", seconds=1, actions_a_second=100, errors_a_second=1)
    for _refused in range(2):
        house.ask("order", "alfa.second", **ORDER | {"lots": 0})
    house.do("set_throttle", seconds=10, actions_a_second=100, errors_a_second=100)
    place("B1T", "sell", 30, 120, peak=3)
    for code, section in (("A6", "fx"), ("A7", "securities")):
        house.open_account(code, member="ALFA")
        house.do("deposit", account=code, asset="RUB", amount=1000)
        house.do("keep_account_for", account=code, section=section)
    return {
        "account": "A1",
        "asset": "OKA_T1",
        "instrument": "OKA_T1",
        "halted": "OFZ_T1",
        "board": "BONDS",
        "alert": PriceAlert.objects.get().pk,
        "order": place("A1T", "buy", 1, 98, activates_at=NOON, reference="hush-order", by="alfa.dealer"),
        "indication": house.do("indicate", member="BETA", **TERMS)["indication"],
        "delivery": instruct(house),
        "profile": house.do("move_profile", **PROFILE | {"account": "A6"})["profile"],
    }


def instruct(house):
    return house.do("instruct_depository", "alfa.treasurer", **DELIVERY)["delivery"]


def make_pages(house):
    return make(house) | {"indication": house.do("indicate", member="ALFA", **TERMS)["indication"]}


PAGES = Pages(
    make_pages,
    {
        "books": Rule(BOTH),
        "book": Rule(BOTH, "asset"),
        "order-preview": Rule(MEMBERS, "asset"),
        "amend-order": Rule(MEMBERS, "order", "dealer", {"lots": "2", "price": "98"}),
        "retime-order": Rule(MEMBERS, "order", "dealer", {"activates_at": "13:00"}),
        "withdraw-order": Rule(MEMBERS, "order", "dealer", {}),
        "withdraw-orders": Rule(MEMBERS, role="dealer", sent={"instrument": "?" * 40}),
        "negotiated": Rule(MEMBERS),
        "negotiated-preview": Rule(MEMBERS),
        "indicate": Rule(MEMBERS, role="dealer", sent=TERMS | {"lots": "0"}),
        "withdraw-indication": Rule(MEMBERS, "indication", "dealer", {}),
        "supervision": Rule(HOUSE),
        "set-board": Rule(HOUSE, sent={"code": "MAIN", "main_from": "10:00", "main_until": "18:00"}),
        "remove-board": Rule(HOUSE, "board", sent={}),
        "halt-trading": Rule(HOUSE, sent={"instrument": "OKA_T1", "reason": "News"}),
        "resume-trading": Rule(HOUSE, "halted", sent={}),
        "set-throttle": Rule(HOUSE, sent={"seconds": "1", "actions_a_second": "5", "errors_a_second": "5"}),
        "lift-throttle": Rule(HOUSE, sent={"username": "alfa.second"}),
        "set-market-maker": Rule(HOUSE, sent=OBLIGATIONS),
        "remove-market-maker": Rule(HOUSE, sent=MAKER),
        "close-price-alert": Rule(HOUSE, "alert", sent={"finding": "None"}),
        "venues": Rule(HOUSE),
        "add-venue": Rule(HOUSE, sent={"code": "EAST"}),
        "exchange-settings": Rule(MEMBERS),
        "choose-cross-trade-rule": Rule(MEMBERS, role="administrator", sent={}),
        "set-sponsored-access": Rule(MEMBERS, role="administrator", sent={"code": "X", "logins": "alfa.second"}),
        "remove-sponsored-access": Rule(MEMBERS, role="administrator", sent={"code": "X"}),
        "set-short-limit": Rule(BOTH, role="administrator", sent=SHORT),
        "keep-account-for": Rule(MEMBERS, role="administrator", sent={"account": "A1", "section": "fx"}),
        "allow-venue": Rule(MEMBERS, role="administrator", sent=LEAVE),
        "revoke-venue": Rule(BOTH, role="administrator", sent=LEAVE),
        "depository": Rule(BOTH),
        "corporate-actions": Rule(BOTH),
        "apply-corporate-action": Rule(HOUSE, sent=DIVIDEND),
        "instruct-depository": Rule(
            MEMBERS, role="treasurer", sent=DELIVERY | {"position": "t0", "depository_account": "D"}
        ),
        "approve-delivery": Rule(MEMBERS, "delivery", "treasurer", {}),
        "cancel-delivery": Rule(MEMBERS, "delivery", "treasurer", {}),
        "confirm-delivery": Rule(HOUSE, "delivery", sent={}),
        "reject-delivery": Rule(HOUSE, "delivery", sent={"reason": "No such account"}),
        "transfer-position": Rule(MEMBERS, role="treasurer", sent=TRANSFER),
        "move-profile": Rule(MEMBERS, role="treasurer", sent=PROFILE),
        "return-profile": Rule(MEMBERS, "profile", "treasurer", {}),
        "reconcile-depository": Rule(HOUSE, sent={"date": "2026-03-02"}),
    },
    ["hush-order", "hush-depo", "hush-fund"],
)


def make_routes(house):
    names = make(house) | {"cancelled": instruct(house), "rejected": instruct(house)}
    house.do("add_provider", code="LP")
    house.do("add_login", username="lp.robot", member="LP", roles=["provider"])
    house.do("add_login", username="spb.gateway", member="SPB", roles=["venue"])
    house.do("allow_venue", trade_account="B1T", venue="SPB")
    quoted = {"trade_account": "LP-1T", "instrument": "OKA_T1", "side": "sell", "lots": 9}
    names["pulled"] = house.do("place_quote", **quoted, price=119)["order"]
    house.do("place_quote", **quoted, price=105)
    for name in ("look", "refused"):
        place("A1T", "buy", 1, 105, additional_liquidity=True, rest="cancel")
        names[name] = LastLook.objects.first().number
    place("A1T", "buy", 1, 97, own_id="mine")
    for own_id, account, side in (("b", "A1T", "buy"), ("s", "B1T", "sell")):
        house.do(
            "register_order", member="SPB", own_id=own_id, **ORDER | {"trade_account": account, "side": side, "lots": 5}
        )
    house.do("report_trade", member="SPB", own_id="1", buy_id="b", sell_id="s", lots=1, price=99)
    return names


OF_SPB = {"member": "SPB"}
ROUTES = Routes(
    make_routes,
    published={"book", "book-bars", "trading-days", "indications", "boards", "corporate-actions", "corporate-events"},
    own={
        *("orders", "order", "throttle", "market-makers", "sponsored-access", "venue-access"),
        *("positions", "deliveries", "short-limits", "profiles", "entitlements"),
    },
    houses={"last-looks", "price-alerts", "venue-trades", "venue-reconciliations", "depository-statements"},
    personal={"orders-batch", "venue-batch"},
    actions={
        "orders": ("alfa.dealer", ORDER),
        "order-retime": ("alfa.dealer", {"activates_at": NOON}),
        "order-amend": ("alfa.dealer", {"lots": "2"}),
        "orders-withdraw": ("alfa.dealer", {"trade_account": "A1T", "instrument": "OKA_T1", "own_id": "mine"}),
        "book-quotes": ("lp.robot", ORDER | {"trade_account": "LP-1T"}),
        "order-pull": ("lp.robot", {}, "pulled"),
        "last-look-confirm": ("lp.robot", {}),
        "last-look-reject": ("lp.robot", {}, "refused"),
        "orders-withdraw-all": ("alfa.dealer", {"member": "ALFA"}),
        "indications": ("alfa.dealer", TERMS | {"member": "ALFA"}),
        "indication-withdraw": ("beta.dealer", {}),
        "venues": ("operator", {"code": "EAST"}),
        "venue-orders": ("spb.gateway", ORDER | OF_SPB | {"own_id": "c"}),
        "venue-orders-withdraw": ("spb.gateway", OF_SPB | {"own_id": "c"}),
        "venue-trades": (
            "spb.gateway",
            OF_SPB | {"own_id": "2", "buy_id": "b", "sell_id": "s", "lots": "1", "price": "99"},
        ),
        "venue-reconciliations": ("spb.gateway", OF_SPB | {"date": "2026-03-02", "trades": []}),
        "venue-access": ("alfa.administrator", LEAVE),
        "boards": ("operator", {"code": "MAIN"}),
        "boards-remove": ("operator", {"code": "BONDS"}),
        "book-halt": ("operator", {"reason": "News"}),
        "book-resume": ("operator", {}),
        "throttle": ("operator", {"seconds": 1, "actions_a_second": 50, "errors_a_second": 50}),
        "throttle-lift": ("operator", {"username": "alfa.second"}),
        "market-makers": ("operator", OBLIGATIONS),
        "market-makers-remove": ("operator", MAKER),
        "price-alert-close": ("operator", {"finding": "None"}),
        "cross-trade-rule": ("alfa.administrator", {"member": "ALFA", "withdraw_older": True}),
        "sponsored-access": ("alfa.administrator", {"member": "ALFA", "code": "X", "logins": ["alfa.second"]}),
        "sponsored-access-remove": ("alfa.administrator", {"member": "ALFA", "code": "X"}),
        "positions-transfer": ("alfa.treasurer", TRANSFER),
        "deliveries": ("alfa.treasurer", DELIVERY | {"depository_account": "D"}),
        "delivery-approve": ("alfa.second", {}),
        "delivery-confirm": ("operator", {}),
        "delivery-cancel": ("alfa.treasurer", {}, "cancelled"),
        "delivery-reject": ("operator", {"reason": "No such account"}, "rejected"),
        "depository-statements": ("operator", {"date": "2026-03-02", "holdings": []}),
        "short-limits": ("alfa.administrator", SHORT),
        "account-section": ("alfa.administrator", {"section": "fx"}),
        "profiles": ("alfa.treasurer", PROFILE),
        "profile-return": ("alfa.treasurer", {}),
        "corporate-actions": ("operator", DIVIDEND),
    },
    public_names={"board", "indication"},
    hidden={"order-pull", "last-look-confirm", "last-look-reject", "price-alert-close"},
)
