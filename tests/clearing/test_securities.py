"""Securities as collateral, in a market that trades only currencies and metals."""

from datetime import date
from decimal import Decimal

import pytest

from clearing.models import Asset, SpreadGroup
from clearing.queries.instructions import cut_offs
from clearing.queries.market import present
from clearing.rules.meeting_calls import amount_to_meet, payments_to_meet
from clearing.rules.portfolio import Book, Slot
from portal.what_if.publishing import _published_after
from portal.what_if.terms import Shock
from tests.day.eventful import advance
from tests.house import SPOT, USD
from tests.path.audits import assert_right_and_replayable
from tests.reports.archive import skip_printing
from tests.reports.reading import columns
from tests.web.reading import rows, words

SBER = {"asset": "SBER", "price": "300", "rates": [17, 23, 30], "limits": [1000, 5000], "band": [270, 330]}
BANK = {"asset": "SBER", "bank": "CHASUS33"}


@pytest.fixture
def house(house):
    house.do("add_asset", code="SBER", kind="share")
    house.do("publish_risk", **SBER)
    return house


@pytest.fixture
def many(house):
    """More than a list can offer, all with stale prices."""
    codes = [f"S{number:03}" for number in range(301)]
    Asset.objects.bulk_create(Asset(code=code, kind="bond", decimals=0) for code in codes)
    house.do("rename_asset", code="S300", name="The last")
    house.do("publish_risk_together", assets=[SBER | {"asset": code, "price_date": "2026-02-02"} for code in codes])


def test_shares_are_whole_and_count_in_the_limit_by_tier(house):
    assert house.ask("deposit", account="G1", asset="SBER", amount="0.5").refusal
    house.do("deposit", account="G1", asset="SBER", amount=1500)
    # 1,500 × 300, less 17 % of the first 1,000 and 23 % of the other 500.
    assert house.standing("G1").limit == 10_000_000 + 450_000 - 51_000 - 34_500
    house.do("withdraw", account="G1", asset="SBER", amount=500)
    house.do("publish_risk", **SBER | {"price": "310"})
    assert house.standing("G1").limit == 10_000_000 + 310_000 - 52_700
    house.trade("G1T", "B1T", instrument="USDRUB_TOD")
    house.run()
    assert house.held("G1", "SBER") == 1000
    assert_right_and_replayable()


def test_a_security_settles_on_the_roubles_days(house):
    house.do("set_calendar", asset="RUB", closed=["2026-03-09"])
    assert not present().published.calendar("SBER").is_open(date(2026, 3, 9))


def test_what_is_only_for_currencies_and_metals_is_refused(house):
    for verb, terms in (
        ("announce_payment", {"account": "A1", "asset": "SBER", "amount": 5}),
        ("register_bank_details", BANK | {"account": "A1", "beneficiary": "Alfa", "bank_account": "123456"}),
        (
            "add_house_bank_account",
            {"code": "DEPO", "asset": "SBER", "bic": "CHASUS33", "number": "1", "bank_name": "B"},
        ),
        ("request_transfer", {"account": "A1", "to_account": "A1", "asset": "SBER", "amount": 5}),
        ("send_returns", {"asset": "SBER"}),
        ("set_cut_off", {"asset": "SBER", "time": "15:00"}),
        ("set_currency_times", {"asset": "SBER", "netting_at": "12:00", "settlement_at": "12:30"}),
        ("enter_rate", {"asset": "SBER", "benchmark": "fix", "price": 300}),
        ("set_calendar", {"asset": "SBER", "closed": ["2026-03-09"]}),
        ("load_calendar", {"asset": "SBER", "years": [2026], "days": []}),
        ("add_instrument", SPOT | {"code": "USDSBER", "base": "USD", "quote": "SBER", "near": "T+1"}),
    ):
        assert "SBER is a security" in house.ask(verb, **terms).refusal.explain(str)[0], verb


def test_no_security_is_offered_as_a_payment(house):
    portfolio = house.standing("G1").account.portfolio.copy()
    portfolio.balances[Slot(Book.COLLATERAL, "RUB")] = Decimal(-1000)
    assert amount_to_meet(present().valuation, portfolio, "SBER") == 5  # each counts for 249
    assert list(payments_to_meet(present().valuation, portfolio)) == list(cut_offs(present())) == ["RUB", "USD"]
    for address in ("/collateral/announce/", "/returns/", "/returns/details/new/"):
        assert "SBER" not in words(house.browser("alfa.treasurer").get(address)), address
    assert "SBER" not in words(house.browser("operator").get("/admin/"))


def test_a_shock_to_every_asset_leaves_a_security_at_the_cap(house):
    house.do("publish_risk", **SBER | {"rates": [50, 95, 100]})
    published = _published_after(present(), [Shock(risk_change=10)])
    assert list(published.risk("SBER").rates) == [55, 100, 100]
    assert published.risk("USD").rates[0] == 11


def test_a_reload_parses_only_what_was_published_since(house):
    before = present().published.parameters
    house.do("publish_risk", **USD | {"price": "81"})
    after = present().published.parameters
    assert (after["SBER"] is before["SBER"], after["USD"].price) == (True, 81)


def test_among_many_a_code_is_typed(house, many):
    treasurer = house.browser("alfa.treasurer")
    for address in ("/collateral/allocate/", "/collateral/", "/what-if/", "/market/rates/"):
        assert "S150" not in treasurer.get(address).text, address
    suggested = treasurer.get("/suggestions/", {"of": "assets", "q": "last"}).json()
    assert suggested == {"options": [{"value": "S300", "label": "The last"}]}
    form = {"account": "A2", "direction": "add", "amount": "7"}
    assert "cannot be chosen" in words(treasurer.post("/collateral/allocate/", form | {"asset": "S301"}))
    treasurer.post("/collateral/allocate/", form | {"asset": "S300"})
    assert house.held("A2", "S300") == 7
    assert len(rows(treasurer.get("/accounts/A2/entries/", {"entries-asset": "S300"}), "entries")) == 1
    supposed = {"account": "A1", "row": "collateral0", "collateral0-direction": "in", "collateral0-amount": "10"}
    page = treasurer.post("/what-if/", supposed | {"collateral0-asset": "S300", "collateral0-account": "A1"})
    assert "10,002,490.00" in words(page)


def test_the_console_names_a_few_stale_rates_and_currencies_first(house, many):
    house.do("publish_risk", **USD | {"price_date": "2026-02-02"})
    page = words(house.browser("operator").get("/console/"))
    assert "Stale central rates: USD" in page
    assert "Other assets: 294." in page


def test_admin_adds_a_share_and_groups_it(house):
    house.browser("operator").post("/admin/clearing/asset/add/", {"code": "GAZP", "kind": "share", "source": "usual"})
    assert Asset.objects.get(code="GAZP").decimals == 0
    group = {"code": "MIXED", "rate": "10", "parts": ["USD"], "securities": "SBER, GAZP"}
    house.browser("risk").post("/admin/clearing/spreadgroup/add/", group)
    assert SpreadGroup.objects.get().parts == ["USD", "SBER", "GAZP"]


def test_a_members_reports_have_only_the_securities_that_it_holds(house, monkeypatch):
    skip_printing(monkeypatch)
    house.do("deposit", account="G1", asset="SBER", amount=10)
    advance(house, "2026-03-03 10:30")
    assert columns("GAMA", "CCX44", "CurrencyId") == [("SBER",), ("USD",)]
    assert columns("BETA", "CCX44", "CurrencyId") == [("USD",)]
    assert ("SBER", "10.00", "2490.00") in columns("GAMA", "CCX84", "CurrencyId", "Quantity", "AssessedValue")


def test_an_account_that_lacks_roubles_is_rolled_over_on_its_shares(house):
    house.open_account("G2", member="GAMA")
    house.do("deposit", account="G2", asset="SBER", amount=1000)
    house.trade("G2T", "B1T", price="80", instrument="USDRUB_TOD")
    house.run()
    # It lacks 80,000 and a fee of 25. Its greatest holding raises that: 267 shares at 300.
    assert (house.held("G2", "SBER"), house.held("G2")) == (733, 75)
    house.clock("2026-03-03 10:00")
    house.do("deposit", account="G2", asset="RUB", amount=100_000)
    house.run()
    assert house.held("G2", "SBER") == 1000
    assert_right_and_replayable()
