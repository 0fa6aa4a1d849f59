"""No default takes from a client for its member's loss, or from a later layer while an earlier one has money."""

from collections import Counter
from decimal import Decimal
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clearing.models import Fund, SettlementAccount
from clearing.queries.audit import first_difference
from clearing.queries.ledger import house_balances
from clearing.rules.default_waterfall import HOUSE, Bearer, Layer, return_recovery, run_waterfall
from clearing.rules.portfolio import Book
from clearing.rules.roles import THE_SYSTEM
from tests.day.eventful import publish
from tests.defaults.failing import contribute, declare

LATER = list(Layer)[1:]
KOPECK = Decimal("0.01")
amounts = st.decimals(0, 1000, places=2)
layers = st.dictionaries(st.sampled_from(LATER), st.dictionaries(st.builds(Bearer, st.sampled_from("ABCD")), amounts))


@given(st.decimals(0, 9000, places=2), layers)
def test_shares_add_up_and_each_layer_waits_for_those_before(loss, stakes):
    waterfall = run_waterfall({HOUSE: loss}, stakes)
    left = loss
    for layer in LATER:
        held = sum(stakes.get(layer, {}).values())
        assert waterfall.taken(layer) == min(left, held)
        for bearer, stake in stakes.get(layer, {}).items() if held else ():
            share = waterfall.shares[layer].get(bearer, 0)
            assert share <= stake
            assert abs(share - min(left, held) * stake / held) < KOPECK
        left -= min(left, held)
    assert waterfall.uncovered == left


@given(st.decimals(0, 9000, places=2), layers, st.integers(0, 100))
def test_a_recovery_reaches_a_layer_only_when_the_later_ones_are_whole(loss, stakes, per_cent):
    waterfall, amount = run_waterfall({HOUSE: loss}, stakes), (loss * per_cent / 100).quantize(KOPECK)
    returned, left = (
        return_recovery(amount, waterfall.uncovered, waterfall.shares),
        max(amount - waterfall.uncovered, 0),
    )
    for layer in reversed(LATER):
        assert sum(returned[layer].values()) == min(left, waterfall.taken(layer))
        assert all(each <= waterfall.shares[layer][bearer] for bearer, each in returned[layer].items())
        left -= sum(returned[layer].values())
    assert left == 0


def kopecks(chance, most):
    return Decimal(chance.randint(1, most * 100)).scaleb(-2)


def stage_at_random(house, chance):
    """DELT's five accounts, each with its roubles and its lots bought at 80; and the others' clients and funds."""
    held = {"D1": Decimal(1_000_000), "DC": Decimal(1_000_000)}
    for member in ("DELT", "GAMA"):
        house.do("add_client", member=member, code="ONE")
    for code, member, purpose in (
        *(("D2", "DELT", "own"), ("DT", "DELT", "trust"), ("DS", "DELT", "segregated")),
        *(("GC", "GAMA", "clients"), ("GT", "GAMA", "trust"), ("GS", "GAMA", "segregated")),
    ):
        house.open_account(code, member=member, purpose=purpose, client="ONE" if purpose == "segregated" else "")
        held[code] = 1_000_000 + kopecks(chance, 500_000)
        house.do("deposit", account=code, asset="RUB", amount=held[code])
    lots = {code: chance.randint(-100, 40) for code in held if code.startswith("D")}
    instruments = {code: chance.choice(["SPOT", "FUTURE", "CASH"]) for code in lots}
    for code, each in lots.items():
        for account, side in ((code, each > 0), ("B1", each < 0)) if each else ():
            client, instrument = "ONE" if account == "DS" else "", instruments[code]
            house.offer(f"{account}T", "buy" if side else "sell", abs(each), "80", instrument, client=client)
    for member, account in (("DELT", "D1"), ("ALFA", "A1"), ("BETA", "B1"), ("GAMA", "G1")):
        contribute(house, member, account, kopecks(chance, 900_000))
    house.do("deposit", account="D1", asset="RUB", amount=(stress := kopecks(chance, 900_000)))
    house.do("pay_into_fund", account="D1", kind="stress_collateral", amount=stress)
    for kind in ("dedicated_capital", "additional_capital"):
        house.do("add_capital", kind=kind, amount=kopecks(chance, 900_000))
    return held, lots


def money_by_layer(house):
    """Read from the books, and not from the waterfall's own registers."""
    funds = Counter()
    for fund in Fund.objects.all():
        funds[fund.kind, fund.member_id == "DELT"] += fund.held
    return [
        house.held("D1") + house.held("D2"),
        funds["stress_collateral", True],
        funds["default_fund", True],
        funds["dedicated_capital", False],
        funds["default_fund", False],
        funds["additional_capital", False],
        sum(house.standing(code).limit for code in ("A1", "B1", "G1")),
    ]


@pytest.mark.parametrize("seed", range(12))
def test_no_client_pays_and_no_layer_is_skipped(market, seed):
    chance = Random(seed)
    held, lots = stage_at_random(market, chance)
    publish(market, price := 85 + 6 * seed)
    number = declare(market)
    market.do("close_out", default=number)
    before = money_by_layer(market)
    market.do("apply_waterfall", default=number)

    # Each account of the defaulter's bears the closing of its own lots, and nothing else.
    sums = {code: held[code] + 1000 * each * (price - 80) for code, each in lots.items()}
    for account in SettlementAccount.objects.filter(level=1).exclude(purpose="own"):
        assert market.held(account.code) == max(sums.get(account.code, held[account.code]), 0), account.code

    left = sum(max(-each, 0) for each in sums.values())
    for was, now in zip(before, money_by_layer(market), strict=True):
        assert was - now == min(left, was)
        left -= was - now
    assert (left, house_balances(THE_SYSTEM, Book.DEFAULT_LOSS)) == (0, {})
    assert first_difference() is None
