"""What the sweeps share. With NOVATE_FUZZ=N they go everywhere, and draw N examples where they draw any."""

import logging
import os
import traceback
from contextlib import contextmanager

from django.db import connection, transaction

from clearing import reactions
from clearing.rules.roles import MEMBER_ROLES
from tests.walks import subjects

DEPTH = int(os.environ.get("NOVATE_FUZZ", 0))
MEMBER, HOUSE = "alfa.all", "chief"

LARGEST, SMALLEST = "9" * 18, "0." + "0" * 17 + "1"
FIGURES = [LARGEST, f"-{LARGEST}", f"{LARGEST}.{LARGEST}", SMALLEST, "0", "1000000000000", "NaN", "1e999999"]
INTEGERS = [0, -1, 2**15, 10**9, 2**31, 2**63 - 1, 2**63, 10**400]
DATES = ["0001-01-01", "1990-01-01", "2199-12-31", "9999-12-31"]
MOMENTS = ["0001-01-01T00:00:00+03:00", "1990-01-02T00:00:00Z", "2198-12-31T23:59:59Z", "9999-12-31T23:59:59-12:00"]
TIMES = ["00:00", "23:59:59.999999", "10:00+14:00"]
TEXTS = ["", "a\0b", "{0} %s {x", "ß" * 32, "²", "Z" * 5000]


def walks(kind, usually):
    """All of them in a deep run."""
    found = subjects(kind)
    return found if DEPTH else {name: found[name] for name in usually}


def stage(house, walk):
    """The subject's market, with a login of ALFA's and one of the house's that have every role."""
    house.do("add_login", username=MEMBER, member="ALFA", roles=sorted(MEMBER_ROLES))
    house.do("add_login", username="gama.all", member="GAMA", roles=sorted(MEMBER_ROLES))  # some subjects expect it
    house.do("add_login", username=HOUSE, roles=["operations", "risk"])
    return walk.make(house)


class Faults(logging.Handler):
    """Every door logs what it did not expect. One example is kept for each place in the code."""

    def __init__(self):
        super().__init__(logging.ERROR)
        self.found, self.tried, self.passed, self._sent = {}, 0, 0, None

    def emit(self, record):
        if record.exc_info and not record.name.startswith("django.security"):
            error = record.exc_info[1]
            frames = [
                each for each in traceback.extract_tb(error.__traceback__) if "site-packages" not in each.filename
            ]
            places = [f"{os.path.relpath(each.filename)}:{each.lineno}" for each in frames[-3:]]
            self.found.setdefault(f"{type(error).__name__} at {' > '.join(places)}", f"{error!s:.150}: {self._sent}")

    @contextmanager
    def trying(self, *sent):
        """What it does is undone, so that each try finds the market as it was staged. It sends no message."""
        self.tried, self._sent = self.tried + 1, " ".join(f"{each!a:.300}" for each in sent)
        attempt = transaction.atomic()
        attempt._from_testcase = True  # or a command's own transaction would refuse to be inside it
        with reactions.offline(), attempt:
            yield
            if not connection.needs_rollback:
                try:
                    connection.check_constraints()
                except Exception:
                    logging.getLogger(__name__).exception("It could not have been committed")
            transaction.set_rollback(True)

    def note(self, status):
        self.passed += status < 400
        if status >= 500 and not self.found:
            self.found[f"status {status}"] = self._sent

    def report(self):
        return "\n".join(f"FAULT {place}\n    {example}" for place, example in self.found.items())
