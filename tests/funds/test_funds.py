"""Contributions, stress collateral and capital. The market is `House.usual`, on Monday 2 March."""

from decimal import Decimal

from clearing.models import Fund, Member, Notice, SettlementAccount
from clearing.models.fund_calls import FundCall
from clearing.queries.audit import first_difference
from clearing.queries.ledger import house_balances
from clearing.rules.portfolio import Book
from clearing.rules.roles import THE_SYSTEM
from portal.timetable import begin_what_is_due
from tests.house import moscow

MILLION = 1_000_000
STRESS = {"kind": "stress_collateral"}


def calls(member):
    rows = FundCall.objects.filter(fund__member=member).order_by("number")
    return [(each.outstanding, each.status) for each in rows]


def refused(house, verb, **terms):
    return house.ask(verb, **terms).refusal.code


def subjects(member):
    return [each.subject for each in Notice.objects.filter(member=member, kind="fund_call").order_by("number")]


def test_a_contribution_is_called_and_paid_from_collateral(house):
    house.do("deposit", account="G1", asset="RUB", amount=5 * MILLION)
    house.do("set_contribution", by="risk", member="GAMA", amount=12 * MILLION)
    call = FundCall.objects.get()
    assert (call.amount, call.due_at) == (12 * MILLION, moscow("2026-03-09 17:30"))
    [subject] = subjects("GAMA")
    assert subject.startswith("Default fund contribution: pay 12,000,000.00 RUB by")

    house.do("pay_into_fund", by="gama.treasurer", account="G1", amount="11999999.99")
    assert calls("GAMA") == [(Decimal("0.01"), "open")]
    assert refused(house, "pay_into_fund", account="G1", amount="0.02") == "bad_terms"
    house.do("pay_into_fund", by="gama.treasurer", account="G1", amount="0.01")
    assert calls("GAMA") == [(0, "met")]
    assert Notice.objects.get(member="GAMA", kind="fund_call").is_closed
    # 15,000,000 − 12,000,000: the fund is outside the limit.
    assert house.standing("G1").limit == 3 * MILLION
    assert house_balances(THE_SYSTEM, Book.DEFAULT_FUND) == {"RUB": 12 * MILLION}
    assert first_difference() is None


def test_who_contributes_and_how_little(house):
    house.do("add_member", code="COVR", category="C")
    for member, amount in (("COVR", 10 * MILLION), ("TRAD", 10 * MILLION), ("GAMA", "9999999.99"), ("GAMA", 0)):
        assert refused(house, "set_contribution", member=member, amount=amount) == "bad_terms"
    assert refused(house, "set_contribution", member="GAMA", amount="10000000.001") == "bad_terms"
    assert refused(house, "set_contribution", member="NONE", amount=10 * MILLION) == "not_found"
    assert refused(house, "set_contribution", by="operator", member="GAMA", amount=10 * MILLION) == "not_admitted"
    # With no contribution set there is no duty, and nothing to pay into.
    assert refused(house, "pay_into_fund", account="G1", amount=1, **STRESS) == "bad_terms"
    assert refused(house, "set_stress_collateral", member="GAMA", amount=MILLION) == "bad_terms"
    assert not Fund.objects.exists()

    house.do("set_fund_terms", by="risk", least_contribution=100, days_to_pay=2)
    house.do("set_fund_terms", by="risk", stress_threshold=0)
    house.do("set_contribution", member="GAMA", amount=100)
    house.do("set_stress_collateral", member="GAMA", amount="0.01")
    assert [each.due_at for each in FundCall.objects.all()] == [moscow("2026-03-04 17:30")] * 2

    # One that leaves the categories is released from both.
    house.do("pay_into_fund", account="G1", amount=40)
    house.do("change_member", code="GAMA", category="C")
    house.do("set_contribution", member="GAMA", amount=0)
    assert calls("GAMA") == [(0, "met"), (0, "waived")]
    house.do("take_from_fund", account="G1", amount=40)
    assert house.held("G1") == 10 * MILLION


def test_a_payment_passes_a_withdrawals_checks_and_never_takes_clients_money(house):
    house.do("set_contribution", member="GAMA", amount=20 * MILLION)
    house.open_account("G2", member="GAMA", purpose="clients")
    house.do("deposit", account="G2", asset="RUB", amount=MILLION)
    house.do("add_login", username="gama.one", member="GAMA", roles=["treasurer"], accounts=["G1"])
    assert refused(house, "pay_into_fund", account="G2", amount=1) == "bad_terms"
    assert refused(house, "pay_into_fund", by="gama.one", account="G1", amount=1) == "not_admitted"
    assert refused(house, "pay_into_fund", by="beta.treasurer", account="G1", amount=1) == "not_admitted"
    assert refused(house, "pay_into_fund", account="G1", amount=-1) == "bad_terms"
    assert refused(house, "pay_into_fund", account="G1", amount="10000000.01") == "not_covered"

    # House rules 5's example, with 8,000,000 more collateral: 1,192,279.85 + 8,000,000.
    house.trade("G1T", "B1T", 100)
    assert refused(house, "pay_into_fund", account="G1", amount="9192279.86") == "limit"
    assert calls("GAMA") == [(20 * MILLION, "open")]
    house.do("suspend_member", code="GAMA", reason="Licence")
    house.do("pay_into_fund", by="gama.treasurer", account="G1", amount="9192279.85")
    assert house.standing("G1").limit == 0


def test_a_rise_has_its_own_deadline_and_a_fall_waives_the_latest(house):
    house.do("set_fund_terms", least_contribution=1)
    house.do("set_contribution", member="BETA", amount=1)
    house.do("pay_into_fund", account="B1", amount=1)

    def require(amount):
        house.do("set_stress_collateral", member="BETA", amount=amount)
        return calls("BETA")[1:]

    assert require(500_000) == []
    assert require(600_000) == require(600_000) == [(600_000, "open")]
    house.clock("2026-03-04 10:00")
    assert require(900_000) == [(600_000, "open"), (300_000, "open")]
    due = FundCall.objects.filter(ended_at=None).order_by("number").values_list("due_at", flat=True)
    assert list(due) == [moscow("2026-03-09 17:30"), moscow("2026-03-11 17:30")]

    house.do("pay_into_fund", account="B1", amount=100_000, **STRESS)
    assert require(800_000) == [(500_000, "open"), (200_000, "open")]
    assert require(550_000) == [(450_000, "open"), (0, "waived")]

    # More than is called may be kept, and only that may be taken back: 100,000 + 500,000 − 550,000.
    house.do("pay_into_fund", account="B1", amount=500_000, **STRESS)
    assert refused(house, "take_from_fund", account="B1", amount="50000.01", **STRESS) == "not_covered"
    assert require(600_000) == [(0, "met"), (0, "waived")]
    require(400_000)
    house.do("take_from_fund", by="beta.treasurer", account="B1", amount=600_000, **STRESS)
    assert house.held("B1") == 10 * MILLION - 1
    assert first_difference() is None


def test_an_unmet_call_puts_the_member_on_full_cover(house):
    for member in ("ALFA", "BETA", "GAMA"):
        house.do("set_contribution", member=member, amount=10 * MILLION)
    house.do("pay_into_fund", account="B1", amount=10 * MILLION)
    house.clock("2026-03-09 17:29:59")
    assert house.do("enforce_fund_calls") == {"overdue": []}

    house.clock("2026-03-09 17:30")
    begin_what_is_due()
    assert calls("ALFA") == calls("GAMA") == [(10 * MILLION, "overdue")]
    assert dict(Member.objects.values_list("code", "category")) == {"ALFA": "O", "BETA": "B", "GAMA": "C", "TRAD": ""}
    assert SettlementAccount.objects.get(code="A1").house_flags == ["no_unsecured_purchases"]
    assert [each.partition(" call")[0] for each in subjects(None)] == [
        f"Default fund contribution: {member} has not met" for member in ("ALFA", "GAMA")
    ]
    assert house.do("enforce_fund_calls") == {"overdue": []}

    # Category C is no way out of the duty, and paying does not by itself lift the restriction (CR 7.6).
    assert refused(house, "set_contribution", member="GAMA", amount=0) == "bad_terms"
    house.do("pay_into_fund", by="gama.treasurer", account="G1", amount=10 * MILLION)
    assert calls("GAMA") == [(0, "met")]
    assert Member.objects.get(code="GAMA").is_restricted
    assert first_difference() is None


def test_capital_mirrors_the_bank(house):
    house.do("add_capital", by="operator", kind="dedicated_capital", amount=7 * MILLION, reference="Board")
    house.do("take_out_capital", by="operator", kind="dedicated_capital", amount=2 * MILLION)
    assert refused(house, "take_out_capital", kind="dedicated_capital", amount="5000000.01") == "not_covered"
    assert refused(house, "take_out_capital", kind="additional_capital", amount=1) == "not_covered"
    assert refused(house, "add_capital", kind="additional_capital", amount=-1) == "bad_terms"
    assert refused(house, "add_capital", by="risk", kind="additional_capital", amount=1) == "not_admitted"
    # The members' 30,000,000, and 7,000,000 − 2,000,000.
    assert house_balances(THE_SYSTEM, Book.BANK)["RUB"] == -35 * MILLION
    assert list(Fund.objects.values_list("key", "held")) == [("dedicated_capital", 5 * MILLION)]
    assert first_difference() is None


def test_verify_finds_a_fund_or_a_call_that_was_tampered_with(house):
    house.do("set_contribution", member="GAMA", amount=10 * MILLION)
    house.do("pay_into_fund", account="G1", amount=4 * MILLION)
    Fund.objects.update(held=3 * MILLION)
    assert first_difference() == "Fund GAMA:default_fund holds 3000000, but its movements sum to 4000000."
    Fund.objects.update(held=4 * MILLION, kind="stress_collateral")
    assert first_difference() == "Movement 1 comes to 0 in the default_fund book, but 4000000 was posted."
    Fund.objects.update(kind="default_fund", member="BETA")
    assert first_difference() == "Movement 1 comes to -4000000 in the collateral of BETA, but 0 was posted."
    Fund.objects.update(member="GAMA")
    FundCall.objects.update(paid=0)
    assert first_difference() == "Fund GAMA:default_fund is short of 6000000, but its calls ask for 10000000."
