"""Every check of house rules 6, through the real command."""

from decimal import Decimal

from clearing.commands import submit
from clearing.models import Login, Order, RefusedOrder
from clearing.queries.scope import visible
from clearing.rules.roles import SYSTEM
from tests.house import SPOT, offer
from tests.path.audits import registers


def refusal(*terms, by=SYSTEM, **more):
    return submit(offer(*terms, **more), by).refusal


def test_the_checks_come_in_their_order(house):
    """One offer fails every check. Mending the one that answers brings the next."""
    house.do("add_client", member="ALFA", code="C1")
    house.do("change_member", code="ALFA", tax_number="77")
    house.do("add_client", member="BETA", code="SAME", tax_number="77")
    house.open_account("K2", parent="A1", client="C1", no_unsecured_purchases=True)
    house.do("set_calendar", asset="USD", closed=["2026-03-03"])
    house.do("set_account_flag", account="K2", flag="blocked")
    house.clock("2026-03-03 06:59")
    terms = {"instrument": "USDRUB_TOD", "lots": "0.5", "price": "84.03", "counterparty": "ALFA"}

    def answer(**mended):
        terms.update(mended)
        found = refusal("K2T", "buy", by="alfa.dealer", **terms)
        return found and found.code

    assert answer() == "not_admitted"
    house.do("set_account_flag", account="K2", flag="blocked", on=False)
    assert answer() == "market_closed"
    house.clock("2026-03-03 07:00")
    assert answer() == "bad_terms"
    assert answer(lots=1) == "no_settlement_day"
    assert answer(instrument="USDRUB_TOM") == "same_member"
    house.offer("B1T", "sell", 1, "84.03", client="SAME")
    house.do("publish_risk", asset="USD", price=80, rates=[10, 12, 14], limits=[10**6, 10**7], band=[76, 84])
    assert answer(counterparty="BETA") == "cross_trade"
    assert answer(counterparty="GAMA") == "price_band"
    assert answer(price="84") == "wrong_client"
    assert answer(client="C1") == "not_covered"
    house.do("set_account_flag", account="K2", flag="no_unsecured_purchases", on=False)
    assert answer() == "limit"
    house.do("allocate", account="K2", asset="RUB", amount=8000 + 4000 + 25)
    assert answer() is None


def test_a_refusal_changes_only_the_journal_and_the_register_of_refusals(house):
    before = registers()
    found = refusal("A3T", "buy", 200, by="alfa.dealer", reference="FX-9")
    after = registers()
    assert {name for name in after if after[name] != before[name]} == {"JournalEntry", "RefusedOrder"}
    # 1,600,000 of market risk, 1,600 of interest risk, a loss of 13,600 and a fee of 240.30.
    needed = Decimal("1615440.30")
    assert (found.code, found.clause, found.account) == ("limit", "CR 13.10", "A3")
    assert found.figures == {"needed": needed, "available": 1_000_000, "missing": needed - 1_000_000}
    assert "Add 615,440.30 RUB" in str(found)
    row = RefusedOrder.objects.get()
    assert (row.member_id, row.login, row.lots, row.reference) == ("ALFA", "alfa.dealer", 200, "FX-9")
    assert not visible(RefusedOrder, Login.objects.get(pk="beta.dealer").caller).exists()


def test_only_an_active_dealer_of_the_accounts_clearing_member_may_offer(house):
    others = "alfa.viewer", "alfa.treasurer", "alfa.administrator", "alfa.back_office", "operator", "risk", "nobody"
    for login in (*others, "beta.dealer", "trad.dealer"):
        assert refusal("A3T", "buy", by=login).code == "not_admitted", login
    assert refusal("A3T", "buy", by="trad.dealer").clause == "CR 4.8"
    assert refusal("A3T", "buy", by="alfa.dealer") is None
    house.do("change_login", username="alfa.dealer", is_active=False)
    assert refusal("A3T", "buy", by="alfa.dealer").code == "not_admitted"


def test_anothers_account_is_answered_as_one_that_does_not_exist(house):
    taken, free = (str(refusal(code, "buy", by="beta.dealer")) for code in ("A1T", "Z1T"))
    assert taken.replace("A1T", "Z1T") == free


def test_offers_are_taken_on_settlement_days_from_0700_to_2259(house):
    house.do("set_calendar", asset="RUB", closed=["2026-03-04"], open=["2026-03-07"])
    for moment, is_open in {
        "2026-03-02 22:59:59": True,
        "2026-03-02 23:00": False,
        "2026-03-03 06:59:59": False,
        "2026-03-03 07:00": True,
        "2026-03-04 12:00": False,
        "2026-03-07 12:00": True,
        "2026-03-08 12:00": False,
    }.items():
        house.clock(moment)
        found = refusal("A1T", "buy")
        assert (found and found.code) == (None if is_open else "market_closed"), moment


def test_bad_terms_name_their_cause(house):
    house.do("add_asset", code="KZT", kind="currency")
    house.do("add_instrument", code="KZTRUB_TOM", base="KZT", near="T+1", **SPOT)
    house.do("change_instrument", code="USDRUB_TOD", is_listed=False)
    house.do("add_member", code="LATE", category="B", admitted=False)
    for terms, cause in (
        ({"instrument": "NONE"}, "not a listed instrument"),
        ({"instrument": "USDRUB_TOD"}, "not a listed instrument"),
        ({"instrument": "KZTRUB_TOM"}, "no risk parameters"),
        *(({"lots": lots}, "not a number of lots") for lots in (0, -1, "1.5", 10**12 + 1, "9" * 18)),
        ({"price": "80.101"}, "not on the tick"),
        *(({"price": price}, "not a spot price") for price in ("0", "-80")),
        *(({"counterparty": code}, "not an admitted clearing member") for code in ("NONE", "TRAD", "LATE")),
    ):
        found = refusal("A1T", "buy", **terms)
        assert (found.code, cause in str(found)) == ("bad_terms", True), terms
    assert not Order.objects.exists()


def test_the_band_moves_with_the_carry_and_includes_its_edges(house):
    # Today it is 76 to 84; for tomorrow 76.032 to 84.032, between ticks.
    for instrument, outside, inside in (
        ("USDRUB_TOD", ("75.9975", "84.0025"), ("76", "84")),
        ("USDRUB_TOM", ("76.03", "84.0325"), ("76.0325", "84.03")),
        # The far date is 32 days ahead: 32 × 0.024 − 0.032 to 32 × 0.040 − 0.032.
        ("USD_TOM1M", ("0.7359", "1.2481"), ("0.736", "1.248")),
    ):
        assert [refusal("A1T", "buy", 1, price, instrument).code for price in outside] == ["price_band"] * 2
        assert [refusal("A1T", "buy", 1, price, instrument) for price in inside] == [None] * 2


def test_one_person_trades_with_itself_only_if_both_members_have_permission(house):
    for member in ("BETA", "GAMA"):
        house.do("add_client", member=member, code="ONE", tax_number="7701")
    house.offer("B1T", "sell", client="ONE")
    for member in ("GAMA", "BETA"):
        assert refusal("G1T", "buy", client="ONE").code == "cross_trade"
        house.do("change_member", code=member, may_cross=True)
    assert submit(offer("G1T", "buy", client="ONE")).result["status"] == "traded"


def test_an_account_kept_for_one_client_takes_no_other_on_any_level_below(house):
    for code in ("ONE", "TWO"):
        house.do("add_client", member="GAMA", code=code)
    house.do("add_client", member="BETA", code="THEIRS")
    house.open_account("S1", member="GAMA", purpose="segregated", client="ONE")
    house.open_account("S2", parent="S1", control_limit=False)
    house.do("deposit", account="S1", asset="RUB", amount=100_000)
    for client in ("", "TWO"):
        found = refusal("S2T", "buy", client=client)
        assert (found.code, found.account) == ("wrong_client", "S1")
    assert refusal("G1T", "buy", client="THEIRS").code == "wrong_client"
    assert refusal("S2T", "buy", client="ONE") is None


def test_the_limit_is_checked_from_level_3_up_wherever_its_control_is_on(house):
    # A lot needs about 8,077 RUB; the levels hold 1, 3 and 10 million.
    assert refusal("A3T", "buy", 1500).account == "A3"
    house.do("set_account_flag", "trad.administrator", account="A3", flag="control_limit", on=False)
    assert refusal("A3T", "buy", 1500).account == "A2"
    assert refusal("A3T", "buy", 300) is None
    house.do("set_account_flag", "alfa.administrator", account="A2", flag="control_limit", on=False)
    assert (refusal("A3T", "buy", 1000).account, refusal("A3T", "buy", 1000).clause) == ("A1", "CR 13.4")
    assert refusal("A3T", "buy", 700) is None


def test_short_sales_are_prohibited_by_the_trade_account_or_its_parent(house):
    house.do("set_trade_account_flag", trade_account="A2T", flag="no_short_sales")
    house.do("allocate", account="A2", asset="USD", amount=5000)
    assert refusal("A3T", "sell", 3) is None
    found = refusal("A3T", "sell", 3)
    assert (found.code, found.account, found.figures["missing"]) == ("not_covered", "A2", 1000)
    assert [refusal("A3T", "buy", 100), refusal("A1T", "sell", 100)] == [None, None]


def test_category_c_covers_everything_in_full_and_the_others_need_only_the_limit(house):
    for category in ("O", "B", "B2", "A", "K"):
        house.do("change_member", code="GAMA", category=category)
        assert refusal("G1T", "buy", 125, "80") is None
        house.do("cancel_all", member="GAMA")
    house.do("change_member", code="GAMA", category="C")
    assert refusal("G1T", "sell").code == "not_covered"
    assert refusal("G1T", "buy", 125, "80").figures["missing"] == 150  # its fee
    assert refusal("G1T", "buy", 124, "80") is None
