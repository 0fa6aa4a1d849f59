from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from clearing.models import (
    CertificateIssue,
    Income,
    JournalEntry,
    MarginCall,
    Market,
    NetObligation,
    Order,
    Payment,
    RefusedOrder,
    Session,
    Shortfall,
    Trade,
)
from clearing.models.client_risk import Alert
from clearing.models.orders import OF_REPO
from clearing.queries.market import present
from clearing.rules.calendars import MOSCOW
from clearing.tasks.alerts import watch_limit_use
from exchange.models import ExecutionReport
from exchange.queries.execution import received_reports, unsettled_legs
from exchange.queries.repo import deposit_offers
from otc.queries.offers import incoming_offers, listings
from portal.demo import history, repo
from portal.demo.cast import GUIDES
from portal.tasks.simulate import simulate
from risk.models import Backtest, DailyRun, Override, Proposal
from tests.house import House, moscow
from tests.otc.dealing import caller
from tests.web.reading import press, words


@pytest.fixture
def demo(database, settings, monkeypatch):
    """With one day of history, to be quick, and far from holidays, before which every risk rate jumps."""
    settings.DEMO = True
    monkeypatch.setattr(history, "DAYS_OF_HISTORY", 1)
    monkeypatch.setattr(history, "_first_day", lambda today: date(2026, 10, 20))
    call_command("open_demo")
    return House()


def wait(house, **time_span):
    house.do("set_clock", to=present().now + timedelta(**time_span))
    simulate()


def test_it_opens_on_a_working_morning_with_every_role_at_one_click(demo):
    now = present()
    assert now.takes_offers
    assert now.now.astimezone(MOSCOW).hour == 10
    assert set(NetObligation.objects.values_list("status", flat=True)) == {"preliminary", "settled"}
    assert MarginCall.objects.get(met_at=None).account_id == "NEVA-PROP"
    assert {"limit", "price_band"} <= set(RefusedOrder.objects.values_list("code", flat=True))
    for guide in GUIDES:
        page = Client().post("/sign-in/demo/", {"login": guide.login}, follow=True)
        assert guide.login in words(page)
        assert "Simulated market" in words(page)
    assert Client().post("/sign-in/demo/", {"login": "operator"}, REMOTE_ADDR="192.0.2.1").status_code == 404

    commands = JournalEntry.objects.count()
    call_command("open_demo")
    assert JournalEntry.objects.count() == commands
    call_command("verify")
    watch_limit_use()
    assert list(Alert.objects.filter(threshold=100).values_list("account", flat=True)) == ["VOLGA-ISKRA"]


def test_the_risk_desk_has_work_waiting_and_the_next_evening_runs_by_itself(demo):
    def outcomes():
        return dict(Proposal.objects.filter(run=DailyRun.objects.latest("number")).values_list("asset", "status"))

    usual = dict.fromkeys(["GLD", "SLV", "KAMA", "OKA", "GOV-SHORT", "GOV-LONG", "KAMA-B1", "GC-BONDS"], "published")
    assert outcomes() == usual | {"LENA": "waiting", "DON": "held"}
    assert present().published.risk("SLV").widened[1] > 0
    assert Backtest.objects.exists()

    run = DailyRun.objects.latest("number")
    demo.do("approve_proposals", "risk", run=run.number)
    demo.do("approve_override", "risk", override=Override.objects.get().number)
    demo.do("record_split", "risk", asset="DON", date=run.date, ratio=10)
    assert history.clock.to_next_day("operator") is None
    assert {each: outcomes()[each] for each in ("DON", "GLD", "KAMA")} == {
        "DON": "published",
        "GLD": "published",
        "KAMA": "waiting",  # no run replaces an override by itself
    }


def test_simulated_dealers_answer_and_the_bank_credits(demo):
    band = next(each.band for each in listings(present()) if each.instrument.code == "USDRUB_TOM")
    offers = [
        demo.offer("NEVA-OWN-T", "buy", 7, price, counterparty=to)
        for price, to in ((band.fair, "URAL"), (band.low, "URAL"), (band.fair, ""), (band.low, ""))
    ]
    payment = demo.do("announce_payment", account="NEVA-OWN", asset="RUB", amount=Decimal(5))["payment"]
    wait(demo, minutes=1)
    assert [Order.objects.get(number=each).status for each in offers] == ["traded", "cancelled", "traded", "open"]
    assert Payment.objects.get(number=payment).status == "credited"

    # At night it goes on to the next morning by itself, through that evening's sessions.
    evening = datetime.combine(present().today, time(23, 5), MOSCOW)
    operator = demo.browser("operator")
    press(operator, "/console/clock/", "/console/", to="session")
    assert present().now.astimezone(MOSCOW).hour == 14
    history.clock.jump(evening)
    simulate()
    assert present().takes_offers
    # The euro has two of its own, and so do securities.
    assert Session.objects.filter(date=evening.date(), finished_at__isnull=False).count() == 5 + 2 + 2


def test_the_dealer_has_repo_to_look_after_and_the_simulation_answers(demo):
    now, dealer = present(), caller("volga.dealer")
    own = Trade.objects.filter(OF_REPO, member="VOLGA")
    assert len({each.far_date for each in own if each.far_date > now.today}) >= 5
    assert own.filter(mode="complex").count() == 2
    assert sum(each.amount for each in deposit_offers(dealer)) == 5_000_000
    # 7.5 % of 1,000 for 182 days is 37.40 a bond, on the two loans that ran over the coupon.
    passed = Income.objects.filter(account="VOLGA-OWN", action__isnull=False)
    assert [each.amount / each.quantity for each in passed] == [Decimal("37.40")] * 2
    assert Income.objects.filter(account="VOLGA-OWN", action=None).exists()
    assert CertificateIssue.objects.count() == 4
    assert not Shortfall.objects.exclude(account="NEVA-PROP").exists()
    assert [each for each in incoming_offers(dealer, now.now) if each.discount]
    for book in repo.BOOKS:
        assert {each.side for each in Order.objects.filter(instrument=book, status="open", mode="book")} == {
            "buy",
            "sell",
        }

    [waiting] = received_reports(dealer)
    assert demo.do("report_execution", "volga.dealer", trades=waiting.trades)["status"] == "matched"
    due = next(leg for leg in unsettled_legs(now, dealer) if leg.may_be_reported and leg.part == 2)
    report = demo.do("report_execution", "volga.dealer", trades=[due.trade.number], is_urgent=True)["report"]
    band = next(each.band for each in listings(now) if each.instrument.code == "OKA_REPO_1W")
    offers = [
        demo.offer("VOLGA-OWN-T", "buy", None, rate, "OKA_REPO_1W", value=1_000_000, counterparty=to)
        for rate, to in ((band.fair, "URAL"), (band.low, "URAL"), (band.fair, ""))
    ]
    wait(demo, minutes=1)
    assert ExecutionReport.objects.get(number=report).status == "matched"
    assert [Order.objects.get(number=each).status for each in offers] == ["traded", "cancelled", "traded"]


def test_the_next_day_skips_a_weekend_and_runs_every_session_on_the_way(house, settings):
    settings.DEMO = True
    history.clock.jump(moscow("2026-03-06 10:00"), frozen=True)
    press(house.browser("operator"), "/console/clock/", "/console/", to="day")
    assert f"{present().now.astimezone(MOSCOW):%a %d %H}" == "Mon 09 10"
    assert Session.objects.exclude(finished_at=None).count() == 5 * 5


def test_an_opening_that_was_cut_off_goes_on(database, monkeypatch):
    monkeypatch.setattr(history, "DAYS_OF_HISTORY", 1)
    with monkeypatch.context() as cut:
        cut.setattr(history, "DEALING_HOURS", (9, None))
        with pytest.raises(TypeError):
            call_command("open_demo")
    trades = Trade.objects.count()
    call_command("open_demo")
    assert Market.objects.get().frozen_at is None
    assert Trade.objects.count() > trades > 0


def test_a_real_market_cannot_be_made_a_demo(database, settings):
    call_command("open_market")
    settings.DEMO = True
    with pytest.raises(CommandError, match="real market"):
        call_command("open_demo")
    commands = JournalEntry.objects.count()
    simulate()
    assert "Choose a role" not in words(Client().get("/sign-in/"))
    assert Client().post("/sign-in/demo/", {"login": "operator"}).status_code == 404
    assert House().browser("operator").post("/console/clock/").status_code == 404
    assert JournalEntry.objects.count() == commands


def test_the_clock_cannot_be_set_beyond_the_calendar(house):
    with pytest.raises(ValueError, match="less than 2199"):
        house.clock("9999-12-31 23:00")


def test_a_simulated_market_needs_the_setting_too(house):
    assert Client().post("/sign-in/demo/", {"login": "operator"}).status_code == 404
    with pytest.raises(CommandError, match="holds the demo"):
        call_command("open_market")
