"""Search finds what the caller may see, and nothing else."""

from urllib.parse import urldefrag

import pytest
from django.db import connection

from clearing.models import Order, Trade
from portal.search.finding import MOST_OF_A_KIND
from portal.search.registers import Found
from portal.search.wanted import read_wanted
from reports.models import Report
from tests.api.program import Program, error_of
from tests.day.eventful import call_alfa
from tests.house import offer
from tests.repo_desk.market import deal, stage
from tests.web.reading import csv_rows, rows, words


def found(username, typed):
    return [(hit["kind"], hit["key"]) for hit in Program(username).read("search/", q=typed)["hits"]]


@pytest.mark.parametrize(
    ("typed", "number", "word"),
    [
        *((each, 17, "") for each in ("17", " 0017\n", "#17", "№ 17", "№17", "No. 17", "17.", "\u200b17", "１７")),
        *((each, 1234567, "") for each in ("1,234,567", "1 234 567", "1\u00a0234\u202f567")),
        *((each, 17, "trade") for each in ("Trade 17", "trade17", "TRADE #17", "trade no 17")),
        ("Сделка № 17", 17, "сделка"),
        ("margin call 3", 3, "margin call"),
        ("notice 3", 3, "notice"),
        ("return-42", 42, "return"),
        ("MY_BANK_CCX99_001_020326_000000105.xml.sig", 105, "report"),
        *((each, None, "") for each in ("", "1,5", "80.10", "-17", "9" * 19, "VOLGA-OWN", "\0")),
    ],
)
def test_a_number_is_read_as_people_write_it(typed, number, word):
    assert read_wanted(typed)[1:] == (number, word)


def test_one_hit_is_opened_and_several_are_listed(house):
    own, _other = house.trade("A3T", "B1T", 10, reference="Deal <i>7")
    trade, viewer = Trade.objects.get(member="ALFA").number, house.browser("alfa.viewer")
    house.do("rename_account", account="A3", name="Ёлка Timber")
    for typed, address in {
        f"trade {trade}": f"/trades/{trade}/",
        f"заявка №{own}": f"/offers/{own}/",
        "a2": "/accounts/A2/",
        "\u04102": "/accounts/A2/",
        "COLLATERAL A1": "/accounts/A1/",
        "a3t": "/accounts/A3/",
        "ёлка": "/accounts/A3/",
    }.items():
        assert viewer.get("/search/", {"q": typed}).url == address, typed

    page = viewer.get("/search/", {"q": "deal <I>7"})
    deal = ["Buy 10 × USDRUB_TOM @ 80.10", "A3", "Deal <i>7", "2026-03-02 10:00:00"]
    assert rows(page, "hits") == [["Trade", str(trade), *deal], ["Offer", str(own), *deal]]
    assert "<i>" not in page.text.lower()
    assert len(csv_rows(viewer.get("/search/", {"q": "a2", "export": "hits.csv"}))) == 1
    for typed in ("%%", "__", "' or 1=1", "9" * 300, "a\0\0z", "0"):
        assert "Nothing that you may see" in words(viewer.get("/search/", {"q": typed})), typed
    assert error_of(Program("alfa.viewer").get("search/"))[0] == 400

    for _ in range(MOST_OF_A_KIND + 1):
        last = house.offer("A1T", "buy", reference="many")
    answer = Program("alfa.viewer").read("search/", q="many")
    assert (len(answer["hits"]), answer["hits"][0]["key"], answer["has_more"]) == (MOST_OF_A_KIND, str(last), True)


def test_it_passes_the_gate(house):
    house.do("add_login", username="alfa.limited", member="ALFA", roles=["viewer"], accounts=["A3"])
    high, low = (house.offer(each, "buy", reference="same") for each in ("A1T", "A3T"))
    betas = house.offer("B1T", "sell", price="81", reference="same", counterparty="GAMA")
    for username, offers in {
        "operator": [betas, low, high],
        "alfa.viewer": [low, high],
        "alfa.limited": [low],
        "trad.viewer": [low],
        "beta.viewer": [betas],
        "gama.viewer": [],
    }.items():
        assert found(username, "same") == [("offer", str(each)) for each in offers], username
        assert bool(found(username, f"offer {high}")) == (high in offers), username
        assert bool(found(username, "A1")) == (high in offers), username
    # Whoever is named in an offer learns its terms, and neither its account nor its reference.
    hits = Program("gama.dealer").read("search/", q=f"offer {betas}")["hits"]
    assert [(hit["kind"], hit["account"], hit["reference"], hit["page"]) for hit in hits] == [
        ("incoming_offer", "", "", "/desk/")
    ]


def test_every_kind_is_found_and_leads_to_a_page_that_shows_it(house):
    named = {"reference": "r-1"}
    terms = {"trade_account": "A1T", "instrument": "USDRUB_TOM", "lots": 1000}
    house.open_account("A6", member="ALFA")
    house.ask("offer", **offer("A1T", "buy", 900_000, **named).model_dump())
    house.do("open_auction", **terms | named | {"lots": 500, "seconds": 60})
    house.do("start_batch", **terms | named | {"lots": 10, "side": "buy", "slices": 2, "seconds": 60})
    house.do("announce_payment", account="A1", asset="RUB", amount=5, **named)
    house.do("request_transfer", "alfa.treasurer", account="A1", to_account="A6", asset="RUB", amount=7, **named)
    house.do("levy_charge", account="A1", kind="tax", amount=5, reason="Stamp")
    call_alfa(house)
    incoming = house.offer("G1T", "buy", counterparty="ALFA", price="73")
    own = house.offer("A1T", "buy", price="73")
    house.do("report_execution", trades=[deal(stage(house), lots=1)[0]])
    report = Report.objects.filter(member="ALFA").first()

    program, browser = Program("alfa.dealer"), house.browser("alfa.dealer")
    asked = ("r-1", "1", incoming, own, "A1", "A1T", "USD", f"{report.file_stem}.pdf")
    hits = {hit["kind"]: hit for each in asked for hit in program.read("search/", q=each)["hits"]}
    assert hits.keys() == set(Found)
    assert hits["report"]["key"] == str(report.number)
    for kind, hit in hits.items():
        page = browser.get((address := urldefrag(hit["page"])).url)
        assert page.status_code == 200, kind
        assert not address.fragment or len(rows(page, address.fragment)) == 1, kind


def test_a_reference_is_looked_up_by_an_index(house):
    with connection.cursor() as cursor:
        cursor.execute("SET enable_seqscan = off")
        plans = [
            each.objects.filter(reference__iexact="x").exclude(reference="").order_by().explain()
            for each in (Order, Trade)
        ]
        cursor.execute("RESET enable_seqscan")
    assert all("_by_reference" in plan for plan in plans)


def test_a_clients_name_finds_its_account_only_for_the_firm_whose_client_it_is(house):
    house.do("add_client", member="TRAD", code="C7", name="Larch Holdings")
    house.open_account("A4", parent="A2", client="C7")
    for login, keys in (("trad.viewer", ["A4"]), ("operator", ["A4"]), ("alfa.viewer", [])):
        assert found(login, "larch") == [("account", key) for key in keys], login
