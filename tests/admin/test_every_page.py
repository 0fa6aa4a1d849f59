"""A walk over every address that admin has, with a row in every register."""

import re

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from clearing.models import JournalEntry
from clearing.rules.roles import MEMBER_ROLES
from portal.admin import site
from tests.admin.desk import Page, addresses
from tests.walks import subjects

WALKS = subjects("REGISTERS")
first_walk = pytest.mark.parametrize("walk", ["dealing_registers"], indirect=True)


@pytest.fixture(params=WALKS)
def walk(request):
    return WALKS[request.param]


@pytest.fixture
def pages(house, walk, stages):
    house.do("add_login", username="chief", roles=["operations", "risk"])
    stages.reach(walk.make, house)
    return addresses(walk)


def test_every_register_is_walked():
    assert {model._meta.model_name for model in site._registry} == set().union(*(each.names for each in WALKS.values()))


def test_members_and_strangers_get_nothing(house, walk, pages):
    house.do("add_login", username="alfa.all", member="ALFA", roles=sorted(MEMBER_ROLES))
    member, stranger, dismissed = house.browser("alfa.all"), Client(), house.browser("risk")
    house.do("change_login", username="risk", is_active=False)
    before = JournalEntry.objects.count()
    for address in pages.values():
        for method in ("GET", "POST"):
            assert member.generic(method, address).status_code == 403, address
            for client in (stranger, dismissed):
                assert client.generic(method, address).url.startswith("/sign-in/?next="), address
    assert stranger.get(reverse("admin:login")).url == "/sign-in/"
    assert JournalEntry.objects.count() == before


def test_every_page_and_link_opens_keeps_text_as_text_and_needs_nothing_inline(house, walk, pages):
    chief = house.browser("chief")
    closed = {name for name in pages if name.endswith("_add") and name.split("_")[1] not in walk.added}
    links = set()
    for name, address in pages.items():
        response = chief.get(address, follow=True)
        assert response.status_code == (403 if name in closed else 200), name
        assert "default-src 'self'" in response["Content-Security-Policy"]
        assert not re.search(r"<script(?! src=)|<style|<[^>]+ (style|on\w+)=", response.text), name
        here = address.partition("?")[0]
        links |= {here + link if link.startswith("?") else link for link in Page(response).links}
    # One of each kind: a register's rows, and its sortings, differ only in their numbers.
    kinds = {re.sub(r"/[^/]+/change/|\bo=[-.\d]+", "", link): link for link in sorted(links - set(pages.values()))}
    for link in kinds.values():
        if link.startswith("/admin/"):
            response = chief.get(link, follow=True)
            assert response.status_code == 200, link


def test_a_register_cannot_be_changed_and_nothing_can_be_deleted(house, walk, pages):
    chief, before = house.browser("chief"), JournalEntry.objects.count()
    for name, address in pages.items():
        if name.endswith("_change"):
            assert chief.post(address.replace("/change/", "/delete/"), {"post": "yes"}).status_code == 404, name
            if name.split("_")[1] not in walk.changed:
                assert not Page(chief.get(address)).fields, name
                assert chief.post(address, {"amount": "1"}).status_code == 403, name
    assert JournalEntry.objects.count() == before


@first_walk
def test_each_role_has_only_its_own_forms(house, walk, pages, operator, risk):
    for desk, others in (
        (operator, ("parameterset_add", "spreadgroup_remove")),
        (risk, ("member_add", "login_add")),
    ):
        for name in others:
            assert desk.client.post(pages[f"clearing_{name}"]).status_code == 403
            assert pages[f"clearing_{name}"] not in Page(desk.get("index")).links
    assert risk.get("deposit").status_code == 403
    assert not Page(risk.get("clearing_member_change", "ALFA")).fields


def test_every_list_can_be_searched_and_sorted_and_bears_a_bad_address(house, walk, pages, operator):
    for name, address in pages.items():
        if name.endswith("_changelist") and name.split("_")[1] not in walk.single:
            columns = len(operator.client.get(address).context["cl"].list_display)
            every_column = ".".join(map(str, range(columns)))
            for query in (
                f"q=A1+1+{2**70}&o={every_column}",
                "day=0001-01-01",
                "p=99&o=x&colour=red",
                "e=1&colour=red",
            ):
                assert operator.client.get(f"{address}?{query}").status_code in (200, 302), (name, query)
            assert operator.client.get(f"{address}?q=%00").status_code == 400
            assert operator.client.get(f"{address}{2**70}/change/").url == address
    assert operator.get("clearing_login_changelist", password__startswith="!").status_code == 400


@first_walk
def test_a_search_keeps_the_filters_in_force(house, walk, pages, operator):
    response = operator.get("clearing_trade_changelist", member="BETA", day="2026-03-02", q="B1T")
    assert [trade.lots for trade in response.context["cl"].result_list] == [200, 100]
    assert 'name="member" value="BETA"' in response.text
    assert "member: BETA" in response.text
    assert "Nothing matches" in operator.get("clearing_trade_changelist", day="2026-03-03").text


def test_a_lists_queries_do_not_grow_with_its_rows(house, operator):
    counts = []
    for trades in (1, 0, 10):  # the first warms the caches
        for _ in range(trades):
            house.trade("A3T", "B1T")
        with CaptureQueriesContext(connection) as statements:
            for register in ("order", "trade", "posting", "record", "balance", "journalentry"):
                assert operator.get(f"clearing_{register}_changelist").status_code == 200
        counts.append(len(statements))
    assert counts[1] == counts[2]
    assert operator.get("clearing_posting_changelist", p=2).context["cl"].result_list
