"""Each release's backup opens, whole, in this version. The tests share one market, and may run in any order."""

import hashlib
import tarfile
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.conf import settings
from django.db import connection
from django.test import Client, override_settings

from clearing import reactions
from clearing.models import JournalEntry, Order
from clearing.queries.market import present
from portal.proofs.elsewhere import in_another_home
from portal.proofs.manifest import DUMP
from portal.proofs.programs import run_client
from portal.proofs.restoring import PG_RESTORE
from portal.scratch import scratch_database
from reports.models import JournalSeal, ReportFile
from reports.tasks.seals import seal_journal
from tests.house import House
from tests.proofs.running import run
from tests.signing_in.people import code_of, is_in, knock
from tests.upgrades import tables
from tests.upgrades.market import DEALER, OPERATOR, call
from tests.upgrades.releases import BACKUP, MARKET, PASSWORD, RELEASES, SECRET_KEY, SIGNING_KEY, STORED, advice, read

# Each `table.column` whose values a migration changes or moves, with the test that follows them there.
MIGRATED: dict[str, str] = {}


@pytest.fixture(scope="module", params=RELEASES)
def restored(request, django_db_blocker, tmp_path_factory):
    release, home = request.param, tmp_path_factory.mktemp("restored")
    with tarfile.open(STORED / release / BACKUP) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (home / member.name).parent.mkdir(parents=True, exist_ok=True)
            (home / member.name).write_bytes(archive.extractfile(member).read())
    with django_db_blocker.unblock(), in_another_home(home, SIGNING_KEY):
        with scratch_database():
            fresh = tables.schema()
        with scratch_database(has_tables=False) as name, _apart(name), reactions.offline():
            # Loaded first, to be read before it is migrated. `restore` takes it up from here.
            run_client(*PG_RESTORE, str(home / "backup" / DUMP))
            kept = {
                table: [each for each in names if f"{table}.{each}" not in MIGRATED]
                for table, names in tables.columns().items()
            }
            before = {table: tables.rows(table, names) for table, names in kept.items()}
            try:
                printed = run("restore", home / "backup")
            finally:
                _check_schema(release, fresh)
            after = {table: tables.rows(table, names) for table, names in kept.items() if names}
            yield SimpleNamespace(release=release, printed=printed, before=before, after=after, **read(release, MARKET))


def _apart(name):
    layer = settings.CHANNEL_LAYERS["default"]
    layers = {"default": layer | {"CONFIG": layer["CONFIG"] | {"prefix": f"novate.{name}"}}}
    return override_settings(SECRET_KEY=SECRET_KEY, REDIS_PREFIX=f"novate.{name}", CHANNEL_LAYERS=layers)


def _check_schema(release, fresh):
    """It differs when a migration that the release had applied was rewritten."""
    migrated = tables.schema()
    found = [*(f"it lacks {each}" for each in fresh - migrated), *(f"it has {each}" for each in migrated - fresh)]
    if found:
        said = f"Migrating the database of {release} does not give a new database's schema."
        pytest.fail("\n".join([said, advice(release), *sorted(found)]), pytrace=False)


def as_it_was(now, then):
    """Without the fields that have been added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: as_it_was(value, then[name]) for name, value in now.items() if name in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_it_was, now, then))
    return now


def test_it_verifies_with_its_seals_and_files_and_replays(restored):
    assert "is not the one" not in restored.printed
    assert f"The books are right: {restored.before['clearing_journalentry'].total()} commands" in restored.printed
    assert JournalSeal.objects.last().sha256 in restored.printed
    assert "registers again" in run("verify", "--replay")


def test_it_keeps_every_row(restored):
    assert restored.before["clearing_trade"]
    assert [table for table, rows in restored.after.items() if restored.before[table] - rows] == []


def test_the_api_gives_the_same_figures_to_its_token(restored):
    for address, then in restored.answers.items():
        now = call(restored.people[OPERATOR]["token"], address).json()
        assert as_it_was(now, then) == then, f"{address}. {advice(restored.release)}"


def test_it_serves_its_reports(restored):
    files = ReportFile.objects.all()
    assert len(files) == restored.before["reports_reportfile"].total() > 0
    for file in files:
        served = call(restored.people[OPERATOR]["token"], f"reports/{file.report_id}/{file.format}/")
        assert hashlib.sha256(served.getvalue()).hexdigest() == file.sha256


def test_its_people_sign_in_with_their_password_and_phone_and_read_their_reports(restored):
    for name, secrets in restored.people.items():
        browser = Client()
        second_step = knock(browser, name, PASSWORD).url
        assert not is_in(browser)
        browser.post(second_step, {"code": code_of(secrets["authenticator"])})
        assert is_in(browser), name
    for number in set(ReportFile.objects.values_list("report", flat=True)):
        assert House().browser(OPERATOR).get(f"/statements/{number}/").status_code == 200


def test_an_old_key_gets_its_old_answer(restored):
    before = JournalEntry.objects.count()
    for sent in restored.keys:
        again = call(restored.people[DEALER]["token"], "offers/", sent["body"], sent["key"])
        assert (again.status_code, again["Idempotent-Replayed"]) == (sent["status"], "true")
        assert as_it_was(again.json(), sent["answer"]) == sent["answer"]
    assert JournalEntry.objects.count() == before


@pytest.fixture
def its_own_copy(restored):
    """A worker that steals tests runs later ones first, so none may move the shared market on."""
    connection.close()
    with scratch_database(connection.settings_dict["NAME"]):
        yield


def test_it_goes_on_trading_clearing_and_sealing(restored, its_own_copy):
    house, [taken, *_] = House(), restored.keys
    last, sealed = Order.objects.latest("number").number, JournalSeal.objects.last().date
    answer = house.do("offer", **taken["body"] | {"trade_account": "PEER-1T", "side": "sell"})
    assert (answer["offer"] > last, Order.objects.get(number=taken["answer"]["offer"]).status) == (True, "traded")
    house.run("preliminary")
    today = present().today
    house.do("set_clock", to=present().now + timedelta(1), frozen=True)
    seal_journal()
    assert today > sealed
    assert f"sealed up to {today}" in run("verify")
