import threading

from django.db import connection

from clearing.commands.path.outbox import Outbox
from portal.api import horizon
from tests.api.program import ROOT, Program, error_of


def pages(program, address, **query):
    page = program.read(address, **query)
    yield page["results"]
    if page["next"]:
        yield from pages(program, page["next"].partition(ROOT)[2])


def numbers(rows):
    return [row["number"] for row in rows]


def test_next_keeps_the_filter_and_the_order(house):
    offers = [house.offer("A1T", side, price=price) for side, price in [("buy", "79"), ("sell", "81")] * 5]
    alfa, buys = Program("alfa.viewer"), offers[::2]
    assert [*map(numbers, pages(alfa, "offers/", side="buy", limit=2))] == [buys[:2], buys[2:4], buys[4:]]
    assert [*map(numbers, pages(alfa, "offers/", side="buy", limit=5, order="descending"))] == [buys[::-1]]


def test_a_list_by_code_pages_too(house):
    found = [[row["code"] for row in page] for page in pages(Program("operator"), "accounts/", limit=2)]
    assert found == [["A1", "A2"], ["A3", "B1"], ["G1"]]


def test_a_kept_cursor_gives_only_what_is_new(house):
    alfa = Program("alfa.viewer")
    house.offer("A1T", "buy")
    cursor = alfa.read("offers/")["cursor"]
    assert alfa.read("offers/", cursor=cursor) == {"results": [], "cursor": cursor, "next": None}
    new = house.offer("A1T", "buy")
    assert numbers(alfa.rows("offers/", cursor=cursor)) == [new]


def test_an_account_selects_those_under_it_and_dates_are_inclusive(house):
    _, second, third = (house.offer(account, "buy") for account in ("A1T", "A2T", "A3T"))
    alfa = Program("alfa.viewer")
    assert numbers(alfa.rows("offers/", account="A2", date_from="2026-03-02", date_to="2026-03-02")) == [second, third]
    assert alfa.rows("offers/", date_from="2026-03-03") == []


def test_a_cursor_never_passes_a_row_that_has_yet_to_commit(house, monkeypatch):
    operator, store = Program("operator"), Outbox.store
    written, may_commit = threading.Event(), threading.Event()

    def store_slowly(*arguments):
        store(*arguments)
        if threading.current_thread() is slow:
            written.set()
            may_commit.wait(30)

    def offer_slowly():
        house.offer("A1T", "buy")
        connection.close()

    slow = threading.Thread(target=offer_slowly)
    monkeypatch.setattr(Outbox, "store", store_slowly)
    slow.start()
    written.wait(30)
    try:
        house.offer("B1T", "buy", instrument="USDRUB_TOD")
        with monkeypatch.context() as impatient:
            impatient.setattr(horizon, "PATIENCE_SECONDS", 0)
            assert error_of(operator.get("offers/")) == (503, "unavailable")
        threading.Timer(0.1, may_commit.set).start()
        assert [row["member"] for row in operator.rows("offers/")] == ["ALFA", "BETA"]
    finally:
        may_commit.set()
        slow.join()


def test_a_bad_query_names_its_field(house):
    queries = {
        "offers/?limit=0": "limit",
        "offers/?limit=1001": "limit",
        "offers/?cursor=x": "cursor",
        f"offers/?cursor={2**63}": "cursor",
        "assets/USD/calendar/?cursor=x": "cursor",
        "accounts/?cursor=%00": "cursor",
        "offers/?staus=open": "staus",
        "offers/?status=gone": "status",
        "offers/?side=buy&side=sell": "side",
        "offers/?date_from=2026-02-30": "date_from",
        "offers/?reference=%00": "reference",
        "events/": "stream",
    }
    alfa = Program("alfa.viewer")
    for address, field in queries.items():
        response = alfa.get(address)
        assert (*error_of(response), response.json()["problems"][0]["field"]) == (400, "malformed", field), address
