import hashlib

import pytest
from django.core.management import CommandError
from django.db import connection, transaction

from clearing.models import Login
from clearing.queries.audit import first_difference
from reports.models import JournalSeal
from reports.rules.seals import digest_of
from reports.rules.signatures import Signer
from reports.tasks.seals import seal_journal
from tests.house import moscow
from tests.path.audits import assert_right_and_replayable, at_once
from tests.proofs.running import run

OFFER = "command = 'offer' AND terms ->> 'side' = 'buy'"


@pytest.fixture
def sealed(house):
    """Monday's trade and Wednesday's deposit, on Thursday."""
    house.trade("A3T", "B1T", reference="Мой\u2028заказ")
    house.clock("2026-03-04 23:59")
    house.do("deposit", account="A1", asset="RUB", amount=1)
    house.clock("2026-03-05 00:00")
    house.do("deposit", account="A1", asset="RUB", amount=2)
    at_once(seal_journal, seal_journal)
    return house


def behind_our_back(*statements):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        for each in statements:
            cursor.execute(each)


def test_each_past_day_with_commands_is_sealed_once_and_the_seals_replay(sealed):
    seal_journal()
    assert [(each.date.day, each.entries) for each in JournalSeal.objects.filter(date__gt="2026-03-02")] == [(4, 2)]
    assert JournalSeal.objects.filter(date="2026-03-02").exists()
    assert f"sealed up to 2026-03-04: {JournalSeal.objects.last().sha256}" in run("verify")
    assert_right_and_replayable()


def test_the_hash_keeps_its_form():
    text = 'novate journal 2026-03-02 ab\n[1,"2026-03-02T07:00:00.000000+00:00",{"a":"\\u044f","b":null}]\n'
    found = digest_of(moscow("2026-03-02").date(), "ab", [(1, moscow("2026-03-02 10:00"), {"b": None, "a": "я"})])
    assert found == (1, hashlib.sha256(text.encode()).hexdigest())


@pytest.mark.parametrize(
    ("statement", "found"),
    [
        (f"UPDATE clearing_journalentry SET caller = 'alfa.dealer' WHERE {OFFER}", "2026-03-02, or the seal before it"),
        (f"DELETE FROM clearing_journalentry WHERE {OFFER}", "The journal of 2026-03-02 was sealed with"),
        (f"UPDATE clearing_journalentry SET at = at + '1 day' WHERE {OFFER}", "The journal of 2026-03-02 was sealed"),
        ("DELETE FROM reports_journalseal WHERE date = '2026-03-02'", "2026-03-04 was sealed with 2 commands"),
        ("DELETE FROM reports_journalseal WHERE date = '2026-03-04'", "The seal of 2026-03-04 has been removed"),
        ("UPDATE reports_journalseal SET signature = 'x'", "has a wrong signature"),
    ],
)
def test_verify_finds_what_was_done_to_the_journal(sealed, statement, found):
    behind_our_back(statement)
    assert found in first_difference()


def test_a_journal_sealed_again_with_another_key_is_not_trusted(sealed, settings):
    fingerprint, settings.READ_SIGNING_KEY = JournalSeal.objects.last().fingerprint, lambda: "07" * 32
    with pytest.raises(CommandError, match=f"key {fingerprint}, which is not this market's"):
        run("verify")
    assert "The books are right" in run("verify", f"--key={fingerprint}")


def test_a_replay_finds_a_register_that_was_changed_though_the_books_balance(sealed):
    login = Login.objects.get(pk="alfa.dealer")
    login.set_password("no part of the journal")
    login.save()
    assert "registers again" in run("verify", "--replay")
    behind_our_back("UPDATE clearing_trade SET reference = 'other' WHERE side = 'sell'")
    assert first_difference() is None
    with pytest.raises(CommandError, match=r"clearing.Trade has .*'reference': 'other'.*replay has .*заказ"):
        run("verify", "--replay")


def test_a_replay_stops_at_a_command_whose_terms_were_changed(house):
    house.trade("A3T", "B1T")
    behind_our_back(f"""UPDATE clearing_journalentry SET terms = terms || '{{"price": "80.20"}}' WHERE {OFFER}""")
    with pytest.raises(CommandError, match=r"\(offer\) gave .*traded"):
        run("verify", "--replay")


def test_a_replay_names_an_entry_that_is_no_command(house):
    behind_our_back("UPDATE clearing_journalentry SET terms = '{}' WHERE command = 'add_asset'")
    with pytest.raises(CommandError, match=r"\(add_asset\) is no command"):
        run("verify", "--replay")


def test_a_true_seal_does_not_vouch_for_a_strangers_before_it(sealed, settings, monkeypatch):
    stranger, settings.READ_SIGNING_KEY = JournalSeal.objects.last().fingerprint, lambda: "07" * 32
    sealed.clock("2026-03-06 00:00")
    seal_journal()
    assert JournalSeal.objects.last().public_key == Signer("07" * 32).public_key
    with pytest.raises(CommandError, match=f"key {stranger}, which is not this market's"):
        run("verify")
    monkeypatch.setenv("NOVATE_FORMER_KEYS", f"0000,{stranger}")
    assert "sealed up to 2026-03-05" in run("verify")


def test_a_seal_that_was_kept_elsewhere_shows_a_journal_that_the_worker_sealed_again(sealed):
    kept = JournalSeal.objects.last().sha256
    assert "The books are right" in run("verify", "--seal", kept)
    behind_our_back(
        "DELETE FROM reports_journalseal",
        "DELETE FROM clearing_journalentry WHERE command = 'seal_journal'",
        f"UPDATE clearing_journalentry SET caller = 'alfa.dealer' WHERE {OFFER}",
    )
    seal_journal()
    assert "sealed up to 2026-03-04" in run("verify")
    with pytest.raises(CommandError, match="has no seal"):
        run("verify", "--seal", kept)
