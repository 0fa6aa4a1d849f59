import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from clearing import reactions
from portal.scratch import scratch_database
from tests.house import House
from tests.stages import Stages, drop_databases, forget_reference_data, keep_database

hypothesis_settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
hypothesis_settings.load_profile("seeded")


@pytest.fixture(scope="session")
def stages(tmp_path_factory):
    stages = Stages(tmp_path_factory.mktemp("stages"))
    yield stages
    stages.close()


@pytest.fixture(scope="session")
def usual_market(django_db_blocker):
    """The name of a database to copy. Making it migrates the empty one's template too."""
    with django_db_blocker.unblock(), scratch_database(), reactions.offline():
        House.usual()
        name = keep_database()
    yield name
    drop_databases(name)


@pytest.fixture
def database(request, usual_market, django_db_blocker, settings, tmp_path):
    """A new database in which commits are real, with its own files and its own names in Redis."""
    template = usual_market if "house" in request.fixturenames else None
    # In this order, lest a thread of an earlier test connect to the server's own database, and stay there.
    with scratch_database(template) as name, django_db_blocker.unblock():
        settings.MEDIA_ROOT = tmp_path / "files"
        settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
        settings.REDIS_PREFIX = f"novate.{name}"
        layer = settings.CHANNEL_LAYERS["default"]
        settings.CHANNEL_LAYERS = {"default": layer | {"CONFIG": layer["CONFIG"] | {"prefix": settings.REDIS_PREFIX}}}
        yield name


@pytest.fixture
def house(database):
    """The usual small market. Events go out over Redis; no worker runs, so `house.run` does the sessions."""
    forget_reference_data()
    return House()
