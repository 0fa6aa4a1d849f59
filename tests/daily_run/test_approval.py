"""What is published automatically, what waits, and the risk staff's decision."""

from dataclasses import replace
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing.models import Asset, Event, JournalEntry, Notice, Order, ParameterSet, Split
from clearing.queries.audit import first_difference
from clearing.queries.market import present
from clearing.rules.parameters import KeyTerm, RateBand, RiskParameters, check_publishable
from clearing.rules.refusals import Refusal
from risk.models import DailyRun, Proposal
from risk.queries.runs import effect_of, last_publication, recorded_effect, waiting_in
from risk.rules.static_parameters import StaticParameters
from risk.rules.tolerances import beyond_tolerance, change
from tests.daily_run.evenings import SHARE, finish, held, outcomes, proposed, standing, stretch_gama
from tests.house import MONDAY, moscow
from tests.path.audits import assert_right_and_replayable, at_once


def figures(*given):
    return [Decimal(each) for each in given]


CURVE = [KeyTerm(1, *figures(10, 3, 3)), KeyTerm(31, *figures(13, 3, 3))]
STANDING = RiskParameters("X", Decimal(100), figures(10, 12, 14), figures(1, 2), figures(95, 105), CURVE)


@pytest.mark.parametrize(
    ("changed", "causes"),
    [
        ({"price": Decimal(105), "band": figures("99.75", "110.25")}, []),
        ({"price": Decimal("94.99"), "band": figures(90, 100)}, ["price"]),
        ({"rates": figures(12, 14, 16)}, []),
        ({"rates": figures(10, 12, "16.5")}, ["rates"]),
        ({"band": figures("92.9", 105)}, ["band"]),
        # At 16 days the standing curve gives 11.5.
        ({"curve": [CURVE[0], KeyTerm(16, *figures("13.5", 3, 3)), CURVE[1]]}, []),
        ({"curve": [CURVE[0], KeyTerm(16, *figures("13.6", 3, 3)), CURVE[1]]}, ["carry"]),
        ({"curve": []}, ["carry"]),
    ],
)
def test_the_tolerances_are_five_per_cent_and_two_points(changed, causes):
    assert beyond_tolerance(change(STANDING, replace(STANDING, **changed)), StaticParameters()) == causes


def test_undoing_a_widening_is_a_change_of_rates():
    assert change(replace(STANDING, widened=figures(0, "4.4")), STANDING).rates == Decimal("-4.4")


@pytest.mark.parametrize(
    "changed",
    [
        {"price": Decimal("0.004"), "places": 2},
        {"widened": figures(-1, 0)},
        {"repo_discount": Decimal(100)},
        {"repo_band": [RateBand(1, *figures(9, 8))]},
        {"repo_band": [RateBand(7, *figures(8, 9)), RateBand(1, *figures(8, 9))]},
        {"rollover_rate": Decimal(-1001)},
    ],
)
def test_what_cannot_be_published(changed):
    check_publishable(STANDING)
    with pytest.raises(Refusal):
        check_publishable(replace(STANDING, **changed))


def test_a_quiet_asset_is_published_and_the_others_hold_it_back_in_nothing(market):
    before = standing("SBER")
    run = finish(market, proposed("USD", price="81", band=["77", "85"]), held("SBER"), proposed("GAZP"))
    assert outcomes(run) == {"USD": "published", "SBER": "held", "GAZP": ["first"]}
    assert (standing("USD").price, standing("USD").origin, standing("SBER")) == (81, "computed", before)
    assert Proposal.objects.get(asset="USD").price_change == Decimal("1.25")
    assert market.standing("B1").limit == 10_000_000 + 200_000 * Decimal("72.9")
    notice = Notice.objects.get(matter=f"run {run}")
    assert (notice.member, notice.deadline) == (None, moscow("2026-03-03 06:30"))
    assert "Waiting for approval: 1. Held back: 1. Published: 1." in notice.text

    market.do("approve_proposals", "risk", run=run)
    assert (standing("GAZP").price, Notice.objects.get(pk=notice.pk).is_closed) == (300, False)
    market.do("reject_proposals", "risk", run=run, assets=["SBER"], reason="Suspended")
    assert Notice.objects.get(pk=notice.pk).is_closed
    assert_right_and_replayable()


def test_why_else_a_proposal_waits(market):
    def causes(**changed):
        return outcomes(finish(market, proposed("SBER", **changed)))["SBER"]

    assert causes(limits=["1000", "10001"]) == causes(limits=["499", "5000"]) == ["concentration"]
    assert causes(limits=["500", "10000"]) == "published"
    assert causes(price_date="2026-02-27") == ["older_price"]
    assert causes(rates=["25", "20", "15"]) == "held"
    run = market.do("start_run", date=MONDAY)["run"]
    market.do("publish_risk", asset="SBER", **SHARE)
    market.do("finish_run", run=run, assessments=[proposed("SBER")])
    assert outcomes(run) == {"SBER": ["newer"]}
    market.do("set_static_parameters", kind="share", values={"auto_publish": False})
    assert causes() == ["switched_off"]


def test_a_widening_is_undone_automatically_only_by_prices_from_after_it(market):
    def after_a_widening(price_date, day):
        market.do("widen", "risk", asset="SBER", side="up", reason="A rally")
        return outcomes(finish(market, proposed("SBER", price_date=price_date), day=day))["SBER"]

    market.do("set_static_parameters", asset="SBER", values={"rate_tolerance": 50})
    assert after_a_widening(MONDAY, MONDAY) == ["widened"]
    market.clock("2026-03-03 19:30")
    assert after_a_widening("2026-03-03", "2026-03-03") == ["widened"]
    market.clock("2026-03-04 15:00")
    assert after_a_widening("2026-03-04", "2026-03-04") == "published"
    assert standing("SBER").widened_up == 0


def test_a_repaid_bond_calls_for_a_person_only_while_it_is_held(market):
    market.do("add_asset", code="OFZ", kind="bond", decimals=0)
    repaid = {"asset": "OFZ", "hold": {"code": "matured", "values": {"date": MONDAY}}}
    assert outcomes(finish(market, repaid)) == {}
    market.do("deposit", account="B1", asset="OFZ", amount=10)
    assert outcomes(finish(market, repaid)) == {"OFZ": "held"}


def test_a_split_is_no_change_of_price_but_waits_if_the_share_is_held(market):
    Split.objects.create(asset_id="SBER", date="2026-03-03", ratio=10, journal=1)
    market.clock("2026-03-03 10:00")
    after = proposed("SBER", price="30.3", band=["27.9", "32.7"], price_date="2026-03-03", limits=[10**4, 50_000])
    market.do("deposit", account="B1", asset="SBER", amount=10)
    run = finish(market, after, day="2026-03-03")
    assert (outcomes(run), Proposal.objects.get(run=run).price_change) == ({"SBER": ["split"]}, 1)


def test_the_effect_is_what_then_happens_and_a_limit_is_not_driven_negative_unseen(market):
    older, newer = stretch_gama(market)
    run = finish(market, proposed("USD", rates=["11", "13", "15"]), proposed("SBER", price="301"))
    assert outcomes(run) == {"USD": ["negative_limit"], "SBER": "published"}

    row, journal = DailyRun.objects.get(), JournalEntry.objects.count()
    gama, beta, alfa = effects = effect_of(present(), waiting_in(row))
    # 1,000,000 × 8.8 + 200,000 × 10.4 of risk, and the fees.
    assert gama == ("GAMA", "G1", 10_000_000, 10_000_000, 78_560, -881_440, 1)
    assert (beta.limit_before, beta.limit_after, alfa.change) == (24_400_000, 24_240_000, 0)
    assert (recorded_effect(row), JournalEntry.objects.count()) == (effects, journal)

    assert market.do("approve_proposals", "risk", run=run) == {"published": 1, "warned": ["G1"], "cancelled": 1}
    assert dict(Order.objects.values_list("number", "status")) == {older: "open", newer: "cancelled"}
    assert market.standing("B1").limit == beta.limit_after
    assert_right_and_replayable()


def test_the_effect_counts_lower_levels_offers_and_fees_borne_elsewhere(market):
    market.open_account("A5", member="ALFA")
    market.do("deposit", account="A5", asset="RUB", amount=1000)
    market.do("name_fee_account", member="ALFA", account="A5")
    market.offer("A3T", "sell", 50, "80")
    market.trade("A2T", "B1T", 70, "80.5")
    finish(market, proposed("USD", price="83", rates=["13", "14", "15"]))
    effects = effect_of(present(), waiting_in(DailyRun.objects.get()))
    market.do("approve_proposals", run=1)
    assert {each.account: (each.limit_after, each.planned_after) for each in effects} == {
        code: market.standing(code)[2:] for code in ("A1", "A5", "B1", "G1")
    }


def test_a_selection_is_published_at_one_moment_or_not_at_all(market):
    run = finish(market, proposed("USD", price="90"), proposed("SBER", price="400"), proposed("GAZP"))
    assert market.ask("approve_proposals", "operator", run=run).refusal.code == "not_admitted"
    market.do("reject_proposals", "risk", run=run, assets=["GAZP"], reason="Too early")
    assert market.ask("approve_proposals", "risk", run=run, assets=["USD", "GAZP"]).refusal.code == "not_open"
    assert standing("USD").price == 80
    answer = market.ask("approve_proposals", "risk", run=run, assets=["USD", "SBER"])
    assert standing("USD").journal == standing("SBER").journal == answer.journal
    assert market.ask("approve_proposals", "risk", run=run).refusal.code == "not_open"


def test_two_who_approve_at_once_publish_once(market):
    run = finish(market, proposed("GAZP"))
    answers = at_once(*(lambda by=by: market.ask("approve_proposals", by, run=run) for by in ("risk", "second")))
    assert sorted(bool(each.refusal) for each in answers) == [False, True]
    assert ParameterSet.objects.filter(asset="GAZP").count() == 1


def test_a_newer_run_supersedes_only_its_own_assets(market):
    first = finish(market, proposed("SBER", price="400"), proposed("GAZP"))
    finish(market, held("SBER"))
    assert outcomes(first) == {"SBER": "superseded", "GAZP": ["first"]}
    assert market.ask("approve_proposals", "risk", run=first, assets=["SBER"]).refusal.code == "not_open"


def test_newer_parameters_are_replaced_only_by_one_who_has_seen_them(market):
    run, seen = finish(market, proposed("SBER", price="400")), last_publication()
    market.do("publish_risk", asset="SBER", **SHARE | {"price": "310"})
    for terms in ({}, {"as_of": seen}):
        assert "meanwhile for SBER" in str(market.ask("approve_proposals", "risk", run=run, **terms).refusal)
    market.do("approve_proposals", "risk", run=run, as_of=last_publication())
    assert standing("SBER").price == 400


def test_statements_and_events_do_not_grow_with_the_assets(market):
    def cost(count):
        codes = [f"S{count}-{number}" for number in range(count)]
        Asset.objects.bulk_create(Asset(code=code, kind="share", decimals=0) for code in codes)
        market.do("rename_asset", code="USD", name=str(count))
        with CaptureQueriesContext(connection) as statements:
            market.do("approve_proposals", run=finish(market, *map(proposed, codes)))
            assert set(outcomes(finish(market, *map(proposed, codes))).values()) == {"published"}
        return len(statements)

    cost(1)  # a connection prepares its statements once
    assert cost(3) == cost(60)
    assert max(len(each.changes) for each in Event.objects.filter(stream__in=["operator", "market"])) <= 3


def test_verify_finds_a_publication_that_is_not_the_proposals(market):
    finish(market, proposed("SBER"))
    assert first_difference() is None
    Proposal.objects.update(price=299)
    assert "no publication has its figures" in first_difference()
    Proposal.objects.update(status="rejected")
    assert "come from no run or override" in first_difference()
