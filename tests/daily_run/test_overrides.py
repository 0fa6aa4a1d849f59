"""An override takes a reason and two people, and no door lets one person round it."""

from decimal import Decimal

import pytest
from pydantic import ValidationError

from clearing.models import Notice
from risk.models import Override
from risk.queries.runs import last_publication, with_force
from tests.daily_run.evenings import SHARE, finish, held, outcomes, proposed, standing
from tests.house import USD, command
from tests.path.audits import assert_right_and_replayable


def propose(market, asset="SBER", **terms):
    return market.do("propose_override", "risk", asset=asset, reason="Sanctions", **terms)["override"]


def test_it_is_published_by_a_second_person_and_stands_until_a_person_replaces_it(market):
    run = finish(market, proposed("SBER", price="364", repo_discount="11"))
    number = propose(market, rates=["18.2", "30", "40"])
    assert standing("SBER").price == 300
    assert market.ask("approve_override", "risk", override=number).refusal.code == "same_person"
    assert market.ask("approve_override", "operator", override=number).refusal.code == "not_admitted"
    market.do("approve_override", "second", override=number)

    # The proposal's price. The band is S1 / 1.82 = 10 % each way, and the discount 18.2 / √2 = 12.9, rounded up.
    row = standing("SBER")
    assert (row.origin, row.price, row.s2, row.repo_discount) == ("overridden", 364, 30, 13)
    assert (row.band_low, row.band_high) == (Decimal("327.6"), Decimal("400.4"))
    assert outcomes(run) == {"SBER": "overridden"}
    assert not Notice.objects.filter(member=None, is_closed=False).exists()

    run = finish(market, proposed("SBER", price="364", rates=["18", "30", "40"], band=["328", "400"]))
    assert (outcomes(run), with_force(Override.objects).get().is_in_force) == ({"SBER": ["override"]}, True)
    market.do("approve_proposals", "risk", run=run)
    assert not with_force(Override.objects).get().is_in_force
    assert_right_and_replayable()


def test_a_held_asset_with_no_parameters_needs_every_figure(market):
    run = finish(market, held("GAZP"))
    assert "no figures to start from" in str(market.ask("propose_override", asset="GAZP", reason="R", price=9).refusal)
    number = propose(market, "GAZP", price="182", rates=["10", "20", "30"], limits=[1, 2])
    market.do("approve_override", "second", override=number)
    assert (standing("GAZP").band_low, outcomes(run)) == (172, {"GAZP": "overridden"})


def test_the_repo_rate_band_follows_a_new_carry_curve(market):
    finish(market, proposed("GAZP", carry=[[7, "10", "3", "3"]], repo_band=[[7, "8.35", "11.65"]]))
    number = propose(market, "GAZP", carry=[{"days": 7, "rate": "15", "up": "3.64", "down": "9.1"}])
    assert Override.objects.get(number=number).proposed.repo_band == ((7, 15 - 5, 15 + 2),)


def test_it_is_withdrawn_by_its_author_and_declined_by_another(market):
    number = propose(market, price="310")
    assert market.ask("propose_override", "second", asset="SBER", reason="R").refusal.code == "already_exists"
    assert market.ask("withdraw_override", "second", override=number).refusal.code == "not_admitted"
    assert market.ask("decline_override", "risk", override=number, reason="No").refusal.code == "same_person"
    market.do("withdraw_override", "risk", override=number)
    assert market.ask("approve_override", "second", override=number).refusal.code == "not_open"
    market.do("decline_override", "second", override=propose(market, price="320"), reason="No grounds")
    assert (Notice.objects.first().text, standing("SBER").price) == ("second has declined it: No grounds", 300)


def test_bad_figures_are_refused(market):
    market.do("add_asset", code="EUR", kind="currency")
    for terms in ({"rates": [30, 20, 10]}, {"price": 0}, {"band": [1, 2]}, {"asset": "EUR"}, {"asset": "NONE"}):
        answer = market.ask("propose_override", "risk", **{"asset": "SBER", "reason": "R"} | terms)
        assert answer.refusal.code == "bad_terms", terms
    with pytest.raises(ValidationError):
        command("propose_override", asset="SBER", reason=" ")


def test_it_does_not_replace_newer_parameters_unseen(market):
    number = propose(market, price="310")
    market.do("publish_risk", asset="SBER", **SHARE)
    assert market.ask("approve_override", "second", override=number).refusal.code == "in_use"
    market.do("approve_override", "second", override=number, as_of=last_publication())
    assert standing("SBER").price == 310


def test_one_person_cannot_publish_a_computed_asset(market):
    for verb, terms in (("publish_risk", USD), ("publish_risk_together", {"assets": [USD]})):
        assert "Propose an override" in str(market.ask(verb, "risk", **terms).refusal)
        assert not market.ask(verb, **terms).refusal


def test_nor_by_taking_it_out_of_the_run(market):
    finish(market, proposed("USD"))
    market.do("set_static_parameters", "risk", asset="USD", values={"is_computed": None})
    market.do("set_static_parameters", "second", asset="USD", values={"q": "4"})
    assert market.ask("publish_risk", "risk", **USD).refusal.code == "same_person"
    market.do("set_standing_rates", "risk", asset="USD", rates=[1, 1, 1], limits=[1, 1], band_width=1)
    market.clock("2026-03-03 10:00")
    prices = [{"date": "2026-03-03", "asset": "USD", "price": "81"}]
    assert market.ask("import_prices", "risk", prices=prices).refusal.code == "same_person"
    market.do("publish_risk", "second", **USD)
    market.do("publish_risk", "risk", **USD)
    assert_right_and_replayable()


def test_nor_by_then_approving_the_proposal_that_it_left(market):
    run = finish(market, proposed("USD", price="90", band=["85", "95"]))
    market.do("set_static_parameters", "risk", asset="USD", values={"is_computed": None})
    market.do("approve_proposals", "risk", run=run)
    assert market.ask("publish_risk", "risk", **USD).refusal.code == "same_person"
