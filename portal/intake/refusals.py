"""The answers to a request that is beyond a cap. Each names the cap."""

from decimal import Decimal

from django.utils.translation import gettext as _

from clearing.rules.figures import format_figure
from portal.api.errors import DoorCode, TurnedAway
from portal.intake import caps
from portal.intake.rates import Rate

_requests = Rate(caps.REQUESTS_A_SECOND, caps.REQUESTS_AT_ONCE)


def too_large(most_bytes: int) -> TurnedAway:
    megabytes = format_figure(round(Decimal(most_bytes) / caps.MEGABYTE, 2))
    message = _("What was sent is larger than {limit} MB.").format(limit=megabytes)
    return TurnedAway(DoorCode.TOO_LARGE, message, _("Send it in smaller batches."))


def too_many_fields() -> TurnedAway:
    message = _("A form or an address may have {fields} fields, and {files} files.")
    message = message.format(fields=format_figure(caps.MOST_FIELDS), files=caps.MOST_FILES)
    return TurnedAway(DoorCode.TOO_LARGE, message, _("Send it in smaller batches."))


def count_request(login: str) -> None:
    """Pages and the API share a login's rate."""
    if not _requests.spend(login):
        message = _("A login may send {rate} requests a second.").format(rate=format_figure(caps.REQUESTS_A_SECOND))
        raise TurnedAway(DoorCode.TOO_FAST, message, _("Slow down, and send it again with the same key."))


def too_many_knocks() -> TurnedAway:
    message = _("Before signing in, one address may send {rate} forms a second.").format(rate=caps.KNOCKS_A_SECOND)
    return TurnedAway(DoorCode.TOO_FAST, message, _("Wait a moment, and send it again."))
