"""The methodology on the exchange's own files."""

from datetime import date
from decimal import Decimal
from statistics import median

from clearing.commands import perform
from risk.commands.prices import ImportPrices
from tests.risk.commands import DATA, needs_samples, run
from tests.risk.stored_market import assessed, listed

pytestmark = needs_samples


def load(name, asset=None):
    perform(ImportPrices.of_file((DATA / name).read_bytes(), name, asset))


def test_the_whole_bond_market_is_assessed_and_government_bonds_lie_on_their_curve(house):
    for name in ("bonds/iss_securities.json", "bonds/gcurve_parameters.csv"):
        load(name)
    found = assessed(date(2024, 2, 15))
    assert not [code for code, each in found.items() if each.hold and each.hold.code in ("fault", "unpublishable")]
    ofz = [each for code, each in found.items() if code.startswith("SU26") and each.proposed]
    assert len(ofz) >= 27
    assert max(abs(Decimal(each.workings["z"])) for each in ofz) < 1
    assert 6 <= median(each.proposed.rates[0] for each in ofz) <= 12  # NCC's own is about 8
    after = assessed(date(2024, 2, 16))  # a day with no prices
    pairs = [(each.proposed, after[code].proposed) for code, each in found.items()]
    moves = [new.price / old.price - 1 for old, new in pairs if old and new]
    assert sum(abs(each) > Decimal("0.05") for each in moves) < len(moves) / 100


def test_sberbank_gets_the_rates_that_risk_rates_prints_and_rusfar_as_its_carry(house):
    listed("SBER", lot=10)
    load("shares/SBER.csv", "SBER")
    load("rates/RUSFAR.csv")
    day, price, _, *rates = run("risk_rates", DATA / "shares/SBER.csv")[-1].split(",")
    proposed = assessed(date(2025, 4, 14))["SBER"].proposed
    assert (str(proposed.price_date), proposed.price, *proposed.rates) == (day, *map(Decimal, (price, *rates)))
    assert proposed.carry[0].rate == Decimal("21.39")
