import json
import os
import re
import subprocess
import sys
from pathlib import Path

from django.db import connection, transaction

from clearing.models import JournalEntry, Order, sql
from portal.intake.rates import Allowance
from portal.launcher.serving import uvicorn_command
from portal.launcher.web_address import WebAddress
from portal.live import caps, commands, hub
from tests.api.parties import AUCTION, make_suppliers
from tests.api.program import OFFER, Program

EXAMPLE = Path(__file__).parents[2] / "docs" / "supplier.py"


def test_a_key_has_one_answer_over_the_socket_and_rest(house, watch):
    alfa = Program("alfa.dealer")
    screen = watch(alfa)
    result = {"offer": 1, "status": "open", "trade": None}
    first = {"type": "answer", "key": "one", "result": result, "error": None, "replayed": False}
    assert screen.ask("offer", "one", **OFFER) == first
    assert watch(alfa).ask("offer", "one", **OFFER) == first | {"replayed": True}
    assert alfa.do("offers/", OFFER, key="one") == result
    assert screen.ask("offer", "one", **OFFER | {"lots": 2})["error"]["code"] == "key_reused"
    assert screen.do("cancel_all") == {"offers": [1]}
    assert Order.objects.get().login == "alfa.dealer"


def test_the_manual_lists_exactly_the_sockets_commands():
    table = EXAMPLE.with_name("api.md").read_text().split("| `command` | Route |")[1].split("\n\n")[0]
    assert set(re.findall(r"`(\w+)`", table)) == set(commands.desk_commands())


def test_a_refusal_is_the_error_that_rest_gives(house, watch):
    for login, terms, code in (("alfa.dealer", {"price": "99"}, "price_band"), ("alfa.viewer", {}, "not_admitted")):
        program = Program(login)
        answer = watch(program).ask("offer", **OFFER | terms)
        assert (answer["result"], answer["error"]["code"]) == (None, code)
        assert answer["error"] == program.post("offers/", OFFER | terms).json()


def test_what_is_malformed_is_answered_uses_no_key_and_leaves_the_socket_open(house, watch):
    screen, before = watch(Program("alfa.dealer")), JournalEntry.objects.count()
    good = {"type": "command", "key": "k", "command": "offer", "terms": OFFER}
    for sent, key, field in [
        ("{", None, "message"),
        ("", None, "message"),
        (b"\xff\x00\x01", None, "message"),
        ("[" * 30_000, None, "message"),
        ('{"key": "\\ud800"}', None, "message"),
        ('{"key": "k", "key": "k"}', None, "key"),
        ([], None, "message"),
        (good | {"key": "two words"}, None, "key"),
        (good | {"key": 1}, None, "key"),
        (good | {"type": "event"}, "k", "type"),
        (good | {"more": 1}, "k", "more"),
        (good | {"command": "deposit"}, "k", "command"),
        (good | {"command": "expire_auctions"}, "k", "command"),
        (good | {"terms": []}, "k", "terms"),
        (good | {"terms": OFFER | {"price": 80.1}}, "k", "price"),
        (good | {"terms": OFFER | {"reference": "\x00"}}, "k", "reference"),
    ]:
        screen.socket.send(sent if isinstance(sent, str | bytes) else json.dumps(sent))
        answer = screen.answer()
        error = answer["error"]
        assert (answer["key"], error["code"], error["problems"][0]["field"]) == (key, "malformed", field), sent
    assert JournalEntry.objects.count() == before
    assert screen.ask("offer", "k", **OFFER)["result"]["status"] == "open"


def test_a_command_needs_a_token_that_is_in_force_at_that_moment(house, watch, monkeypatch):
    monkeypatch.setattr(hub, "HEARTBEAT_SECONDS", 3600)
    alfa = Program("alfa.dealer")
    screens = watch(alfa), watch(house.browser("alfa.dealer"))
    assert [screen.next()["type"] for screen in screens] == ["heartbeat"] * 2
    alfa.token.revoke()
    assert [screen.ask("offer", **OFFER)["error"]["code"] for screen in screens] == ["no_token"] * 2
    assert not Order.objects.exists()


def test_a_fault_is_answered_and_its_key_can_be_sent_again(house, watch, monkeypatch):
    screen = watch(Program("alfa.dealer"))
    with monkeypatch.context() as broken:
        broken.setattr(commands, "submit", lambda *arguments: 1 / 0)
        assert screen.ask("offer", "k", **OFFER)["error"]["code"] == "fault"
    assert screen.ask("offer", "k", **OFFER)["result"]["offer"] == 1


def test_commands_that_wait_hold_up_no_heartbeat_and_keep_their_order(house, watch):
    screen, beta = watch(Program("alfa.dealer")), Program("beta.viewer")
    with transaction.atomic():
        sql.run(sql.LOCK_MARKET(0))
        keys = [screen.send("offer", **OFFER), screen.send("cancel", offer=1)]
        while not someone_waits():
            assert screen.next()["type"] == "heartbeat"
        newcomer = watch(beta)
        assert {each.next()["type"] for each in (screen, newcomer) for _ in range(5)} == {"heartbeat"}
    answers = [screen.answer() for _ in keys]
    assert [(each["key"], each["error"]) for each in answers] == [(key, None) for key in keys]


def someone_waits():
    here = "(SELECT oid FROM pg_database WHERE datname = current_database())"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT FROM pg_locks WHERE NOT granted AND database = {here}")
        return cursor.rowcount > 0


def test_an_allowance_gives_its_burst_at_once_and_then_its_rate():
    allowance = Allowance(0, a_second=50, at_once=200)
    assert [sum(allowance.spend(now) for _ in range(1000)) for now in (0, 1, 1.5, 3600)] == [200, 50, 25, 200]


def test_a_command_beyond_the_rate_is_turned_away_with_its_key_unused(house, watch, monkeypatch):
    monkeypatch.setattr(caps, "MESSAGES_AT_ONCE", 2)
    monkeypatch.setattr(caps, "MESSAGES_A_SECOND", 0)
    alfa = Program("alfa.dealer")
    screen = watch(alfa)
    errors = [screen.ask("offer", key, **OFFER)["error"] for key in "abc"]
    assert [error and error["code"] for error in errors] == [None, None, "too_fast"]
    answer = watch(alfa).ask("offer", "c", **OFFER)
    assert (answer["result"]["offer"], answer["replayed"]) == (3, False)


def test_a_message_over_64_kib_closes_the_socket(house, watch):
    screen = watch(Program("alfa.dealer"))
    message = json.dumps({"type": "command", "key": "k", "command": "offer", "terms": OFFER})
    screen.socket.send(message.ljust(65_536))
    assert screen.answer()["error"] is None
    screen.socket.send(message.ljust(65_537))
    assert screen.closing_code() == 1009
    assert "--ws-max-size=65536" in uvicorn_command("portal.asgi:application", WebAddress("127.0.0.1", 8000))


def test_the_example_supplier_quotes_in_open_auctions_and_new_ones(house, host, watch):
    make_suppliers(house, "beta.dealer")
    alfa = Program("alfa.dealer")
    consumer = watch(alfa, alfa.read("snapshot/")["positions"])
    token = Program("beta.dealer").headers["Authorization"].removeprefix("Bearer ")

    def quoted(auction):
        for _ in range(300):
            for change in consumer.next().get("changes", ()):
                if (change["kind"], change["id"]) == ("auction", auction) and change["asks"]:
                    return change
        raise AssertionError("The example did not quote")

    spot = house.do("open_auction", **AUCTION)["auction"]
    environment = os.environ | {"TOKEN": token, "no_proxy": "*"}
    with subprocess.Popen([sys.executable, EXAMPLE, f"http://{host}", "B1T"], env=environment) as example:
        try:
            ladder = quoted(spot)
            swap = quoted(house.do("open_auction", **AUCTION | {"instrument": "USD_TOM1M"})["auction"])
            trade = consumer.do("take_quote", quote=ladder["asks"][0]["quote"])["trade"]
        finally:
            example.terminate()
    # The forward price is 80.032, so 80.0325 on the tick; the example stands 4 ticks of 0.0025 from it.
    assert (ladder["bids"][0]["price"], ladder["asks"][0]["price"]) == ("80.0225", "80.0425")
    assert alfa.read(f"trades/{trade}/")["price"] == "80.0425"
    assert len(swap["bids"]) == len(swap["asks"]) == 1
    assert JournalEntry.objects.filter(caller="beta.dealer").count() == 2
