"""What is foreseen of REPO, pools and T0 is what then happens."""

from decimal import Decimal

import pytest

from clearing.models import Mode, Notice, Order, Rollover
from clearing.queries.market import one_view, present
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from exchange.commands.entry import BookIntent
from otc.commands.entry import Intent
from portal.dues import Schedule
from portal.what_if.files import read_portfolio
from portal.what_if.sandbox import Sandbox
from portal.what_if.tickets import try_offer
from tests.day.eventful import advance
from tests.otc.dealing import caller
from tests.reports.lending import lend, publish, stage_repo
from tests.reports.reading import text_of
from tests.what_if.market import limits, really_trade, what_if
from tests.what_if.test_properties import LEVELS, code_of, rehearsed

SIZES = [
    {"lots": 70},
    {"value": 500_000},
    {"lots": 70, "discount": "12.34"},
    {"value": 500_000, "discount": -5},
    {"lots": 100, "value": 95_000},
]


@pytest.fixture
def market(house):
    return stage_repo(house)


def tried(kind, mode, access, instrument, side, lots=0, **terms):
    figures = {name: each if isinstance(each, bool) else Decimal(each) for name, each in terms.items()}
    with one_view():
        books = Sandbox(present(), caller("alfa.dealer"), trade_accounts=["A1T"])
        intent = kind(books.caller, mode, access, "A1T", instrument, Side(side), Decimal(lots), Decimal(16), **figures)
        return try_offer(books, intent)


def dues(house, account="A1"):
    found = Schedule(present()).dues(house.standing(account).account)
    return [(f"{each.at:%d %H}", each.asset, each.from_t0, each.missing) for each in found]


def test_a_supposed_repo_moves_every_limit_as_the_real_one_does(market):
    """The bond's runs over a coupon and an amortisation."""
    for instrument in ("OKA_ON", "OFZ_4D"):
        for turn, size in enumerate(SIZES):
            trade = {"trade_account": "A3T", "instrument": instrument, "side": ("buy", "sell")[turn % 2], "price": 16}
            foreseen = what_if(account="A1", trades=[trade | size | {"stays_open": turn == 2}])
            assert really_trade(market, trade | size, stays_open=turn == 2) is None
            assert {each.account: each.after[:2] for each in foreseen.levels} == {
                code: limits(market, code) for code in LEVELS
            }
            [(terms, refusal, _deal)], real = foreseen.trades, Order.objects.filter(member="ALFA").first()
            assert (terms.lots, terms.value, terms.discount, refusal) == (real.lots, real.value, real.discount, None)


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"instrument": "OKA_T1", "value": 1000}, "OKA_T1 is not a REPO"),
        ({"instrument": "OKA_ON", "value": 900}, "One lot is 920"),
        ({"instrument": "OKA_ON", "lots": 1, "discount": 31}, "out of range"),
    ],
)
def test_terms_that_have_no_value_are_not_counted(market, terms, cause):
    found = what_if(trades=[{"side": "buy"} | terms])
    assert cause in " ".join(found.trades[0].refusal.explain(str))
    assert found.own.after[:2] == found.own.before[:2]


@pytest.mark.parametrize("side", ["buy", "sell"])
def test_the_most_that_would_pass_is_in_lots_at_the_tickets_discount(market, side):
    for size, discount in (({"value": 500_000}, None), ({"lots": 100, "value": 78_000}, 25)):
        found = tried(Intent, Mode.CCP, Access.OFFERS, "OFZ_4D", side, **size)
        assert found.refusal is None
        assert found.repo.discount == (discount or 8)
        offer = {"trade_account": "A1T", "instrument": "OFZ_4D", "side": side, "price": 16, "discount": discount}
        assert rehearsed("offer", **offer, lots=found.largest.lots) is None
        assert code_of(rehearsed("offer", **offer, lots=found.largest.lots + 1)) == code_of(found.largest.beyond)
        assert found.largest.beyond.code == "limit"


def test_a_deposit_is_tried_with_cash_legs_alone_and_in_full_cover(market):
    found = tried(BookIntent, Mode.BOOK, Access.BOOK, "GC_ON", "sell", value=3_650_000, is_deposit=True)
    assert [leg.amount for leg in found.deal.legs] == [0, -3_650_000, 0, 3_651_600]
    deposit = {"trade_account": "A1T", "instrument": "GC_ON", "rate": 16}
    assert rehearsed("place_deposit", **deposit, amount=found.largest.lots) is None
    assert rehearsed("place_deposit", **deposit, amount=found.largest.lots + 1).code == "not_covered"
    market.do("place_deposit", **deposit, amount=3_650_000)
    assert found.effects[0].planned_limit == limits(market, "A1")[1]
    market.do("order", trade_account="B1T", instrument="GC_ON", side="buy", price=16, value=3_650_000)
    assert found.effects[0].once_traded == limits(market, "A1")[1]


def test_a_file_gives_a_repo_by_its_value(market):
    content = "Инструмент;Сумма РЕПО;Ставка РЕПО;Дисконт\nOKA_ON;-500 000,00;16,25;9,5\n".encode()
    [trade] = read_portfolio(content, present().published).trades
    assert (trade.side, trade.lots, trade.value) == ("sell", None, 500_000)
    assert (trade.price, trade.discount) == (Decimal("16.25"), Decimal("9.5"))


@pytest.mark.parametrize("is_lent", [False, True])
def test_a_shock_sees_through_a_pool(market, is_lent):
    market.do("add_to_pool", account="A1", certificate="GC", asset="OKA", amount=10_000)
    if is_lent:
        lend(market, "GC_ON", 900_000)
    foreseen = what_if(shocks=[{"asset": "OKA", "price_change": -20}]).own
    assert foreseen.after.limit - foreseen.before.limit == pytest.approx(-10_000 * 20 * Decimal("0.9"), abs=50)
    everything = what_if("beta.viewer", shocks=[{"price_change": -20}]).own
    assert everything.after.limit - everything.before.limit == -200_000 * 16 * Decimal("0.9")  # its dollars alone
    publish(market, "OKA", price=80)
    assert foreseen.after[:2] == limits(market, "A1")


@pytest.mark.parametrize(("choice", "drawn", "missing"), [("missing", 2000, 0), ("whole", 6000, 0), ("none", 0, 2000)])
def test_the_ladder_and_tomorrow_allow_for_t0(market, choice, drawn, missing):
    market.do("transfer_position", account="A1", asset="OKA", amount=6000, to="t0")
    market.do("set_settlement_choices", account="A1", from_t0=choice)
    lend(market, "OKA_OPEN", 600)
    assert dues(market)[0] == ("02 17", "OKA", drawn, missing)
    foreseen = what_if().own.tomorrow
    advance(market, "2026-03-03 07:30")
    assert foreseen.from_t0 == ({"OKA": drawn} if drawn else {})
    assert len(foreseen.rollovers) == Rollover.objects.count() == bool(missing)
    assert foreseen.limit == limits(market, "A1")[0]


def test_tomorrow_extends_an_open_repo_until_it_is_called(market):
    trade = {"trade_account": "A3T", "instrument": "OKA_OPEN", "side": "buy", "lots": 500, "price": 20}
    foreseen = what_if(account="A1", trades=[trade])
    number, _lenders = lend(market, "OKA_OPEN", 500, 20, "A3T")
    for day in (3, 4):
        advance(market, f"2026-03-0{day} 07:30")
        assert {each.account: each.tomorrow.limit for each in foreseen.levels} == {
            code: limits(market, code)[0] for code in LEVELS
        }
        if day == 3:
            market.do("call_repo", trade=number)
        foreseen = what_if(account="A1")


def test_a_leg_waits_for_the_second_pool_if_it_has_missed_the_first(market):
    for hour, lots in (("16:30", 1), ("17:30", 2)):
        advance(market, f"2026-03-02 {hour}")
        lend(market, "OKA_ON", lots)
        assert [each[0] for each in dues(market) if each[1] == "OKA"] == ["02 19", "03 17"]


@pytest.mark.parametrize(("on_t0", "to_pay"), [(150_000, ""), (70_000, "30,000.00 USD")])
def test_no_one_is_asked_to_pay_what_t0_will_cover(market, on_t0, to_pay):
    market.do("transfer_position", account="B1", asset="USD", amount=on_t0, to="t0")
    market.trade("A1T", "B1T", 230 if to_pay else 100, "80", "USDRUB_TOD")
    market.run("netting")
    assert Notice.objects.filter(member="BETA", kind=Notice.Kind.TO_PAY).exists() == bool(to_pay)
    assert (f"Pay {to_pay} into B1" if to_pay else "Nothing to pay in") in text_of("BETA", "CCX04")
