"""A replay is compared with the market row by row, so its database must sort as the market's does."""

import pytest
from django.db import connection

from portal.scratch import scratch_database


@pytest.mark.parametrize(
    ("locale", "order"),
    [("LOCALE_PROVIDER icu ICU_LOCALE 'ru'", ["a", "B"]), ("LOCALE_PROVIDER libc", ["B", "a"])],
)
def test_a_scratch_database_sorts_as_the_market_does_whatever_the_servers_locale(django_db_blocker, locale, order):
    market = f"template0 ENCODING 'UTF8' LOCALE 'C' {locale}"
    with (
        django_db_blocker.unblock(),
        scratch_database(market),
        scratch_database(has_tables=False),
        connection.cursor() as cursor,
    ):
        cursor.execute("SELECT array_agg(code ORDER BY code) FROM unnest(ARRAY['B', 'a']) AS code")
        assert cursor.fetchone() == (order,)
