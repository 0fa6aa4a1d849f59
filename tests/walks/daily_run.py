"""The daily run, its proposals and overrides."""

from risk.models import Proposal
from tests.daily_run.evenings import compute_dollar_and_shares, finish, held, proposed, stretch_gama
from tests.walks import HOUSE, MARKUP, Pages, Registers, Routes, Rule


def make(house):
    compute_dollar_and_shares(house)
    stretch_gama(house)
    for code in ("LKOH", "ROSN"):
        house.do("add_asset", code=code, kind="share", decimals=0, name=MARKUP)
    dollar = proposed("USD", rates=["13", "14", "15"])
    run = finish(house, dollar, proposed("SBER", price="301"), held("GAZP"), proposed("LKOH"), proposed("ROSN"))
    overrides = {
        name: house.do("propose_override", by, asset=asset, reason=MARKUP, price=price)["override"]
        for name, by, asset, price in (
            ("override", "second", "USD", 81),
            ("second_override", "second", "SBER", 310),
            ("own_override", "risk", "ROSN", 310),
        )
    }
    return {"run": run, "proposal": Proposal.objects.get(asset="USD").pk, **overrides}


PAGES = Pages(
    make,
    {
        "runs": Rule(HOUSE),
        **{name: Rule(HOUSE, name) for name in ("run", "proposal", "override")},
        **dict.fromkeys(["start-run", "propose-override"], Rule(HOUSE, sent={})),
        **dict.fromkeys(
            ["repeat-run", "choose-proposals", "approve-proposals", "reject-proposals"], Rule(HOUSE, "run", sent={})
        ),
        **dict.fromkeys(
            ["approve-override", "decline-override", "withdraw-override"], Rule(HOUSE, "override", sent={})
        ),
    },
)

_ON_A_ROW = {
    "run-approve": ("risk", {"assets": ["LKOH"]}),
    "run-reject": ("risk", {"assets": ["ROSN"], "reason": "Why"}),
    "override-approve": ("risk", {}),
    "override-decline": ("risk", {"reason": "Why"}, "second_override"),
    "override-withdraw": ("risk", {}, "own_override"),
    "run-repeat": ("risk", {}),
}
ROUTES = Routes(
    make,
    houses={"runs", "proposals", "overrides"},
    others={"run", "run-effect", "run-recorded-effect", "override", "override-effect"},
    actions={
        **_ON_A_ROW,
        "overrides": ("risk", {"asset": "LKOH", "price": "305", "reason": "Why"}),
        "runs": ("risk", {"date": "2026-03-02", "assets": ["SBER"]}),
    },
    hidden=set(_ON_A_ROW),
)

REGISTERS = Registers(make, {"dailyrun", "proposal", "override"})
