import re
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]


@pytest.mark.parametrize("page", ["security.md", "reliability.md"])
def test_every_test_that_a_page_names_is_there(page):
    named = re.findall(r"`(\w+/test_\w+\.py)(?:::(\w+))?`", (TESTS.parent / "docs" / page).read_text("utf-8"))
    assert named
    assert [(file, name) for file, name in named if f"def {name or 'test_'}" not in (TESTS / file).read_text()] == []
