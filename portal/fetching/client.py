"""One request to a publisher: with time-outs, retries and a limit on the answer's size."""

from collections.abc import Mapping
from contextlib import suppress
from time import monotonic
from urllib.parse import unquote, urlencode

import urllib3
from urllib3 import exceptions

from portal.fetching.setup import Setup
from risk.price_files.formats import MAXIMUM_MEGABYTES

ATTEMPTS = 5
LONGEST_WAIT_SECONDS = 60
TIMEOUTS_IN_AN_ANSWER = 4  # so that one which trickles in also ends
_BUSY = (429, 500, 502, 503, 504)
_HEADERS = {"User-Agent": "Novate", "Accept-Encoding": "gzip"}

Query = Mapping[str, object]


class FetchError(Exception):
    """Its text is for the operator."""


class Unreachable(FetchError):
    """The server will do no better for another request."""


class Client:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._pool = _pool(setup.proxy)

    def close(self) -> None:
        self._pool.clear()

    def get(self, address: str, query: Query) -> bytes:
        url = f"{address}?{urlencode(query, safe='/,')}"
        named = urllib3.util.parse_url(url)._replace(auth=None).url
        # The library's own retries end with the headers, and a connection may drop after them.
        retry = urllib3.Retry(
            ATTEMPTS - 1, backoff_factor=self.setup.backoff_seconds, retry_after_max=LONGEST_WAIT_SECONDS
        )
        while True:
            response = None
            try:
                response = self._pool.request(
                    "GET", url, timeout=self.setup.timeout_seconds, retries=False, redirect=False, preload_content=False
                )
                if response.status == 200:
                    return self._read(response, named)
                cause = f"the server answered {response.status}"
                if response.status not in _BUSY:
                    raise _declined(response, f"{named}: {cause}")
            except exceptions.SSLError as error:
                raise Unreachable(f"{named}: no secure connection could be made ({error}).") from None
            except exceptions.HTTPError as error:
                cause = _in_words(error)
            finally:
                if response:
                    response.close()  # of no effect once the answer has been read, and its connection kept
            try:
                retry = retry.increment("GET", url)
            except exceptions.MaxRetryError:
                raise Unreachable(f"{named}: {cause}, at the last of {ATTEMPTS} attempts.") from None
            with suppress(exceptions.InvalidHeader):
                retry.sleep(response)
                continue
            retry.sleep()

    def _read(self, response: urllib3.BaseHTTPResponse, named: str) -> bytes:
        body, deadline = bytearray(), monotonic() + self.setup.timeout_seconds * TIMEOUTS_IN_AN_ANSWER
        while piece := response.read1(2**16):
            body += piece
            check_size(len(body), named)
            if monotonic() > deadline:
                raise exceptions.TimeoutError
        response.release_conn()
        return bytes(body)


def check_size(size: int, named: str) -> None:
    if size > MAXIMUM_MEGABYTES * 2**20:
        raise FetchError(f"{named}: the answer is larger than {MAXIMUM_MEGABYTES} MB. Ask for a shorter period.")


def _pool(proxy: str) -> urllib3.PoolManager:
    if not proxy:
        return urllib3.PoolManager(headers=_HEADERS)
    parts = urllib3.util.parse_url(proxy)
    signed = urllib3.make_headers(proxy_basic_auth=unquote(parts.auth)) if parts.auth else None
    return urllib3.ProxyManager(parts._replace(auth=None).url, headers=_HEADERS, proxy_headers=signed)


def _declined(response: urllib3.BaseHTTPResponse, said: str) -> FetchError:
    if location := response.get_redirect_location():
        return Unreachable(f"{said}, and points to {location[:200]!r}. If it has moved there, set that address.")
    return (Unreachable if response.status in (401, 403, 407) else FetchError)(f"{said}.")


def _in_words(error: exceptions.HTTPError) -> str:
    match error:
        case exceptions.ProxyError():
            return "the proxy could not be reached, or declined"
        case exceptions.NameResolutionError():
            return "the server's name was not found"
        case exceptions.NewConnectionError():
            return "no connection could be made"
        case exceptions.TimeoutError():
            return "the server did not answer in time"
        case exceptions.DecodeError():
            return "the answer could not be unpacked"
    return "the connection was dropped"
