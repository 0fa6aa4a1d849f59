"""The keys that a market needs beside its data, and whose seals it trusts."""

from collections.abc import Collection

from django.conf import settings
from django.utils.crypto import salted_hmac

from portal import environment
from reports.models import JournalSeal
from reports.rules.signatures import Signer, fingerprint_of


def fingerprints() -> dict[str, str]:
    return {
        "NOVATE_SIGNING_KEY": _own(),
        "NOVATE_SECRET_KEY": salted_hmac("novate.backup", "", algorithm="sha256").hexdigest()[:16],
    }


def sealing_keys() -> set[str]:
    """Never from the database: whoever can write to that could seal it all again with a key of their own."""
    return {_own(), *environment.former_keys()}


def foreign_seal(also_trusted: Collection[str] = ()) -> JournalSeal | None:
    """Every seal counts, not just the last, since a worker chains a true one to whatever it finds."""
    trusted = {*sealing_keys(), *also_trusted}
    return next((each for each in JournalSeal.objects.all() if each.fingerprint not in trusted), None)


def _own() -> str:
    return fingerprint_of(Signer(settings.READ_SIGNING_KEY()).public_key)
