"""How far a register can be read without leaving a hole.

Numbers are drawn in order, but not committed in order: 8 may appear after 9, when a cursor is already past it.
"""

import time

from django.db import connection
from django.db.models import Max, Model
from django.utils.translation import gettext as _

from portal.api.errors import DoorCode, TurnedAway

PATIENCE_SECONDS = 10.0
PAUSE_SECONDS = 0.005

# Every command takes the market's lock (`sql.SHARE_MARKET`) before it draws a number, and holds it to its end.
_RUNNING_COMMANDS = """
    SELECT virtualtransaction FROM pg_locks
    WHERE locktype = 'advisory' AND (classid, objid, objsubid) = (1, 0, 2) AND granted
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


def horizon(register: type[Model]) -> int:
    """A number at or below which no row is still to come. Read the rows afterwards, in a new transaction.

    It waits for the commands that are running now. Taking the market's lock would do too, but would let any
    reader hold up trading.
    """
    highest: int = register._default_manager.aggregate(highest=Max("pk", default=0))["highest"]
    deadline = time.monotonic() + PATIENCE_SECONDS
    running = _running_commands()
    while running:
        if time.monotonic() > deadline:
            raise TurnedAway(DoorCode.UNAVAILABLE, _("A long command is still writing."), _("Ask again shortly."))
        time.sleep(PAUSE_SECONDS)
        running &= _running_commands()
    return highest


def _running_commands() -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(_RUNNING_COMMANDS)
        return {transaction for (transaction,) in cursor.fetchall()}
