"""Our names against the interface's, and the manual against both.

The interface's list may not be committed: NOVATE_PRICE_SAMPLES names the folder of bridge_fields.csv.
"""

import csv
import os
import re
from collections import defaultdict
from pathlib import Path

import pytest

from portal.bridge.interface import TABLES, TRANSACTIONS
from tests.bridge.market import busy_day
from tests.bridge.terminal import Poller

DATA = Path(os.environ.get("NOVATE_PRICE_SAMPLES", ""))
MANUAL = Path(__file__).parents[2] / "docs" / "bridge.md"
# OPS names them, and the list does not.
ONLY_IN_OPS = {("POSITIONS", "MARGINCALL"), ("SECURITIES", "FULLCOVEREDFLAG"), ("CCP_REPO_NEGDEAL", "ACCEPTEDQUOTENO")}


@pytest.mark.skipif(not DATA.name, reason="NOVATE_PRICE_SAMPLES is not set")
def test_names_and_keys_are_the_interfaces():
    inputs, outputs, keys = defaultdict(set), defaultdict(set), defaultdict(set)
    with (DATA / "bridge_fields.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            (inputs if row["direction"] == "input" else outputs)[row["object"]].add(row["field"].rstrip("+"))
            keys[row["object"]].update([row["field"]] * bool(row["key"]))
    for name, field in ONLY_IN_OPS:
        (outputs if name in TABLES else inputs)[name].add(field)
    assert (TABLES.keys(), TRANSACTIONS.keys()) == (outputs.keys(), inputs.keys() - outputs.keys())
    for name, table in TABLES.items():
        assert (set(table.fields) - outputs[name], set(table.keys)) == (set(), keys[name]), name
    for name, fields in ({name: each.parameters for name, each in TABLES.items()} | TRANSACTIONS).items():
        assert {*fields.model_fields, *fields.unhonoured} == inputs[name], name


def test_the_manual_lists_the_fields():
    lines = [line.split("|")[1:-1] for line in MANUAL.read_text().splitlines() if line.startswith("| `")]
    listed = {
        cells[0].strip(" `"): [re.findall(r"[A-Z][A-Z0-9_]+\*?", cell.replace("\\", "")) for cell in cells[1:]]
        for cells in lines
    }
    for name, table in TABLES.items():
        assert listed[name] == [list(table.parameters.model_fields), table.columns.split()], name
    for name, each in TRANSACTIONS.items():
        assert listed[name] == [list(each.model_fields), list(each.unhonoured)], name


def test_every_field_that_is_listed_is_filled(market):
    firms, filled = [Poller("alfa.robot"), Poller("beta.robot")], defaultdict(set)
    next(filter(None, busy_day(market)))
    for firm in firms:
        for name in TABLES:
            filled[name].update(*firm.fresh(name).rows.values())
    for one, many in (("ONEORDER", "ORDERS"), ("ONENEGDEAL", "NEGDEALS")):
        for firm in firms:
            for (number,), row in firm.fresh(many).rows.items():
                assert list(firm.fresh(one, **{TABLES[one].keys[0]: number}).rows.values()) == [row]
                filled[one].update(row)
    assert {name: missing for name, table in TABLES.items() if (missing := set(table.fields) - filled[name])} == {}
