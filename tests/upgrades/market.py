"""Makes the small market that a release stores: some days of the simulator, and then people with secrets."""

from base64 import b32encode
from datetime import UTC, datetime, time, timedelta
from unittest.mock import patch

from django.test import Client

from clearing import reactions
from clearing.models import Login, SettlementAccount
from clearing.queries.market import present
from clearing.rules.calendars import MOSCOW
from portal.models import ApiToken, SecondFactor
from portal.simulation.days import Run
from reports.models import Report
from reports.tasks.rendering import render_report
from reports.tasks.seals import seal_journal
from tests.api.program import ROOT
from tests.house import SPOT, USD, House
from tests.upgrades.releases import PASSWORD

SEED, DAYS, STEPS_A_DAY = 1, 2, 120
DEALER, OPERATOR = "kept.dealer", "kept.operator"
OFFER = {"trade_account": "KEPT-1T", "instrument": "CHF_TOM", "side": "buy", "lots": 2, "price": "80.10"}
LISTS = ("trades", "offers", "obligations", "postings", "reports", "journal/seals")


def make():
    """Returns what its users would have noted down."""
    run, house = Run(SEED, STEPS_A_DAY), House()
    with reactions.offline():
        run.open()
        for _ in range(DAYS):
            run.live()
            seal_journal()
        day = present().today + timedelta(1)
        while not present().published.is_settlement_day(day):
            day += timedelta(1)
        run.stepper.move_clock(datetime.combine(day, time(12), MOSCOW))
        _admit_newcomers(house)
        seal_journal()
        _issue_reports(house, day)
        people = {name: _give_secrets(name) for name in (DEALER, OPERATOR)}
        keys = [
            _sent(people[DEALER]["token"], key, OFFER | terms, status)
            for key, terms, status in (("taken", {"reference": "Заявка"}, 200), ("refused", {"lots": 9000}, 422))
        ]
    addresses = [f"{each}/?order=descending&limit=15" for each in LISTS]
    addresses += [f"accounts/{code}/limit/" for code in SettlementAccount.objects.values_list("code", flat=True)]
    answers = {each: call(people[OPERATOR]["token"], each) for each in addresses}
    assert {each.status_code for each in answers.values()} == {200}
    return {"people": people, "keys": keys, "answers": {address: each.json() for address, each in answers.items()}}


def call(token, address, body=None, key=None):
    client = Client(headers={"Authorization": f"Bearer {token}"})
    if body is None:
        return client.get(ROOT + address)
    return client.post(ROOT + address, body, "application/json", headers={"Idempotency-Key": key})


def _admit_newcomers(house):
    """With an instrument of their own, so that they can trade whatever became of the simulator's."""
    if present().market.suspension:
        house.do("resume_market")
    house.do("add_asset", code="CHF", kind="currency")
    house.do("publish_risk", **USD | {"asset": "CHF"})
    house.do("add_instrument", code="CHF_TOM", base="CHF", near="T+1", **SPOT)
    for member in ("KEPT", "PEER"):
        house.do("add_member", code=member, category="B", name=f"Банк {member}")
        house.open_account(f"{member}-1", member=member)
        house.do("deposit", account=f"{member}-1", asset="RUB", amount=1_000_000)
    house.do("add_login", username=DEALER, member="KEPT", roles=["dealer"])
    house.do("add_login", username=OPERATOR, roles=["operations"])


def _issue_reports(house, day):
    render_report(Report.objects.filter(member="ALFA").exclude(session=None).order_by("number").first().number)
    render_report(house.do("request_report", member="KEPT", kind="NVT07", date_from=day, date_to=day)["report"])
    assert Report.objects.exclude(issued_at=None).count() == 2


def _give_secrets(name):
    """They say what they are, so that no one takes the stored files for a leak."""
    login = Login.objects.get(username=name)
    login.set_password(PASSWORD)
    login.save()
    with patch("secrets.token_bytes", bytes):  # all noughts
        factor = SecondFactor.objects.create(login=login, sealed_key=SecondFactor.new_sealed_key())
    with patch("secrets.token_urlsafe", return_value=f"not-a-secret-of-{name}"):
        _token, secret = ApiToken.issue(login, "stored", expires_at=datetime(2199, 1, 1, tzinfo=UTC))
    return {"token": secret, "authenticator": b32encode(factor.key).decode()}


def _sent(token, key, body, status):
    response = call(token, "offers/", body, key)
    assert response.status_code == status, response.json()
    return {"key": key, "body": body, "status": status, "answer": response.json()}
