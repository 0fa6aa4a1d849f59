from datetime import time

from clearing.models import Client, Instrument, Login, Member, Order
from otc.queries.auctions import limits
from tests.admin.desk import Page, done, errors_of
from tests.otc.dealing import TOM, add_provider, from_providers, open_auction, quote, stream


def choices(response, field):
    return {value for value, _label in response.context["form"].fields[field].choices}


def test_a_provider_is_added_with_a_login_and_risk_sets_its_limit(house, operator, risk):
    assert errors_of(
        operator.open("clearing_member_provider")(code="LP", name="Outside", credit_limit="-1")
    ).keys() == {"credit_limit"}
    operator.do("clearing_member_provider", code="LP", name="Outside", credit_limit="400 000")
    done(operator.open("clearing_login_add", member="LP")(username="lp.feed"))
    assert Login.objects.get(pk="lp.feed").roles == ["provider"]
    stream(house, asks={"80": 100})
    assert from_providers(house, "A1T", 10).result["filled"] == 5

    assert operator.get("clearing_member_credit", "LP").status_code == 403
    risk.do("clearing_member_credit", "LP", credit_limit="560,000.00")
    assert from_providers(house, "A1T", 10).result["filled"] == 2
    assert "<dt>Exposure, RUB</dt><dd>560,000.00</dd>" in risk.get("clearing_member_change", "LP").text
    risk.do("clearing_member_credit", "LP", credit_limit="")
    operator.do("clearing_member_change", "LP", name="Outside Markets")
    assert Member.objects.values_list("name", "category", "credit_limit").get(pk="LP") == ("Outside Markets", "P", None)


def test_what_is_a_providers_is_not_offered_for_members(house, operator, risk):
    add_provider(house)
    for response in (operator.get("clearing_member_add"), operator.get("clearing_member_change", "ALFA")):
        assert choices(response, "category") == {"O", "B", "B2", "C", "A", "K", ""}
    for query in ({}, {"member": "ALFA"}):
        assert "provider" not in choices(operator.get("clearing_login_add", **query), "roles")
    assert "provider" not in choices(operator.get("clearing_login_change", "alfa.dealer"), "roles")
    assert choices(operator.get("clearing_login_change", "lp.feed"), "roles") == {"provider", "treasurer", "viewer"}
    assert not any(link.endswith("/credit/") for link in Page(risk.get("clearing_member_change", "ALFA")).links)
    assert "Single Limit</dt>" not in operator.get("clearing_settlementaccount_change", "LP-1").text


def test_the_supplier_flag_is_set_and_lifted(house, operator):
    operator.do("clearing_member_change", "BETA", supplier="on")
    house.do("add_login", username="beta.quoter", member="BETA", roles=["dealer"])
    asked = quote(house, open_auction(house), "B1T", "80", by="beta.quoter")
    operator.do("clearing_member_change", "BETA", name="Beta")
    assert Member.objects.get(pk="BETA").is_supplier
    operator.do("clearing_member_change", "BETA", supplier=[])
    assert "Withdrawn" in operator.get("otc_quotation_change", asked).text
    assert "supplier" not in Login.objects.get(pk="beta.quoter").access


def test_a_client_is_marked_as_an_individual(operator):
    operator.do("clearing_client_add", member="ALFA", code="C1", name="A person", is_individual="on")
    assert Client.objects.get().is_individual


def test_an_instruments_hours_are_narrowed_and_given_back(operator):
    hours = Instrument.objects.filter(pk=TOM).values_list("offers_from", "offers_until", "longest_auction_seconds")
    send = operator.open("clearing_instrument_hours", TOM)
    assert errors_of(send(offers_from="12:00", offers_until="11:00")) == {"__all__": ["bad_terms"]}
    assert errors_of(send(longest_auction_seconds="4")).keys() == {"longest_auction_seconds"}
    done(send(offers_from="11:00", longest_auction_seconds="90"))
    assert hours.get() == (time(11), None, 90)
    operator.do("clearing_instrument_hours", TOM, offers_from="")
    assert hours.get() == (None, None, 90)


def test_the_auction_limits_start_from_their_defaults(operator, risk):
    assert not Page(risk.get("otc_auctionlimits_change", 1)).fields
    send = operator.open("otc_auctionlimits_change", 1)
    assert errors_of(send(supplier_bar="0")).keys() == {"supplier_bar"}
    done(send(supplier_bar="2"))
    assert (limits().supplier_bar, limits().consumer_bar) == (2, 5)


def test_an_open_offer_is_deleted_once(house, operator, risk):
    number = house.offer("A1T", "buy")
    assert risk.get("clearing_order_remove", number).status_code == 403
    late = operator.open("clearing_order_remove", number)
    assert operator.do("clearing_order_remove", number) == [f"Offer {number} is deleted."]
    assert Order.objects.values_list("status", "reason").get() == ("cancelled", "deleted")
    assert errors_of(late()) == {"__all__": ["not_open"]}
    assert "Delete the offer" not in operator.get("clearing_order_change", number).text


def test_an_outside_exchange_gets_a_login_of_its_own_role(house, operator):
    house.do("add_venue", code="SPB")
    assert "/admin/clearing/login/add/?member=SPB" in house.browser("operator").get("/supervision/venues/").text
    done(operator.open("clearing_login_add", member="SPB")(username="spb.gateway"))
    assert Login.objects.values_list("member", "roles").get(pk="spb.gateway") == ("SPB", ["venue"])
    assert "venue" not in choices(operator.get("clearing_login_add", member="ALFA"), "roles")
