from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing.commands import Request, execute
from clearing.models import Asset, Event, Order, Stream
from clearing.queries.market import present
from clearing.rules.roles import SYSTEM
from tests.house import USD, command, offer
from tests.path.audits import assert_right_and_replayable, registers


def batch(*commands, **manner):
    return execute([Request(each, SYSTEM, f"batch {index}") for index, each in enumerate(commands)], **manner)


def codes(answers):
    return [answer.refusal and answer.refusal.code for answer in answers]


def test_each_command_sees_those_before_it_and_a_refusal_undoes_no_other(house):
    large = offer("G1T", "buy", 1500)
    answers = batch(
        large, command("deposit", account="G1", asset="RUB", amount=5_000_000), large, offer("G1T", "buy", 1500)
    )
    assert codes(answers) == ["limit", None, None, "limit"]
    assert [answer.journal for answer in answers] == sorted(answer.journal for answer in answers)
    assert_right_and_replayable()


def test_offers_match_older_ones_in_order_and_then_each_other(house):
    older = [house.offer("B1T", "sell") for _ in range(2)]
    answers = batch(offer("G1T", "sell"), *[offer("A1T", "buy")] * 4)
    assert [answer.result["status"] for answer in answers] == ["open", "traded", "traded", "traded", "open"]
    sold = Order.objects.filter(side="sell").order_by("trades__number").values_list("number", flat=True)
    assert list(sold) == [*older, answers[0].result["offer"]]
    assert_right_and_replayable()


def test_a_batch_may_open_what_it_then_uses(house):
    answers = batch(
        command("add_member", code="DELT", category="B"),
        command("add_account", code="D1", member="DELT"),
        command("add_trade_account", code="D1T", account="D1"),
        command("deposit", account="D1", asset="RUB", amount=100_000),
        offer("D1T", "buy"),
        command("publish_risk", **USD | {"rates": ["20", "22", "24"]}),
        offer("B1T", "sell"),
    )
    assert answers[-1].result["status"] == "traded"
    # 100,000 − 80,100 − 25 + 80,032, less 16,000 of market risk at the new rate and 8 of interest risk.
    assert house.standing("D1").planned_limit == 83_899
    assert_right_and_replayable()


def test_all_or_nothing_leaves_no_trace_and_uses_no_key(house):
    sound = [command("add_asset", code="EUR", kind="currency"), offer("A1T", "buy"), offer("B1T", "sell")]
    before = registers(), Event.objects.count()
    answers = batch(*sound, offer("G1T", "buy", price="90"), all_or_nothing=True)
    assert codes(answers) == [None, None, None, "price_band"]
    assert {(answer.journal, bool(answer.result)) for answer in answers} == {(None, False)}
    assert (registers(), Event.objects.count()) == before
    assert "EUR" not in present().published.decimals

    answers = batch(*sound, offer("G1T", "buy"), all_or_nothing=True)
    assert codes(answers) == [None] * 4
    assert Asset.objects.filter(code="EUR").exists()
    assert_right_and_replayable()


def test_an_undone_batch_reports_as_done_only_what_was_done_before_it(house):
    earlier, twice = (Request(offer("A1T", "buy", lots), SYSTEM) for lots in (1, 2))
    [first] = execute([earlier])
    answers = execute([earlier, twice, twice, Request(offer("A1T", "buy", 0), SYSTEM)], all_or_nothing=True)
    assert answers[0] == first._replace(is_repeat=True)
    assert [(answer.journal, answer.result) for answer in answers[1:]] == [(None, {})] * 3


def test_the_number_of_statements_does_not_grow_with_the_batch(house):
    house.do("add_client", member="GAMA", code="C1")

    def statements(size):
        prices = [80 + step * Decimal("0.0025") for step in range(size)]
        resting = execute([Request(offer("B1T", "sell", lots, price), SYSTEM) for price in prices for lots in (1, 2)])
        commands = []
        for price, unwanted in zip(prices, resting[1::2], strict=True):
            commands += [
                offer("A3T", "buy", 1, price),  # trades
                offer("G1T", "buy", 3, price, client="C1"),  # stays open
                offer("G1T", "buy", 1, "90"),  # is refused
                command("cancel", offer=unwanted.result["offer"]),
                command("deposit", account="G1", asset="RUB", amount=1),
            ]
        with CaptureQueriesContext(connection) as queries:
            answers = execute([Request(each, SYSTEM) for each in commands])
        assert codes(answers) == [None, None, "price_band", None, None] * size
        return sum(query["sql"].count("EXECUTE ") or 1 for query in queries if not query["sql"].startswith("PREPARE"))

    assert statements(1) == statements(60)


def test_a_batch_is_one_event_on_each_stream_that_it_touches(house):
    before = dict(Stream.objects.values_list("name", "last"))
    batch(offer("A1T", "buy"), offer("B1T", "sell"), offer("B1T", "sell", 2))
    moved = {name: last - before[name] for name, last in Stream.objects.values_list("name", "last")}
    assert {name: count for name, count in moved.items() if count} == {"member.ALFA": 1, "member.BETA": 1}
    changes = Event.objects.get(stream="member.ALFA", number=before["member.ALFA"] + 1).changes
    assert [change["status"] for change in changes if change["kind"] == "offer"] == ["traded"]
