"""What a seal of the journal covers, and the part of `verify` that checks the seals."""

from collections.abc import Iterator
from datetime import date, datetime, time

from django.db.models import Min, QuerySet

from clearing.models import JournalEntry, Session
from clearing.rules.calendars import DAY, MOSCOW, business_date
from reports.models import JournalSeal
from reports.rules.seals import SEALED, Digest, digest_of
from reports.rules.signatures import is_signed


def day_to_seal(last: JournalSeal | None, today: date) -> date | None:
    """The first past day that has entries and no seal."""
    first = _entries(last, today - DAY).aggregate(first=Min("at"))["first"]
    return business_date(first) if first else None


def unsealed_session_days(today: date) -> list[date]:
    """Past days with no seal. They are known by their sessions, which spares reading a whole day's journal."""
    sessions = Session.objects.filter(started_at__lt=_end_of(today - DAY))
    if last := JournalSeal.objects.last():
        sessions = sessions.filter(started_at__gte=_end_of(last.date))
    return [each.date() for each in sessions.datetimes("started_at", "day", tzinfo=MOSCOW)]


def digest_after(last: JournalSeal | None, day: date) -> Digest:
    rows = _entries(last, day).order_by("number").values_list(*SEALED)
    return digest_of(day, last.sha256 if last else "", rows.iterator())


def audit_seals() -> Iterator[str]:
    last = None
    for seal in JournalSeal.objects.all():
        found = digest_after(last, seal.date)
        if found.entries != seal.entries:
            yield f"The journal of {seal.date} was sealed with {seal.entries} commands, and now has {found.entries}."
        if found.sha256 != seal.sha256:
            yield f"The journal of {seal.date}, or the seal before it, has been changed since it was sealed."
        if not _is_genuine(seal):
            yield f"The seal of {seal.date} has a wrong signature."
        last = seal
    later = _entries(last, None).filter(command="seal_journal", outcome=JournalEntry.Outcome.DONE)
    for day in later.values_list("terms__date", flat=True):
        if not last or day > last.date.isoformat():
            yield f"The seal of {day} has been removed."


def _is_genuine(seal: JournalSeal) -> bool:
    try:
        return is_signed(seal.sha256, seal.signature, seal.public_key)
    except ValueError:  # what stands there is no key or no signature
        return False


def _entries(after: JournalSeal | None, until: date | None) -> QuerySet[JournalEntry]:
    rows = JournalEntry.objects.filter(at__gte=_end_of(after.date)) if after else JournalEntry.objects.all()
    return rows.filter(at__lt=_end_of(until)) if until else rows


def _end_of(day: date) -> datetime:
    return datetime.combine(day + DAY, time.min, MOSCOW)
