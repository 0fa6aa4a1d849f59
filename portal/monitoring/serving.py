"""What only a web server, a worker and beat do. A management command or a scenario stays quiet."""

import logging
import sys
import threading
from typing import Any

from celery.signals import setup_logging

from clearing.commands.path.execute import answered, failed
from portal.monitoring.command_log import note_answers, note_fault

logger = logging.getLogger(__name__)


@setup_logging.connect  # and since someone listens, Celery leaves our handlers in place
def begin_serving(**signal: Any) -> None:
    answered.register(note_answers)
    failed.register(note_fault)
    # Python would print these past the log, in no form and with their secrets.
    logging.captureWarnings(True)
    if sys.excepthook is sys.__excepthook__:
        sys.excepthook = _log_uncaught
    if threading.excepthook is threading.__excepthook__:
        threading.excepthook = lambda raised: _log_uncaught(*raised[:3])


def _log_uncaught(*raised: Any) -> None:
    if raised[0] is not SystemExit:
        logger.critical("Nothing caught this error", exc_info=raised[1])
