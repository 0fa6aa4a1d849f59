"""The run's throw-away home. Nothing that the user's environment names is ever opened or killed."""

import os
import tempfile

from portal import environment

PREFIX = "novate-faults-"
# Any of these could lead the run to the user's market, storage or mail server.
_SETTINGS = ("NOVATE_", "DATABASE_URL", "REDIS_URL", "PG", "CELERY_")


def move_to_a_new_home() -> None:
    for name in _settings():
        del os.environ[name]
    # So could settings of the user's own, which `--settings` puts in the environment.
    os.environ.update(NOVATE_HOME=tempfile.mkdtemp(prefix=PREFIX), DJANGO_SETTINGS_MODULE="portal.settings")


def is_in_its_own_home() -> bool:
    return _settings() == ["NOVATE_HOME"] and environment.home().name.startswith(PREFIX)


def _settings() -> list[str]:
    return [name for name in os.environ if name.startswith(_SETTINGS)]
