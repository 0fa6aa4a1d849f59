import sys

import pytest

from portal.launcher.locks import could_lock
from portal.launcher.messages import LaunchError
from portal.launcher.supervisor import Child, Supervisor, running_children

# Holds a lock for as long as it, or the copy that it forks, lives.
FAMILY = """
import fcntl, os, sys, time
lock = open(sys.argv[1], "a")
fcntl.flock(lock, fcntl.LOCK_EX)
if sys.argv[2:] == ["fork"]:
    os.fork()
time.sleep(300)
"""


def test_a_child_that_is_killed_is_always_started_again(tmp_path, capfd):
    child = Child("the sleeper", [sys.executable, "-c", FAMILY, str(tmp_path / "lock")])
    with running_children([child]):
        supervisor = Supervisor([child])
        for _ in range(5):  # more often than one may fail by itself
            child.process.kill()
            child.process.wait()

            supervisor.restart_the_dead()

            assert child.is_running()
    assert not child.is_running()
    assert "the sleeper has stopped; starting it again" in capfd.readouterr().err


def test_a_child_that_keeps_dying_stops_everything(tmp_path, eventually):
    healthy = Child("the sleeper", [sys.executable, "-c", FAMILY, str(tmp_path / "lock")])
    broken = Child("the broken one", [sys.executable, "-c", "raise SystemExit(3)"])
    supervisor = Supervisor([healthy, broken])

    with pytest.raises(LaunchError, match="the broken one keeps"), running_children([healthy, broken]):
        eventually(supervisor.restart_the_dead)

    assert not healthy.is_running()


def test_stopping_takes_grandchildren_too(tmp_path, eventually):
    lock = tmp_path / "lock"
    with running_children([Child("the family", [sys.executable, "-c", FAMILY, str(lock), "fork"])]):
        eventually(lambda: not could_lock(lock))

    eventually(lambda: could_lock(lock))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux signals a child when its parent dies")
def test_children_die_with_a_killed_launcher(tmp_path, python, eventually):
    lock = tmp_path / "lock"
    launch = "import sys; from portal.launcher.processes import *; run_in_background(sys.argv[1:])"
    launcher = python("-c", launch, sys.executable, "-c", FAMILY, str(lock))
    eventually(lambda: not could_lock(lock))

    launcher.kill()

    eventually(lambda: could_lock(lock))
