import re
from pathlib import Path

TESTS = Path(__file__).parents[1]


def test_every_test_that_it_names_is_there():
    named = re.findall(r"`(\w+/test_\w+\.py)(?:::(\w+))?`", (TESTS.parent / "docs/security.md").read_text("utf-8"))
    assert named
    assert [(file, name) for file, name in named if f"def {name or 'test_'}" not in (TESTS / file).read_text()] == []
