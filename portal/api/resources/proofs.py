"""The journal's seals, and the record of a disputed order."""

from datetime import date

from django.db.models import QuerySet
from rest_framework import serializers

from clearing.models import Order
from clearing.queries.orders import with_state
from clearing.queries.scope import visible
from clearing.rules.roles import Caller
from portal.api.operations import Call, Read
from portal.api.paging import DatedPage, Listing
from portal.api.resources.books import ENTRY
from portal.api.resources.derivatives import AMENDMENT
from portal.api.resources.offers import TRADE
from portal.api.resources.orders import ORDER
from portal.api.routes import Routes
from portal.api.shapes import field_of, register_shape
from portal.proofs.order_record import OrderState, Record, record_of
from reports.models import JournalSeal

SEAL = register_shape(
    "JournalSeal", JournalSeal, ("date", "entries", "sha256", "public_key", "signature"), fingerprint=field_of(str)
)


class OrderRecord(serializers.Serializer[Record]):
    order = ORDER()
    states = field_of(list[OrderState], help_text="As its member was told of it.")
    trades = TRADE(many=True)
    amendments = AMENDMENT(many=True)
    commands = ENTRY(many=True)
    seals = SEAL(many=True)
    unsealed = field_of(list[date], help_text="The days of its commands that have no seal yet.")


def list_seals(call: Call) -> QuerySet[JournalSeal]:
    """Each past day's signed hash of the journal, chained to the day before. Only the house sees any."""
    return visible(JournalSeal, call.caller)


def get_order_record(call: Call) -> Record:
    """All that the house has on an offer or order (TR 1.22.3.12). It names the other side, so no member finds one."""
    return record_of(with_state(visible(Order, call.caller), call.present.now).get(pk=call.subject.pk))


def _for_the_house(caller: Caller, number: int) -> Order | None:
    return visible(Order, caller).filter(number=number).first() if caller.is_house else None


routes = Routes("Books")
routes.add("journal/seals/", "journal-seals", Listing(list_seals, SEAL, DatedPage, key="date"))
routes.under("offers/<int:offer>/", "offer", _for_the_house)("record", Read(get_order_record, answer=OrderRecord))
