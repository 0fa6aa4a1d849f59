"""The record of one order, to be printed for a dispute (TR 1.22.3.12)."""

import json

from django.http import HttpResponseBase
from django.utils.translation import gettext

from clearing.models import JournalEntry, Order
from clearing.rules.refusals import Refusal
from portal.proofs.order_record import record_of
from portal.rights_wording import title_of
from portal.web.access import Audience, Visit, own_or_404, page
from portal.web.shell import show
from portal.web.tables.trading import STATUSES

REASONS = dict(Order.Reason.choices)


@page(Audience.HOUSE)
def order_record(visit: Visit, number: int) -> HttpResponseBase:
    record = record_of(own_or_404(visit, Order, number))
    state = record.order.status_at(visit.present.now)
    context = {
        "record": record,
        "deal": record.order,
        "state": state,
        "state_label": STATUSES[state],
        "states": [(each, STATUSES[each.status], REASONS.get(each.reason, "")) for each in record.states],
        "commands": [
            (each, title_of(each.command), _json(each.terms), _json(each.answer), _why(each))
            for each in record.commands
        ],
    }
    return show(visit, "order_record", context)


def _why(entry: JournalEntry) -> str:
    return Refusal.from_json(entry.answer).explain(gettext)[0] if entry.outcome == entry.Outcome.REFUSED else ""


def _json(recorded: object) -> str:
    """As the journal has it, which is what a seal covers."""
    return json.dumps(recorded, ensure_ascii=False, sort_keys=True)
