import random
from contextlib import nullcontext
from decimal import Decimal

import pytest
from redis import Redis

from clearing import reactions
from portal import messaging
from portal.live import hub, socket
from tests.api.program import Program
from tests.house import USD

KINDS = {"offer": "offers", "incoming": "incoming", "trade": "trades", "limit": "limits"}


def positions(program):
    return program.read("snapshot/")["positions"]


def offers_in(events):
    return [change["id"] for event in events for change in event["changes"] if change["kind"] == "offer"]


def table_of(snapshot):
    return {(each["kind"], each["id"]): each for name in KINDS.values() for each in snapshot[name]}


def test_an_offer_reaches_its_counterparty_over_redis_with_no_heartbeat(house, watch, monkeypatch):
    monkeypatch.setattr(hub, "HEARTBEAT_SECONDS", 3600)
    screen = watch(house.browser("beta.viewer"))
    first = screen.next()
    assert (first["type"], first["now"]) == ("heartbeat", "2026-03-02T10:00:00+03:00")

    number = house.offer("A1T", "buy", counterparty="BETA", reference="private", by="alfa.dealer")
    event = screen.next()
    assert (event["type"], event["stream"]) == ("event", "member.BETA")
    assert event["number"] == first["positions"]["member.BETA"] + 1
    [change] = event["changes"]
    assert (change["kind"], change["id"], change["member"], change["price"]) == ("incoming", number, "ALFA", "80.1000")
    assert not {"A1", "A1T", "private", "alfa.dealer"} & set(change.values())


def test_a_later_event_brings_those_that_redis_lost(house, watch, monkeypatch):
    monkeypatch.setattr(hub, "HEARTBEAT_SECONDS", 3600)
    screen = watch(Program("alfa.viewer"))
    screen.next()
    with reactions.offline():
        lost = [house.offer("A1T", "buy") for _ in range(2)]
    later = house.offer("A1T", "buy")
    assert offers_in([screen.next() for _ in range(3)]) == [*lost, later]


def test_with_redis_away_commands_pass_and_a_heartbeat_catches_up(house, watch, monkeypatch, tmp_path):
    alfa = Program("alfa.viewer")
    screen = watch(alfa)
    screen.next()
    monkeypatch.setattr(messaging, "redis_client", lambda: Redis(unix_socket_path=str(tmp_path / "none"), retry=None))
    number = house.offer("A1T", "buy")
    assert offers_in(screen.events_until(positions(alfa))) == [number]


def test_a_reconnection_gets_what_it_missed_as_the_api_gives_it(house, watch):
    alfa = Program("alfa.viewer")
    house.offer("A1T", "buy")
    before = positions(alfa)
    missed = [house.offer("A1T", "buy") for _ in range(3)]
    events = watch(alfa, before).events_until(positions(alfa))
    assert offers_in(events) == missed
    polled = alfa.read("events/", stream="member.ALFA", after=before["member.ALFA"])["events"]
    assert events == [{"type": "event", **event} for event in polled]


@pytest.mark.parametrize("distance", [-3, 1], ids=["too far behind", "ahead"])
def test_a_position_that_cannot_be_caught_up_is_reset_and_goes_on_from_now(house, watch, monkeypatch, distance):
    monkeypatch.setattr(socket, "MOST_BEHIND", 2)
    alfa = Program("alfa.viewer")
    screen = watch(alfa, {"member.ALFA": positions(alfa)["member.ALFA"] + distance})
    assert screen.next() == {"type": "reset"}
    number = house.offer("A1T", "buy")
    assert offers_in(screen.events_until(positions(alfa))) == [number]


def test_a_malformed_position_closes_the_socket(house, watch):
    for after in ("market", "market:-1", "market:1:2", f"market:{'9' * 30}"):
        assert watch(Program("alfa.viewer"), after).closing_code() == 4400


def act_at_random(house, dice):
    member, account, other = dice.choice(
        [("alfa", "A1T", "BETA"), ("alfa", "A3T", "BETA"), ("beta", "B1T", "ALFA"), ("gama", "G1T", "ALFA")]
    )
    dealer, roll = f"{member}.dealer", dice.random()
    if roll < 0.6:
        terms = {"instrument": dice.choice(["USDRUB_TOD", "USDRUB_TOM"]), "counterparty": dice.choice(["", other])}
        side, lots = dice.choice(["buy", "sell"]), dice.choice([1, 30])
        house.ask("offer", by=dealer, trade_account=account, side=side, lots=lots, price="80.10", **terms)
    elif roll < 0.82:
        verb, terms = dice.choice([("cancel", {}), ("decline", {}), ("accept", {"trade_account": account})])
        house.ask(verb, by=dealer, offer=dice.randint(1, 20), **terms)
    elif roll < 0.9:
        house.do("allocate", account="A3", asset="USD", amount=dice.randint(1, 1000))
    elif roll < 0.96:
        house.do("publish_risk", **USD | {"price": Decimal(dice.randint(7800, 8200)) / 100})
    else:
        house.run()


@pytest.mark.parametrize("seed", range(3))
def test_a_snapshot_and_its_events_make_a_fresh_snapshot(house, watch, seed):
    dice = random.Random(seed)
    programs = [Program(f"{member}.viewer") for member in ("alfa", "beta", "trad")]
    for _ in range(10):
        act_at_random(house, dice)
    snapshots = [program.read("snapshot/") for program in programs]
    for _ in range(10):
        act_at_random(house, dice)
    screens = [watch(program, old["positions"]) for program, old in zip(programs, snapshots, strict=True)]
    for _ in range(50):
        with reactions.offline() if dice.random() < 0.3 else nullcontext():
            act_at_random(house, dice)

    for program, old, screen in zip(programs, snapshots, screens, strict=True):
        table, reached, fresh = table_of(old), old["positions"], program.read("snapshot/")
        for event in screen.events_until(fresh["positions"]):
            reached[event["stream"]] += 1
            assert event["number"] == reached[event["stream"]]
            table |= {(each["kind"], each["id"]): each for each in event["changes"] if each["kind"] in KINDS}
        assert {key: each for key, each in table.items() if each.get("status", "open") == "open"} == table_of(fresh)
        assert table_of(fresh) != table_of(old)
