"""The default fund, stress collateral and the house's capital."""

from tests.walks import BOTH, HOUSE, MARKUP, MEMBERS, Pages, Registers, Routes, Rule

CAPITAL = {"kind": "dedicated_capital", "amount": "5"}
STRESS = {"kind": "stress_collateral", "amount": "5"}
TERMS = {"least_contribution": "9000000", "stress_threshold": "400000", "days_to_pay": 4, "days_to_replenish": 2}


def make(house, reference="Board's decision"):
    house.do("set_fund_terms", days_to_pay=3)
    house.do("add_capital", kind="dedicated_capital", amount=50_000_000, reference=reference)
    house.do("set_contribution", member="ALFA", amount=17_171_717)
    house.do("pay_into_fund", account="A1", amount=1_000_000)
    house.do("pay_into_fund", account="A1", kind="stress_collateral", amount=73_737)
    return {"member": "ALFA", "account": "A1"}


PAGES = Pages(
    make,
    {
        "funds": Rule(BOTH),
        "member-funds": Rule(HOUSE, "member"),
        "pay-into-fund": Rule(MEMBERS, role="treasurer", sent={"account": "A1", **STRESS}),
        "take-from-fund": Rule(MEMBERS, role="treasurer", sent={"account": "A1", **STRESS}),
        "set-contribution": Rule(HOUSE, sent={"member": "BETA", "amount": "10000000"}),
        "fund-terms": Rule(HOUSE, sent=TERMS),
        "add-capital": Rule(HOUSE, sent=CAPITAL),
        "take-out-capital": Rule(HOUSE, sent=CAPITAL),
    },
    ["17,171,717.00", "73,737.00"],
)
ROUTES = Routes(
    make,
    published={"fund-terms"},
    own={"funds", "fund-calls", "fund-movements", "member-funds"},
    actions={
        "fund-terms": ("risk", TERMS),
        "capital-add": ("operator", CAPITAL),
        "capital-take-out": ("operator", CAPITAL),
        "member-contribution": ("risk", {"amount": "18000000"}),
        "account-pay-into-fund": ("alfa.treasurer", STRESS),
        "account-take-from-fund": ("alfa.treasurer", STRESS),
    },
)
REGISTERS = Registers(lambda house: make(house, MARKUP), {"fund", "fundmovement", "fundcall", "fundterms"})
