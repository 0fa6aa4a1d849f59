"""Seals each day's journal after midnight."""

from celery import shared_task
from django.conf import settings
from django.core.cache import cache
from django.db import transaction

from clearing import reactions
from clearing.commands import submit
from clearing.models import sql
from clearing.queries.market import present
from reports.commands.seals import SealJournal
from reports.models import JournalSeal
from reports.queries.seals import day_to_seal, digest_after
from reports.rules.signatures import Signer

WAKE_SECONDS = 60


def wake_sealing() -> None:
    """Each process asks once a minute. Two that seal one day get the same seal, and it is entered once."""
    if cache.add("sealing", True, WAKE_SECONDS) and day_to_seal(JournalSeal.objects.last(), present().today):
        seal_journal.apply_async(expires=WAKE_SECONDS)


@shared_task(name="reports.seal_journal")
def seal_journal() -> None:
    today = present().today
    with transaction.atomic():
        sql.run(sql.LOCK_MARKET(0))  # whatever took its time before midnight has now committed
    while day := day_to_seal(last := JournalSeal.objects.last(), today):
        digest, signer = digest_after(last, day), Signer(settings.READ_SIGNING_KEY())
        signed = {"public_key": signer.public_key, "signature": signer.sign(digest.sha256)}
        if submit(SealJournal(date=day, **digest._asdict(), **signed), key=f"seal {day} {digest.sha256}").refusal:
            return


reactions.ticked.register(wake_sealing)
