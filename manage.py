#!/usr/bin/env python3
"""Django's management commands, with the servers that each needs, as `./run` offers them."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

if __name__ == "__main__":
    # The tests are pytest's, so Django's own `test` would find none.
    arguments = sys.argv[1:] if sys.argv[1:2] == ["test"] else ["manage", *sys.argv[1:]]
    if not all(map(find_spec, ["django", "pgtrigger", "platformdirs", "psycopg2", "redis"])):
        # This Python lacks the project's packages; ./run has one with them.
        run = str(Path(__file__).resolve().with_name("run"))
        os.execv(run, [run, *arguments])

    from portal.launcher.main import main

    sys.exit(main(arguments))
