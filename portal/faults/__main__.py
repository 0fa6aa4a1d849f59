"""The run's own process. `fault_run` gives it a throw-away home, which Django must have from the start."""

import sys

import django

from portal.faults.home import is_in_its_own_home
from portal.launcher.signals import StopRequested, raise_on_stop_signals

if __name__ == "__main__":
    if not is_in_its_own_home():
        sys.exit("novate: use the command fault_run, which makes a home for this")
    raise_on_stop_signals()
    try:
        django.setup()
        from portal.faults.run import main

        sys.exit(main(kills=int(sys.argv[1]), seed=int(sys.argv[2])))
    except StopRequested as stop:
        sys.exit(128 + stop.number)
