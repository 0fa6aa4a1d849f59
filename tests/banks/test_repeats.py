"""However often, and in whichever formats, a payment is reported, it is credited once."""

from itertools import permutations

import pytest

from tests.banks.files import HELD, Paid, fates, in_book, load, mt940, notice, statement, waiting
from tests.path.audits import assert_right_and_replayable, at_once

TUESDAY = "2026-03-03"
PAID = Paid(100, "COLLATERAL A1")


@pytest.mark.parametrize("write", [statement, notice, mt940])
def test_identical_payments_are_credited_once_each(house, write):
    assert load(write(PAID, PAID))["entries"] == {"credited": 2}
    assert load(write(PAID, PAID))["known"] == 2
    longer = load(write(PAID, PAID, PAID, PAID._replace(day=TUESDAY)))
    assert (longer["entries"], longer["known"]) == ({"credited": 2}, 2)
    assert house.held("A1") == HELD + 400


@pytest.mark.parametrize("order", list(permutations([statement, notice, mt940])))
def test_three_formats_tell_of_one_payment(house, order):
    for write in order:
        load(write(PAID._replace(ref="R1"), Paid(100, "B1", id="E2"), Paid(100, "COLLATERAL G1"), Paid(-3, "Charge")))
    assert fates() == ["credited", "credited", "credited", "debited"]
    assert [house.held(code) for code in ("A1", "B1", "G1")] == [HELD + 100] * 3


def test_the_banks_reference_outweighs_the_words_and_the_date(house):
    load(notice(PAID._replace(ref="R1")))
    load(statement(Paid(100, "Transfer", "R1", day=TUESDAY)))
    assert fates() == ["credited"]
    load(notice(PAID._replace(ref="R2"), name="N2"))
    assert house.held("A1") == HELD + 200


@pytest.mark.parametrize("step", [1, -1])
def test_statements_that_follow_each_other_within_a_day_share_nothing(house, step):
    for opening in (0, 100, 200)[::step]:
        load(mt940(PAID, opening=opening))
    assert house.held("A1") == HELD + 300
    load(mt940(PAID, PAID, PAID))
    load(mt940(PAID, PAID, opening=100))
    assert house.held("A1") == HELD + 300


def test_a_second_notice_with_no_reference_waits_until_the_statement_shows_both(house):
    load(notice(PAID))
    load(notice(PAID, name="N2"))
    assert (fates(), house.held("A1"), in_book()) == (["credited", "maybe_repeat"], HELD + 100, 0)
    load(statement(PAID, PAID))
    assert (fates(), house.held("A1")) == (["credited"] * 2, HELD + 200)
    assert_right_and_replayable()


@pytest.mark.parametrize(("is_new", "gain"), [(True, 200), (False, 100)])
def test_the_operator_says_whether_references_that_differ_are_two_payments(house, is_new, gain):
    load(notice(PAID._replace(ref="LONG-REFERENCE-OF-THE-CAMT")))
    load(mt940(PAID._replace(ref="0001")))
    entry = waiting()
    assert house.ask("assign_bank_entry", entry=entry, account="A1").refusal.code == "not_open"
    if is_new:
        house.do("accept_bank_entry", "operator", entry=entry)
    else:
        house.do("clear_bank_entry", "operator", entry=entry, disposal="dismissed", remark="The same")
    assert house.ask("accept_bank_entry", entry=entry).refusal.code == "not_open"
    assert load(mt940(PAID._replace(ref="0001"), name="S2"))["entries"] == {}
    assert house.held("A1") == HELD + gain


@pytest.mark.parametrize("ref", ["R1", ""])
def test_a_pending_entry_credits_nothing_until_it_is_booked(house, ref):
    pending = PAID._replace(status="PDNG", ref=ref)
    load(notice(pending))
    assert (fates(), house.held("A1"), in_book()) == (["pending"], HELD, 0)
    load(statement(PAID._replace(ref=ref, day=TUESDAY)))
    load(notice(pending, name="A late copy"))
    assert (fates(), house.held("A1")) == (["credited"], HELD + 100)


@pytest.mark.parametrize("step", [1, -1])
def test_a_batchs_total_and_its_payments_are_the_same_money(house, step):
    parts = (Paid(30, "A1"), Paid(30, "B1"), Paid(40, "For nobody"))
    for text in (notice(Paid(100, ref="B", parts=parts)), statement(Paid(100, "Batch", "B")))[::step]:
        load(text)
    load(statement(Paid(100, ref="B", parts=parts[::-1]), name="S2"))
    load(statement(Paid(100, "Batch", "B"), name="S3"))
    assert (house.held("A1"), house.held("B1"), in_book()) == (HELD + 30, HELD + 30, 40)


def test_a_batchs_total_that_was_assigned_is_not_credited_again_in_parts(house):
    load(statement(Paid(100, "Batch", "B")))
    house.do("assign_bank_entry", entry=waiting(), account="A1")
    load(notice(Paid(100, ref="B", parts=(Paid(30, "A1"), Paid(70, "A1")))))
    assert house.held("A1") == HELD + 100


def test_a_later_file_may_bring_the_code(house):
    load(notice(Paid(100, ref="R1")))
    load(statement(PAID._replace(ref="R1")))
    assert (fates(), house.held("A1"), in_book()) == (["credited"], HELD + 100, 0)


def test_files_imported_at_once_credit_once(house):
    paid = PAID._replace(ref="R1")
    at_once(*(lambda write=write: load(write(paid)) for write in (statement, statement, notice, mt940)))
    assert house.held("A1") == HELD + 100
    assert_right_and_replayable()
