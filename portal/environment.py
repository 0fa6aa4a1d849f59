"""Where this installation keeps its data and finds its servers.

The settings and the launcher both read it, so it imports nothing of Django and starts nothing.
"""

import hashlib
import json
import os
import re
import secrets
import tempfile
from contextlib import suppress
from email.utils import parseaddr
from ipaddress import ip_network
from pathlib import Path
from typing import Any, Literal, NamedTuple
from urllib.parse import SplitResult, quote, unquote, urlsplit

import platformdirs

Market = Literal["demo", "real"]

DATABASE_ROLE = "novate"

# A socket's whole path must fit in about 100 bytes, and it travels inside URLs that several libraries parse.
_FIT_FOR_SOCKETS = re.compile(r"[A-Za-z0-9_./-]{1,72}")
_MAIL_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


class BadSetting(ValueError):
    """It names the variable, and never repeats its value, which may hold a password."""


class MailServer(NamedTuple):
    scheme: str
    host: str
    port: int
    user: str
    password: str
    sender: str


def home() -> Path:
    """The folder of everything that Novate keeps on this machine."""
    chosen = os.environ.get("NOVATE_HOME") or platformdirs.user_data_dir("novate", appauthor=False)
    return Path(chosen).expanduser().resolve()


def is_demo() -> bool:
    return os.environ.get("NOVATE_MARKET") == "demo"


def market() -> Market:
    return "demo" if is_demo() else "real"


def data_folder() -> Path:
    """Where this market's files go. Whoever writes there first makes it."""
    return home() / market()


def socket_folder() -> Path:
    """Where the private servers listen: in the home, unless its path is too long or too odd for that."""
    inside = home() / "sockets"
    if _FIT_FOR_SOCKETS.fullmatch(str(inside)):
        return inside
    # Not TMPDIR: every process of this home must arrive at the same place.
    digest = hashlib.sha256(os.fsencode(home())).hexdigest()[:16]
    return Path(f"/tmp/novate-{os.geteuid()}-{digest}")


def postgres_socket_folder() -> Path:
    return socket_folder() / "postgres"


def redis_socket() -> Path:
    """Each market has its own Redis, because published messages cross Redis's numbered databases."""
    return socket_folder() / f"redis-{market()}.sock"


def private_database_name() -> str:
    return f"novate_{market()}"


def database_url() -> str:
    host = quote(str(postgres_socket_folder()), safe="")
    return os.environ.get("DATABASE_URL") or f"postgresql://{DATABASE_ROLE}@{host}/{private_database_name()}"


def redis_url() -> str:
    url = os.environ.get("REDIS_URL") or f"unix://{redis_socket()}"
    try:
        _port = urlsplit(url).port
    except ValueError:  # its message would quote a part of the password
        raise BadSetting("REDIS_URL is not a URL. In a password, write / ? # as %2F %3F %23.") from None
    return url


def public_url() -> str:
    """Where members reach the portal, for the links in letters. Empty if it is not given."""
    url = _address("NOVATE_PUBLIC_URL", ("https", "http"), "https://clearing.example.com")
    return f"{url.scheme}://{url.netloc.rpartition('@')[2]}" if url else ""


def proxies() -> list[str]:
    """The networks whose X-Forwarded-For is believed. The demo heeds a local one, so as to let no outsider in."""
    if is_demo():
        return ["127.0.0.1", "::1"]
    try:
        return [str(ip_network(each)) for each in os.environ.get("NOVATE_PROXIES", "").replace(",", " ").split()]
    except ValueError:
        raise BadSetting("NOVATE_PROXIES must be addresses or networks, such as 127.0.0.1,10.0.0.0/24.") from None


def mail_server() -> MailServer | None:
    """None if no letter is to leave this machine, as in the demo whatever is set."""
    example = "smtps://user:password@mail.example.com"
    if is_demo() or (url := _address("NOVATE_MAIL_URL", tuple(_MAIL_PORTS), example)) is None:
        return None
    if url.scheme == "smtp" and url.password:
        raise BadSetting("NOVATE_MAIL_URL would send its password in the clear. Use smtps:// or smtp+starttls://.")
    sender = os.environ.get("NOVATE_MAIL_FROM", "").strip()
    if not (sender.isprintable() and re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(sender)[1])):
        raise BadSetting("With NOVATE_MAIL_URL, set NOVATE_MAIL_FROM to one address, such as clearing@example.com.")
    if not public_url():
        raise BadSetting("With NOVATE_MAIL_URL, set NOVATE_PUBLIC_URL to the address at which members sign in.")
    user, password = unquote(url.username or ""), unquote(url.password or "")
    return MailServer(url.scheme, url.hostname or "", url.port or _MAIL_PORTS[url.scheme], user, password, sender)


def _address(variable: str, schemes: tuple[str, ...], example: str) -> SplitResult | None:
    if not (given := os.environ.get(variable, "").strip()):
        return None
    with suppress(ValueError):  # as for a port that is no number
        url = urlsplit(given)
        is_bare = url.path in ("", "/") and not (url.query or url.fragment)
        if url.scheme in schemes and url.hostname and url.port != 0 and is_bare:
            return url
    raise BadSetting(f"{variable} must be an address such as {example}, with no path. Schemes: {', '.join(schemes)}.")


def secret_key() -> str:
    """NOVATE_SECRET_KEY, or else a key that is generated once and kept in the home."""
    if given := os.environ.get("NOVATE_SECRET_KEY"):
        return given
    path = home() / "secret_key"
    if not path.exists():
        _write_once(path, secrets.token_urlsafe(50))
    return path.read_text().strip()


def given_signing_key() -> str:
    given = os.environ.get("NOVATE_SIGNING_KEY", "").strip()
    if given and not re.fullmatch(r"[0-9a-fA-F]{64}", given):
        raise BadSetting("NOVATE_SIGNING_KEY must be 64 hexadecimal digits, such as `openssl rand -hex 32` prints.")
    # Anyone can be the demo's operator, so it never signs as the real house.
    return "" if is_demo() else given


def signing_key() -> str:
    """The private key for reports: NOVATE_SIGNING_KEY, or else one that is generated once for this market."""
    if given := given_signing_key():
        return given
    path = data_folder() / "signing_key"
    if not path.exists():
        _write_once(path, secrets.token_hex(32))
    return path.read_text().strip()


def former_keys() -> list[str]:
    """The fingerprints of the keys that signed this market's seals before the present one."""
    return os.environ.get("NOVATE_FORMER_KEYS", "").lower().replace(",", " ").split()


def metrics_token() -> str:
    """What opens /metrics. Empty if nothing does."""
    given = os.environ.get("NOVATE_METRICS_TOKEN", "").strip()
    if given and not re.fullmatch(r"[!-~]{32,}", given):
        raise BadSetting("NOVATE_METRICS_TOKEN must be 32 characters or more, such as `openssl rand -hex 32` prints.")
    return given


def file_storage() -> dict[str, Any]:
    """Where reports are kept, as an entry of Django's STORAGES. The demo keeps to its own folder."""
    if is_demo() or not (given := os.environ.get("NOVATE_STORAGE", "").strip()):
        return {"BACKEND": "reports.archive.storage.DurableFolder"}
    with suppress(ValueError):
        match json.loads(given):
            case {"BACKEND": str(backend), **rest} if rest.keys() <= {"OPTIONS"}:
                if isinstance(options := rest.get("OPTIONS", {}), dict):
                    return {"BACKEND": backend, "OPTIONS": options}
    example = '{"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": {"bucket_name": "reports"}}'
    raise BadSetting(f"NOVATE_STORAGE must be JSON such as {example}.")


def _write_once(path: Path, text: str) -> None:
    """A link appears whole and never replaces a file, so of several racing writers exactly one wins."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:  # mode 0600
        draft.write(text)
        draft.flush()
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except FileExistsError:
            return
