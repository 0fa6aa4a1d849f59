from decimal import Decimal
from random import Random

import pytest

from clearing.models import Trade
from clearing.queries.ledger import house_balances
from clearing.rules.portfolio import Book
from clearing.rules.roles import THE_SYSTEM
from tests.day.eventful import advance
from tests.path.audits import assert_right_and_replayable
from tests.repo.lending import repo

OWNED = {"A1": (10_000, 1000), "B1": (10_000, 1000), "G1": (0, 0)}


@pytest.mark.parametrize("seed", range(2))
def test_whatever_is_lent_called_reported_or_moved_its_owner_gets_it_back_with_all_its_income(market, seed):
    chance, made = Random(seed), []
    market.do("record_dividend", asset="OKA", record_date="2026-03-03", amount="1.25")
    market.do("add_to_pool", account="A1", certificate="GC", asset="OFZ", amount=300)
    for day in (2, 3, 4, 5):
        for hour in ("10:30", "16:30", "19:30"):
            advance(market, f"2026-03-0{day} {hour}")
            for _each in range(3):
                borrower = chance.choice(["A1T", "A3T", "B1T"])
                lender = chance.choice([each for each in ("A1T", "B1T", "G1T") if each[0] != borrower[0]])
                asset = chance.choice(["OKA", "OFZ", "GC"] if borrower[0] == "A" else ["OKA", "OFZ"])
                code = f"{asset}_{chance.choice(['ON', 'TN', '1W', 'OPEN'])}"
                made.append(repo(market, borrower, lender, code, chance.randint(1, 20), chance.randint(1, 20)))
            for sides in chance.sample(made, 3):
                market.ask("call_repo", trade=chance.choice(sides))
                is_urgent = chance.random() < 0.7
                for each in sides[: chance.choice([1, 2, 2])]:
                    market.ask("report_execution", trades=[each], is_urgent=is_urgent)
        if day == 3:
            market.do("set_calendar", asset="RUB", closed=[chance.choice(["2026-03-06", "2026-03-09", "2026-03-10"])])
    advance(market, "2026-03-17 10:00")

    for code, (shares, bonds) in OWNED.items():
        own = Trade.objects.filter(member=market.standing(code).account.member)
        interest = sum(each.sign * (each.value - each.far_value) for each in own)
        assert market.held(code) == 10_000_000 + interest + shares * Decimal("1.25") + bonds * Decimal("436.40")
        assert (market.held(code, "OKA"), market.held(code, "OFZ")) == (shares, bonds - 300 * (code == "A1"))
        assert market.standing(code).account.portfolio.net() == {}
    assert house_balances(THE_SYSTEM, Book.LIQUIDITY) == {}
    assert_right_and_replayable()
