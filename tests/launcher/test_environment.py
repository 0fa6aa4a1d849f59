import stat
from concurrent.futures import ThreadPoolExecutor

import dj_database_url
import pytest

from portal import environment


def test_racing_processes_agree_on_one_private_secret_key(home):
    with ThreadPoolExecutor(8) as pool:
        keys = set(pool.map(lambda _: environment.secret_key(), range(32)))

    assert len(keys) == 1
    assert len(keys.pop()) >= 50
    assert [path.name for path in home.iterdir()] == ["secret_key"]
    assert stat.S_IMODE((home / "secret_key").stat().st_mode) == 0o600


def test_the_environment_overrides_the_private_defaults(home, monkeypatch):
    monkeypatch.setenv("NOVATE_SECRET_KEY", "given")
    monkeypatch.setenv("DATABASE_URL", "postgresql:///mine")
    monkeypatch.setenv("REDIS_URL", "unix:///mine.sock")

    assert environment.secret_key() == "given"
    assert environment.database_url() == "postgresql:///mine"
    assert environment.redis_url() == "unix:///mine.sock"
    assert not home.exists()


def test_the_market_is_real_unless_named_and_shares_nothing_with_the_demo(monkeypatch):
    def places():
        return {environment.database_url(), environment.redis_url(), environment.data_folder()}

    assert not environment.is_demo()
    real = places()
    monkeypatch.setenv("NOVATE_MARKET", "demo")

    assert environment.is_demo()
    assert not real & places()


@pytest.mark.parametrize("path", ["/srv/novate", "/" + "x" * 63, "/" + "long" * 40, "/srv/my рынок?"])
def test_any_home_has_sockets_that_fit_and_survive_a_url(path, monkeypatch):
    monkeypatch.setenv("NOVATE_HOME", path)
    host = dj_database_url.parse(environment.database_url())["HOST"]

    assert host == str(environment.postgres_socket_folder())
    assert len(f"{host}/.s.PGSQL.5432".encode()) < 100
    assert " " not in environment.redis_url()
