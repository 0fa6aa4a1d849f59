from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection

from clearing.models import Member
from portal.scenarios.playing import play
from portal.scenarios.reading import Unreadable, read_scenario
from tests.path.audits import assert_right_and_replayable

FOLDER = Path(__file__).parents[1] / "scenarios"
FIRST_TRADE = (FOLDER / "first-trade.yaml").read_text()
HEAD = "title: A story\nstart: 2026-03-02 10:00\nsteps:\n"


@pytest.mark.parametrize("path", sorted(FOLDER.rglob("*.yaml")), ids=lambda path: path.stem)
def test_scenario_passes_and_can_be_replayed(database, path):
    assert play(read_scenario(path.read_bytes())) == []
    assert_right_and_replayable()


def run_command(tmp_path, capsys, *texts):
    paths = [tmp_path / f"{index}.yaml" for index in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    try:
        call_command("scenario", *paths)
    except SystemExit as stop:
        return stop.code, capsys.readouterr()
    return 0, capsys.readouterr()


def line_of(text):
    return FIRST_TRADE[: FIRST_TRADE.index(text)].count("\n") + 1


def test_a_figure_wrong_by_a_kopeck_fails_with_its_line(database, tmp_path, capsys):
    code, output = run_command(tmp_path, capsys, FIRST_TRADE.replace("1192279.85", "1192279.86", 1))
    assert code == 1
    assert f":{line_of('1192279.85')}: planned_limit of A1: expected 1192279.86, got 1192279.85" in output.out


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("refused: price_band", "refused: limit"),
        ("    refused: same_member\n", ""),
        ("    at: A1", "    at: B1"),
        ("fills: [[100, 80.10]]", "fills: [[100, 80.11]]"),
        ("collateral: {RUB: 1000.00, USD: 150000.00}", "collateral: {RUB: 1000.00}"),
        ("status: expired", "status: open"),
    ],
)
def test_any_wrong_expectation_fails_once(database, right, wrong):
    assert len(play(read_scenario(FIRST_TRADE.replace(right, wrong, 1).encode()))) == 1


def test_each_file_has_its_own_database_and_real_data_is_untouched(house, tmp_path, capsys):
    before = connection.settings_dict["NAME"], list(Member.objects.all())
    code, output = run_command(tmp_path, capsys, FIRST_TRADE, FIRST_TRADE)
    assert (code, output.out.count("passed")) == (0, 2)
    assert (connection.settings_dict["NAME"], list(Member.objects.all())) == before


def test_an_unreadable_file_exits_2_and_the_others_still_play(database, tmp_path, capsys):
    code, output = run_command(tmp_path, capsys, HEAD + "  - depost: {}", FIRST_TRADE)
    assert code == 2
    assert "0.yaml:4: there is no step `depost`; did you mean `deposit`?" in output.err
    assert "passed" in output.out


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("  - add_asset: {code: USD, kind: currency, colour: green}", "colour: no such field"),
        ("  - add_asset: {code: USD, code: EUR, kind: currency}", "`code` is given twice"),
        ("  - deposit: {account: A1, asset: RUB, amount: many}", "amount: this is not a figure"),
        ("  - expect: {account: A1, limt: 5}", "limt: no such field"),
        ("  - expect: {ref: ghost, status: open}", "no earlier step has the ref 'ghost'"),
        ("  - clock: noon", "clock: 'noon' is not a time such as"),
        ("  - clock: 9999-12-31 10:00", "not in the years 1990 to 2199"),
        ("  - {clock: 2026-03-03, by: A Dealer}", "by: this does not have the form"),
        ("  - session: lunch", "session: give one of"),
        ("  - {clock: 2026-03-03, session: netting}", "one command"),
        ("  - add_asset: {code: USD", "not YAML"),
        ("  - &loop [*loop]", "nested without end"),
        ("  - deposit: &loop {amount: *loop}", "nested without end"),
        ("", "needs `steps`"),
    ],
)
def test_a_bad_file_names_its_cause(steps, cause):
    with pytest.raises(Unreadable, match=cause):
        read_scenario((HEAD + steps).encode())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1251"])
def test_a_file_saved_on_windows_reads_the_same(encoding):
    text = FIRST_TRADE.replace("Two offers", "Две заявки")
    assert read_scenario(text.replace("\n", "\r\n").encode(encoding)) == read_scenario(text.encode())


def test_the_manuals_example_passes(database):
    manual = (FOLDER.parents[1] / "docs" / "scenarios.md").read_text()
    assert play(read_scenario(manual.split("```yaml\n")[1].split("```")[0].encode())) == []
