"""What every format says of a document's heading, in the same words."""

from django.utils.translation import gettext as _

from clearing.rules.figures import format_date
from reports.rules.documents import Document, Heading, Message, Tone


def period_of(heading: Heading) -> str:
    if heading.date_from is None or heading.date_from == heading.date:
        return format_date(heading.date)
    return _("{first} to {last}").format(first=format_date(heading.date_from), last=format_date(heading.date))


def role_of(heading: Heading) -> str:
    if not heading.member:
        return _("For the public")
    return _("Trading member") if heading.is_for_trading_member else _("Clearing member")


def correction_of(heading: Heading) -> Message | None:
    if heading.version == 1:
        return None
    title = _("Correction: version {version} replaces version {previous}")
    return Message(
        Tone.WARNING, title.format(version=heading.version, previous=heading.version - 1), heading.correction
    )


def messages_of(document: Document) -> list[Message]:
    correction = correction_of(document.heading)
    return [correction, *document.messages] if correction else list(document.messages)
