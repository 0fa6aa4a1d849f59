"""Admission, stress tests, mandatory closing, porting, and a default. ALFA fails, and no other member pays for it."""

from clearing.models import Member
from risk.models import StressResult
from risk.tasks.stress import calculate_stress_test
from tests.day.eventful import advance, call_alfa
from tests.walks import BOTH, HOUSE, MARKUP, MEMBERS, Pages, Registers, Routes, Rule

SCENARIO = {"code": "RUN", "name": "A run", "moves": {"USD": "-30"}}
SOURCE = {"code": "LINE", "name": "A line", "asset": "RUB", "amount": "1000000"}
AUCTION = {"trade_account": "A5T", "instrument": "USDRUB_TOM", "lots": "1", "seconds": 60}
REASON = {"reason": "Its licence is in doubt"}


def strain(house, words="hush-reason"):
    """A5 is in mandatory closing, and ALFA's client KEDR has applied to move to DELT."""
    call_alfa(house)
    house.do("set_stress_scenario", **SCENARIO | {"name": words})
    house.do("set_liquidity_source", **SOURCE | {"name": words})
    test = house.do("run_stress_test")["test"]
    calculate_stress_test()
    advance(house, "2026-03-03 17:30")
    house.do("balance_account", account="A5", quantities={"USD": "1717"})

    house.do("add_member", code="DELT", category="B", supplier=True)
    house.do("add_login", username="delt.dealer", member="DELT", roles=["dealer"])
    house.open_account("D1", member="DELT")
    house.open_account("DC", member="DELT", purpose="clients")
    house.do("deposit", account="D1", asset="RUB", amount=1_000_000)
    auction = house.do("open_closing_auction", **AUCTION)["auction"]
    quote = house.do("quote", "delt.dealer", auction=auction, trade_account="D1T", side="buy", price="76")["quote"]
    return {
        "member": "ALFA",
        "account": "A5",
        "test": test,
        "result": StressResult.objects.get(member="ALFA").pk,
        "scenario": "RUN",
        "source": "LINE",
        "auction": auction,
        "quote": quote,
        "porting": apply_for(house, "KEDR", words),
    }


def apply_for(house, client, words):
    house.do("add_client", member="ALFA", code=client, name=words)
    house.open_account(client, member="ALFA", purpose="segregated", client=client)
    house.do("deposit", account=client, asset="RUB", amount=1000)
    return house.do("apply_for_porting", member="ALFA", client=client, recipient="DELT", reference=words)["porting"]


def propose(house, member="ALFA", words="hush-reason"):
    return house.do("propose_default", member=member, reason=words)["default"]


def fail(house, words="hush-reason"):
    names = strain(house, words)
    default = propose(house, words=words)
    house.do("declare_default", "operator", default=default)
    house.do("close_out", default=default)
    house.do("apply_waterfall", default=default)
    house.do("record_recovery", default=default, amount=1, reference=words)
    return names | {"default": default}


def declare(house):
    names = strain(house)
    house.do("consent_to_porting", porting=names["porting"], account="DC")
    house.do("declare_default", "operator", default=(default := propose(house)))
    return names | {"default": default}


PAGES = Pages(
    declare,
    {
        "own-standing": Rule(MEMBERS),
        "standing": Rule(BOTH, "member"),
        "risk-console": Rule(HOUSE),
        "stress-tests": Rule(HOUSE),
        "stress-test": Rule(HOUSE, "test"),
        "stress-result": Rule(BOTH, "result"),
        "run-stress-test": Rule(HOUSE, sent={}),
        "set-stress-scenario": Rule(HOUSE, sent=SCENARIO | {"moves": "USD 5"}),
        "remove-stress-scenario": Rule(HOUSE, "scenario", sent={}),
        "set-liquidity-source": Rule(HOUSE, sent=SOURCE),
        "remove-liquidity-source": Rule(HOUSE, "source", sent={}),
        "closing": Rule(HOUSE, "account"),
        "balance-account": Rule(HOUSE, "account", sent={"quantity-USD": "1", "price-USD": "72"}),
        "open-closing-auction": Rule(HOUSE, "account", sent=AUCTION),
        "take-closing-quote": Rule(HOUSE, "quote", sent={}),
        "cancel-closing-auction": Rule(HOUSE, "auction", sent={}),
        "balancing-trades": Rule(BOTH),
        "portings": Rule(BOTH),
        "porting": Rule(BOTH, "porting"),
        "apply-for-porting": Rule(
            BOTH, role="administrator", sent={"client": "ALFA:KEDR", "recipient": "GAMA", "reference": "Letter"}
        ),
        "consent-to-porting": Rule(BOTH, "porting", "administrator", {"to-KEDR": "DC"}),
        "decline-porting": Rule(BOTH, "porting", "administrator", REASON),
        "withdraw-porting": Rule(BOTH, "porting", "administrator", {}),
        "execute-porting": Rule(HOUSE, "porting", sent={}),
        "defaults": Rule(BOTH),
        "default": Rule(BOTH, "default"),
        "propose-default": Rule(HOUSE, sent={"member": "GAMA", **REASON}),
        "declare-default": Rule(HOUSE, "default", sent={}),
        "withdraw-default": Rule(HOUSE, "default", sent={}),
        "close-out": Rule(HOUSE, "default", sent={}),
        "apply-waterfall": Rule(HOUSE, "default", sent={}),
        "record-recovery": Rule(HOUSE, "default", sent={"amount": "1"}),
        "drill": Rule(HOUSE),
        "play-drill": Rule(HOUSE, sent={}),
    },
    ["hush-reason"],
)


def make_routes(house):
    """ALFA's first default is over, and it has been admitted again."""
    house.open_account("A6", member="ALFA")
    house.do("levy_charge", account="A6", kind="tax", amount=5, reason="Tax")
    house.do("declare_default", "operator", default=(over := propose(house)))
    house.do("close_out", default=over)
    house.do("apply_waterfall", default=over)
    house.do("record_recovery", default=over, amount=1)
    house.do("admit_member", code="ALFA")

    names = strain(house) | {"default": over, "mistaken": propose(house, "BETA"), "proposed": propose(house)}
    names |= {"declined": apply_for(house, "OAK", "Letter"), "withdrawn": apply_for(house, "ELM", "Letter")}
    names["needless"] = house.do("open_closing_auction", **AUCTION)["auction"]
    house.do("add_member", code="EPSI", category="B")
    house.open_account("E1", member="EPSI")
    Member.objects.filter(code="EPSI").update(restriction="Late", former_category="B", category="C")
    house.do("add_login", username="second", roles=["operations"])
    return names | {"other": "EPSI"}


ROUTES = Routes(
    make_routes,
    own={
        *("member-admission", "standing-changes", "stress-results", "balancing-trades"),
        *("portings", "porting", "porting-effect", "defaults", "default"),
    },
    houses={"stress-tests", "stress-scenarios", "liquidity-sources", "recoveries"},
    others={"risk-console", "stress-test", "account-closing"},
    actions={
        "member-particulars": ("operator", {"business": "bank"}),
        "member-lift-restriction": ("operator", {}, "other"),
        "member-downgrade": ("operator", REASON, "other"),
        "member-terminate": ("operator", REASON, "other"),
        "stress-tests": ("risk", {}),
        "stress-scenarios": ("risk", SCENARIO),
        "stress-scenario-remove": ("risk", {}),
        "liquidity-sources": ("risk", SOURCE),
        "liquidity-source-remove": ("risk", {}),
        "closing-auctions": ("operator", AUCTION),
        "closing-auction-cancel": ("operator", {}, "needless"),
        "closing-quote-take": ("operator", {}),
        "account-balance": ("operator", {"quantities": {"USD": "1"}}),
        "porting-decline": ("operator", REASON, "declined"),
        "porting-withdraw": ("operator", {}, "withdrawn"),
        "portings": ("alfa.administrator", {"member": "ALFA", "client": "OAK", "recipient": "DELT", "reference": "L"}),
        "porting-consent": ("operator", {"account": "DC"}),
        "porting-execute": ("operator", {}),
        "default-recover": ("operator", {"amount": "1"}),
        "default-withdraw": ("operator", {}, "mistaken"),
        "defaults": ("operator", {"member": "BETA", **REASON}),
        "default-declare": ("second", {}, "proposed"),
        "default-close-out": ("operator", {}, "proposed"),
        "default-waterfall": ("operator", {}, "proposed"),
    },
    hidden={
        *("member-lift-restriction", "member-downgrade", "member-terminate"),
        *("stress-scenario-remove", "liquidity-source-remove", "closing-auction-cancel", "closing-quote-take"),
        *("default-withdraw", "default-declare"),
    },
)


def make_registers(house):
    house.open_account("A6", member="ALFA")
    house.do("levy_charge", account="A6", kind="tax", amount=5, reason="Tax")
    fail(house, MARKUP)


REGISTERS = Registers(
    make_registers,
    {"standingchange", "stresstest", "balancingtrade", "porting", "default", "closeoutsum", "share", "recovery"},
)
