"""Each bomb is refused by the name of its cap, in a process that the kernel lets grow by no more than 256 MB."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from portal.bank_files.statements import read_bank_file
from portal.management.files import content_of
from risk.price_files.market_files import read_market_file
from risk.price_files.tables.errors import FileError
from tests.hostile.bombs import BOMBS


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
def test_every_bomb_is_refused_in_little_memory():
    child = [sys.executable, "-m", "tests.hostile.bombs"]
    said = json.loads(subprocess.run(child, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE, check=True).stdout)
    assert said.pop("the cap itself") == "MemoryError: "
    assert {name: said[name] for name, (*_, cause) in BOMBS.items() if cause not in said[name]} == {}


def test_an_entity_reads_no_file(tmp_path):
    (secret := tmp_path / "secret").write_text("hush")
    xml = f'<!DOCTYPE ValCurs [<!ENTITY e SYSTEM "{secret.as_uri()}">]><ValCurs>&e;</ValCurs>'.encode()
    for read in (read_market_file, lambda content: read_bank_file(content, "file")):
        with pytest.raises(FileError, match="declares entities"):
            read(xml)


def test_a_command_reads_only_enough_of_a_file_to_refuse_it(tmp_path):
    with (path := tmp_path / "sparse.csv").open("wb") as file:
        file.truncate(2**36)
    with pytest.raises(FileError, match="larger than 20 MB"):
        read_market_file(content_of(path))
