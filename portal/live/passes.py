"""Who has opened a socket, and whether they still may hold it."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth import get_user
from django.contrib.sessions.backends.db import SessionStore
from django.http import HttpRequest, parse_cookie
from django.http.request import split_domain_port, validate_host
from django.utils import timezone

from clearing.models import Login
from clearing.models.sql import Statement, run
from clearing.queries.market import present
from clearing.queries.scope import streams
from clearing.rules.roles import Caller
from portal.models import ApiToken, SignIn
from portal.signing_in.scopes import objection_to
from portal.signing_in.sign_ins import sign_in_of, status_from

# Prepared, because it stands before every command. The command itself checks that its login is active.
_TOKEN_IN_FORCE = Statement(
    "token_in_force",
    ("bigint", "timestamptz"),
    "SELECT 1 FROM portal_apitoken WHERE id = $1 AND revoked_at IS NULL AND expires_at > $2",
)


class Pass(NamedTuple):
    """A login as it was when the socket opened, and the token or the sign-in that vouched for it."""

    caller: Caller
    password_digest: str
    address: str | None
    token: int | None = None
    powers: frozenset[str] = frozenset()  # the token's scope
    sign_in: int | None = None


def is_from_this_site(headers: Mapping[str, str]) -> bool:
    """A browser sends its cookies from any page, even one on another port; it never sends a token by itself."""
    host = headers.get("host", "").lower()
    if not validate_host(split_domain_port(host)[0], settings.ALLOWED_HOSTS):
        return False
    if "authorization" in headers or "cookie" not in headers:
        return True
    try:
        return urlsplit(headers.get("origin", "").lower()).netloc == host
    except ValueError:
        return False


def admit(headers: Mapping[str, str], address: str | None) -> Pass | None:
    """Neither opening a socket nor holding it is activity."""
    if "authorization" in headers:
        token = ApiToken.presented(headers["authorization"])
        if token is None or objection_to(token, address):
            return None
        token.note_use()
        return _pass_of(token.login, address, token=token.pk, powers=frozenset(token.powers))
    request = HttpRequest()
    key = parse_cookie(headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME, "")
    request.session = SessionStore(None if "\0" in key else key)
    sign_in = sign_in_of(request.session)
    if sign_in and _is_open(sign_in, address) and isinstance(login := get_user(request), Login):
        return _pass_of(login, address, sign_in=sign_in.pk)
    return None


def still_valid(passes: Collection[Pass]) -> set[Pass]:
    """A few queries, however many sockets are open."""
    callers = present().reference.callers(each.caller.login for each in passes)
    tokens = ApiToken.in_force().in_bulk({each.token for each in passes if each.token})
    sign_ins = SignIn.with_policy().in_bulk({each.sign_in for each in passes if each.sign_in})

    def is_vouched_for(held: Pass) -> bool:
        if token := tokens.get(held.token):
            return objection_to(token, held.address) is None and held.password_digest == token.login.password
        if sign_in := sign_ins.get(held.sign_in):
            return _is_open(sign_in, held.address) and held.password_digest == sign_in.login.password
        return False

    return {each for each in passes if is_vouched_for(each) and _is_unchanged(each.caller, callers[each.caller.login])}


def token_in_force(held: Pass) -> bool:
    """A command does not wait for the next heartbeat to find that its token is revoked."""
    return held.token is not None and bool(run(_TOKEN_IN_FORCE(held.token, timezone.now())))


def _is_open(sign_in: SignIn, address: str | None) -> bool:
    return status_from(address, sign_in) == SignIn.Status.OPEN and not sign_in.must_enrol


def _pass_of(login: Login, address: str | None, **voucher: Any) -> Pass | None:
    caller = login.caller
    return Pass(caller, login.password, address, **voucher) if streams(caller) else None


def _is_unchanged(then: Caller, now: Caller) -> bool:
    """Gaining a role is no reason to close, unless it changes what the socket is sent."""
    keeps_rights = now.roles >= then.roles and now.withheld <= then.withheld and now.accounts == then.accounts
    return keeps_rights and now.access == then.access and streams(now) == streams(then)
