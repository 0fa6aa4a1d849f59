"""Exactly once: the same key returns the first answer, and the same key with other terms is refused."""

import pytest
from pydantic import ValidationError

from clearing.commands import Request, execute, submit
from clearing.commands.collateral import Deposit
from clearing.models import JournalEntry, Order, RefusedOrder
from tests.house import command, offer
from tests.path.audits import assert_right_and_replayable, registers


def test_a_repeat_gets_the_first_answer_even_after_the_offer_has_traded(house):
    first = submit(offer("G1T", "buy", price="80.10"), "gama.dealer", "k")
    house.offer("B1T", "sell")
    before = registers()
    again = submit(offer("G1T", "buy", price="80.1"), "gama.dealer", "k")
    assert again == first._replace(is_repeat=True)
    assert registers() == before


def test_the_same_key_with_other_terms_or_another_command_is_refused(house):
    number = submit(offer("G1T", "buy"), "gama.dealer", "k").result["offer"]
    before = registers()
    for other in (offer("G1T", "buy", 2), offer("G1T", "buy", reference="x"), command("cancel", offer=number)):
        answer = submit(other, "gama.dealer", "k")
        assert (answer.refusal.code, answer.journal) == ("key_reused", None)
    assert registers() == before


def test_keys_are_unique_to_a_caller(house):
    submit(offer("G1T", "buy"), "gama.dealer", "k").or_raise()
    submit(offer("B1T", "buy"), "beta.dealer", "k").or_raise()
    assert Order.objects.count() == 2


def test_a_refusal_is_journalled_and_keeps_its_key(house):
    too_large = offer("G1T", "buy", 2000)
    first = submit(too_large, "gama.dealer", "k")
    house.do("deposit", account="G1", asset="RUB", amount=10**9)
    again = submit(too_large, "gama.dealer", "k")
    assert (again.is_repeat, again.refusal.code, again.refusal.to_json()) == (True, "limit", first.refusal.to_json())
    assert RefusedOrder.objects.get().journal == JournalEntry.objects.get(outcome="refused").number == first.journal
    assert submit(too_large, "gama.dealer", "another").refusal is None
    assert_right_and_replayable()


def test_a_key_repeated_inside_one_batch_counts_once(house):
    requests = [Request(offer("G1T", "buy", lots), "gama.dealer", "k") for lots in (1, 1, 2)]
    first, repeat, other = execute(requests)
    assert (repeat, other.refusal.code) == (first._replace(is_repeat=True), "key_reused")
    assert Order.objects.count() == 1


def test_a_fault_changes_nothing_and_uses_no_key(house, monkeypatch):
    deposit, apply = command("deposit", account="G1", asset="RUB", amount=5), Deposit.apply

    def fail_half_way(self, books):
        apply(self, books)
        raise ZeroDivisionError

    before = registers()
    with monkeypatch.context() as patch:
        patch.setattr(Deposit, "apply", fail_half_way)
        with pytest.raises(ZeroDivisionError):
            execute([Request(offer("G1T", "buy"), "gama.dealer"), Request(deposit, "operator", "k")])
    assert registers() == before
    assert not submit(deposit, "operator", "k").is_repeat
    assert house.held("G1") == 10_000_005


@pytest.mark.parametrize("key", ["", "k" * 129, "two\nlines", "nul\x00"])
def test_a_malformed_key_is_rejected(key):
    with pytest.raises(ValueError, match="printable characters"):
        Request(offer("G1T", "buy"), "gama.dealer", key)


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"price": 80.1}, "as a string"),
        ({"price": "NaN"}, "at most 18 digits"),
        ({"price": "1e400"}, "at most 18 digits"),
        ({"price": "80,10"}, "not a figure"),
        ({"lots": True}, "as a string"),
        ({"reference": "a\x00b"}, "one line"),
        ({"reference": "x" * 65}, "at most 64"),
        ({"colour": "red"}, "Extra inputs"),
    ],
)
def test_malformed_terms_make_no_command(terms, cause):
    with pytest.raises(ValidationError, match=cause):
        offer("G1T", "buy", **terms)
