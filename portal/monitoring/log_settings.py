"""Which lines are logged, and in what form. The settings and the launcher read this, so it needs no Django."""

import logging
import os
from typing import Any

from portal.environment import BadSetting

ACTIVITY = "novate"  # the logger above those of commands and requests


def is_json() -> bool:
    return os.environ.get("NOVATE_LOG_FORMAT") == "json"


def logging_settings() -> dict[str, Any]:
    form = _chosen("NOVATE_LOG_FORMAT", ("plain", "json"), "plain")
    level = _chosen("NOVATE_LOG_LEVEL", ("info", "warning"), "info" if is_json() else "warning")
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"lines": {"()": f"portal.monitoring.lines.{form.title()}Lines"}},
        "handlers": {"stderr": {"class": "portal.monitoring.lines.WholeLines", "formatter": "lines"}},
        "filters": {"faults": {"()": "django.utils.log.CallbackFilter", "callback": _is_a_fault}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            ACTIVITY: {"level": level.upper()},
            "axes": {"level": "ERROR"},
            "django": {"handlers": []},
            "django.request": {"level": "ERROR", "filters": ["faults"]},
            # This takes away uvicorn's own handlers, and its log of requests, which has their query strings.
            "uvicorn": {"level": "WARNING", "propagate": True},
        },
    }


def _is_a_fault(record: logging.LogRecord) -> bool:
    """A 503 with no error behind it is a probe's answer, which is asked for again and again while the market starts."""
    return bool(record.exc_info) or getattr(record, "status_code", None) != 503


def _chosen(variable: str, choices: tuple[str, ...], default: str) -> str:
    if (chosen := os.environ.get(variable) or default) not in choices:
        raise BadSetting(f"{variable} must be {' or '.join(choices)}.")
    return chosen
