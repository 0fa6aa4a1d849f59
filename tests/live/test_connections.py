import time
from uuid import uuid4

import pytest

from clearing.models import JournalEntry
from otc.models import Quotation, StreamedQuotation
from portal.live import connections
from portal.models import Connection
from portal.tasks.tick import tick
from tests.api.parties import AUCTION, STREAM, add_provider, make_suppliers
from tests.api.program import Program


@pytest.fixture(autouse=True)
def quoting(house, monkeypatch):
    """BETA and GAMA each have an ask in ALFA's auction, and LP streams one."""
    monkeypatch.setattr(connections, "GRACE_SECONDS", 0.05)
    make_suppliers(house, "beta.dealer", "gama.dealer")
    add_provider(house)
    auction = house.do("open_auction", **AUCTION)["auction"]
    for login, account in (("beta.dealer", "B1T"), ("gama.dealer", "G1T")):
        house.do("quote", by=login, auction=auction, trade_account=account, side="sell", price="80.2")
    house.do("stream_quotes", by="lp.robot", **STREAM)


@pytest.fixture
def connect(watch):
    def connected(login, **options):
        screen = watch(Program(login), **options)
        screen.next()
        return screen

    return connected


def quoters():
    rows = [*Quotation.objects.filter(status="open"), *StreamedQuotation.objects.all()]
    return {each.member_id for each in rows}


def withdrawals():
    return [(each.caller, each.terms["member"]) for each in JournalEntry.objects.filter(command="withdraw_all_quotes")]


def until(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def until_counted(number):
    until(lambda: Connection.objects.count() == number)


def test_quotations_go_with_the_last_connection_that_could_answer(connect):
    first, second = connect("beta.dealer"), connect("beta.dealer", streams="market")
    connect("beta.viewer")
    first.socket.close()
    until_counted(1)
    assert quoters() == {"BETA", "GAMA", "LP"}
    second.cut_off()
    until_counted(0)
    assert (quoters(), withdrawals()) == ({"GAMA", "LP"}, [("@system", "BETA")])


def test_a_providers_stream_goes_when_its_token_is_revoked(watch):
    provider = Program("lp.robot")
    screen = watch(provider)
    screen.next()
    provider.token.revoke()
    assert screen.closing_code() == 4401
    until_counted(0)
    assert (quoters(), withdrawals()) == ({"BETA", "GAMA"}, [("@system", "LP")])


def test_moving_between_pages_withdraws_nothing(connect, monkeypatch):
    monkeypatch.setattr(connections, "GRACE_SECONDS", 3600)
    connect("beta.dealer").socket.close()
    until(lambda: (Connection.objects.get().expires_at.timestamp() - time.time()) > 3000)
    left = Connection.objects.get()
    connections.sweep_connections()
    connect("beta.dealer")
    monkeypatch.setattr(connections, "GRACE_SECONDS", 0)
    connections.release({left.id: "BETA"})
    connections.sweep_connections()
    assert (Connection.objects.count(), withdrawals()) == (1, [])


def test_nothing_is_journalled_for_a_member_that_opts_out_or_has_no_quotation(house, connect):
    house.do("keep_quotes", by="beta.dealer", member="BETA", keep=True)
    house.do("withdraw_quote", quote=Quotation.objects.get(member="GAMA").number)
    before = JournalEntry.objects.count()
    for login in ("beta.dealer", "gama.dealer"):
        connect(login).cut_off()
    until_counted(0)
    assert (quoters(), JournalEntry.objects.count()) == ({"BETA", "LP"}, before)


def test_the_heartbeat_renews_a_connection(connect):
    connect("beta.dealer")
    first = Connection.objects.get().expires_at
    until(lambda: Connection.objects.get().expires_at > first)


def test_the_tick_sweeps_after_a_server_that_was_killed(monkeypatch):
    connections.renew({uuid4(): "GAMA"})  # another server's, which lives on
    monkeypatch.setattr(connections, "LEASE_SECONDS", 0)
    connections.renew({uuid4(): member for member in ("BETA", "BETA", "GAMA")})
    for _ in range(2):
        tick()
        assert (quoters(), withdrawals(), Connection.objects.count()) == ({"GAMA", "LP"}, [("@system", "BETA")], 1)
