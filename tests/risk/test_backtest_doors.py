"""Asking for a backtest, its worker, its pages, its PDF and its API."""

from datetime import timedelta
from io import BytesIO

import pytest
from django.db.models.functions import Now
from pydantic import ValidationError
from pypdf import PdfReader

from clearing import reactions
from risk.models import Backtest, BacktestResult, BacktestWork
from risk.tasks import backtests as tasks
from tests.api.program import Program, error_of
from tests.house import command
from tests.risk.backtesting import store_prices, tried, unprinted  # noqa: F401
from tests.web.reading import content, csv_rows, rows, words

PERIOD = {"date_from": "2026-02-02", "date_to": "2026-03-02"}
FORM = PERIOD | {"positions": "today"}


@pytest.fixture
def house(house):
    """The rate is 9 on each of three days, and the moves are 0, 0 and −25."""
    store_prices(house, "USD", [80, 80, 80, 80, 60])
    with reactions.offline():
        yield house


@pytest.fixture
def sent(monkeypatch):
    numbers = []
    monkeypatch.setattr(tasks.run_backtest, "apply_async", lambda arguments, **options: numbers.extend(arguments))
    return numbers


def ask(house, **terms):
    return house.do("request_backtest", **PERIOD | terms)["backtest"]


def status(number):
    return BacktestWork.objects.get(pk=number).status


def let_time_pass():
    BacktestWork.objects.update(left_until=Now() - timedelta(seconds=1))


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({"date_from": "2026-03-03"}, "ends before it begins"),
        ({"assets": ["XYZ"]}, "no asset XYZ"),
        ({"assets": ["USD", "RUB"]}, "RUB has no market price"),
        ({"kind": "share"}, "None of these assets has a price"),
        ({"date_from": "2026-02-20"}, "None of these assets has a price from 2026-02-20"),
        ({"accounts": ["A1", "Z9"]}, "no Z9"),
        ({"parameters": {"s1_min": "6"}}, "others of USD. The least rates must be in order"),
        ({"parameters": {"rh1": "6"}}, "rh1 ≤ rh2"),
    ],
)
def test_what_cannot_be_tried_is_refused(house, terms, said):
    assert said in " ".join(house.ask("request_backtest", **PERIOD | terms).refusal.explain(str))
    assert not Backtest.objects.exists()


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"shift": "1"}, "cannot try shift"),
        ({"q": "0"}, "q: give more than 0"),
        ({"q": "NaN"}, "q: "),
        ({"n": "x"}, "n: "),
    ],
)
def test_a_bad_parameter_is_malformed(given, said):
    with pytest.raises(ValidationError, match=said):
        command("request_backtest", **PERIOD, parameters=given)


def test_only_the_risk_staff_ask(house):
    for login in ("operator", "alfa.administrator"):
        assert house.ask("request_backtest", login, **PERIOD).refusal.code == "not_admitted"
    assert house.browser("operator").get("/backtests/new/").status_code == 403


@pytest.mark.usefixtures("unprinted")
def test_the_tick_wakes_one_at_a_time_and_each_is_done_once(house, sent):
    first, second = ask(house), ask(house)
    for _ in range(2):
        tasks.wake_backtests()
    let_time_pass()  # the message is lost
    reactions.ticked()
    assert sent == [first, first]
    tasks.run_backtest(first)
    result = BacktestResult.objects.get()
    tasks.run_backtest(first)
    tasks.wake_backtests()
    assert (status(first), BacktestResult.objects.get(), sent[2:]) == ("done", result, [second])


def test_a_lost_workers_backtest_is_begun_again_but_not_for_ever(house, sent, monkeypatch):
    def die(backtest):
        raise SystemExit

    monkeypatch.setattr(tasks, "worked_out", die)
    number = ask(house)
    for _ in range(tasks.MOST_ATTEMPTS):
        tasks.wake_backtests()
        with pytest.raises(SystemExit):
            tasks.run_backtest(number)
        assert (status(number), BacktestResult.objects.count()) == ("running", 1)
        assert Program("risk").rows("backtests/verdicts/") == []
        let_time_pass()
    tasks.wake_backtests()
    assert "Its worker stopped each time" in words(house.browser("risk").get(f"/backtests/{number}/"))


def test_a_fault_is_shown_and_leaves_no_results(house, monkeypatch):
    monkeypatch.setattr(tasks, "position_changes", lambda *terms: 1 / 0)
    number = tried(house)
    assert "This backtest failed. ZeroDivisionError" in words(house.browser("risk").get(f"/backtests/{number}/"))
    assert not BacktestResult.objects.exists()


def test_the_figures_survive_a_pdf_that_cannot_be_made(house, monkeypatch):
    monkeypatch.setattr(tasks, "worked_out", lambda backtest: 1 / 0)
    number = tried(house)
    page = house.browser("risk").get(f"/backtests/{number}/")
    assert ("Its PDF could not be made" in words(page), len(rows(page, "assets"))) == (True, 2)
    assert error_of(Program("risk").get(f"backtests/{number}/pdf/"))[1] == "not_ready"


def test_a_backtest_is_cancelled_while_it_waits_or_runs(house, monkeypatch):
    browser, waiting, running = house.browser("risk"), ask(house), ask(house)
    assert "was cancelled" in words(browser.post(f"/backtests/{waiting}/cancel/", follow=True))
    monkeypatch.setattr(tasks, "worked_out", lambda backtest: house.do("cancel_backtest", backtest=backtest.number))
    for number in (waiting, running):
        tasks.run_backtest(number)
    assert (status(waiting), status(running), BacktestResult.objects.count()) == ("cancelled", "cancelled", 0)


def test_the_form_the_page_and_both_pdfs_agree(house):
    browser = house.browser("risk")
    asked = browser.post("/backtests/new/", FORM | {"name": "<b>Crash</b>", "assets": "usd", "q": "8,5"})
    backtest = Backtest.objects.get()
    assert (backtest.assets, backtest.parameters) == (["USD"], {"q": "8.5"})
    assert "Waiting" in words(browser.get(asked.url))
    tasks.run_backtest(backtest.number)
    assert browser.get(asked.url, headers={"HX-Request": "true", "HX-Trigger": "awaiting"})["HX-Refresh"] == "true"

    page = browser.get(asked.url)
    # Kupiec's statistic for 1 in 3 is 6.80. The proposed rate is 8.5 × 3.
    falls = ["USD", "Falls", "Current", "3", "1", "66.66", "0.0091", "9.00", "0.00", "Not enough"]
    assert rows(page, "assets")[0] == falls
    assert rows(page, "assets")[1][2:8] == ["Proposed", "3", "0", "100.00", "0.8623", "25.50"]
    assert rows(page, "breaches") == [["2026-02-04", "USD", "Current", "9.00", "−25.00", "16.00"]]
    assert rows(page, "losses") == [["2026-02-04", "B1", "Current", "1,440,000.00", "−4,000,000.00", "2,560,000.00"]]
    assert ("<b>Crash" not in page.text, page.text.count('class="point point-1"')) == (True, 2)  # and its key
    assert len(rows(browser.get(asked.url, {"assets-grade": "short"}), "assets")) == 1
    assert len(rows(browser.get(asked.url, {"accounts-q": "beta", "accounts-sort": "-code"}), "accounts")) == 2
    assert csv_rows(browser.get(asked.url, {"export": "assets.csv"}))[0]["Verdict"] == "Not enough"
    days = browser.get(f"/backtests/results/{BacktestResult.objects.get(code='USD').pk}/", {"export": "days.csv"})
    assert len(csv_rows(days)) == 6
    assert 'value="8.5"' in browser.get("/backtests/new/", {"like": backtest.number}).text
    assert rows(browser.get("/backtests/", {"backtests-q": "usd"}), "backtests")[0][-2:] == ["q 8.5", "Done"]

    def printed(language):
        pages = PdfReader(BytesIO(content(browser.get(f"{asked.url}pdf/", {"language": language})))).pages
        return " ".join(" ".join(each.extract_text() for each in pages).split())

    assert all(each in printed("en") for each in (" ".join(falls[1:]), "<b>Crash</b>", "Two-day move", "Method"))
    assert all(each in printed("ru") for each in ("Падение Текущие 3 1 66,66 0,0091", "Методика"))
    assert browser.get(f"{asked.url}pdf/", {"language": "fr"}).status_code == 404


def test_the_form_says_what_is_wrong_and_keeps_what_was_typed(house):
    browser = house.browser("risk")
    page = browser.post("/backtests/new/", FORM | {"a_up": "2", "n": "1.5", "name": "Kept"})
    assert all(each in words(page) for each in ("Give 1 or less.", "is not a whole number"))
    assert 'value="Kept"' in page.text
    assert "There is no asset XYZ" in words(browser.post("/backtests/new/", FORM | {"assets": "USD; xyz"}))
    assert not Backtest.objects.exists()


@pytest.mark.usefixtures("unprinted")
def test_the_api_gives_the_house_everything_and_a_member_nothing(house):
    risk, member = Program("risk"), Program("beta.viewer")
    number = risk.do("backtests/", FORM | {"parameters": {"is_ewma": "false"}})["backtest"]
    assert risk.read(f"backtests/{number}/")["status"] == "waiting"
    tasks.run_waiting_backtests()
    [found] = risk.rows("backtests/verdicts/", backtest=number, code="USD", side="down", basis="proposed")
    assert (found["breaches"], found["mean_rate"], found["grade"]) == (1, "3.00", "short")
    [loss] = risk.rows("backtests/breaches/", is_account="true", basis="current", date_from="2026-02-04")
    assert (loss["code"], loss["excess"]) == ("B1", "2560000.00")
    assert len(risk.read(f"backtests/results/{loss['result']}/")["days"]["proposed"]) == 3
    for address in (f"backtests/{number}/", f"backtests/{number}/pdf/", f"backtests/results/{loss['result']}/"):
        assert error_of(member.get(address)) == (404, "not_found")
