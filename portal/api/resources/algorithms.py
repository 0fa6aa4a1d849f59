"""Algorithmic batches: their plans, their progress and the offers that they have sent."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from clearing.queries.scope import visible
from clearing.rules.instruments import Side
from otc.commands.batches import CancelBatch, StartBatch
from otc.models import Batch, BatchSlice
from otc.rules.batches import Slice
from otc.rules.offers import check_terms
from portal.api.deadlines import with_deadline
from portal.api.operations import Action, Call, Read, terms_of
from portal.api.paging import Detail, InstructionPage, Listing
from portal.api.reading import checking
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape

_OWN = ("member", "login", "trade_account", "client", "reference")
_PRICED = ("side", "price", "max_deviation", "deviation_unit")
_SPREAD = ("lots", "min_lots", "slices", "starts_at", "seconds", "randomness", "seed")
_PROGRESS = ("expires_at", "status", "ended_at", "sent", "next_at", "filled")

BATCH = register_shape(
    "Batch",
    Batch,
    ("number", "at", *_OWN, "instrument", "near_date", *_PRICED, *_SPREAD, *_PROGRESS),
    status=field_of(Batch.Status, source="state"),
    average_price=field_of(Decimal | None),
)
SLICE = register_shape(
    "BatchSlice",
    BatchSlice,
    ("number", "at", "lots", "filled", "offer", "refusal"),
    average_price=field_of(Decimal | None),
)

# The terms that decide volumes and times.
PlanQuery = terms_of(StartBatch, without={*_OWN, *_PRICED})


class Plan(NamedTuple):
    """The offers that would go if each traded in full. Start the batch with this `seed` to get them."""

    seed: int
    starts_at: datetime
    slices: list[Slice]


class StartedBatch(NamedTuple):
    batch: int


class BatchFilter(InstructionPage):
    side: Side | None = None
    status: Batch.Status | None = None


def plan_batch(call: Call) -> Plan:
    """It starts nothing. Give either `slices` or `interval_seconds`."""
    with checking("query"):
        start = StartBatch(trade_account="", side=Side.BUY, **dict(call.query))
    check_terms(call.present.published, start.instrument, Decimal(start.lots), None)
    algorithm = start.algorithm(call.present)
    return Plan(algorithm.seed, algorithm.starts_at, list(algorithm.plan()))


def list_batches(call: Call) -> QuerySet[Batch]:
    """`sent` counts offers, and `filled` lots."""
    return with_deadline(call, visible(Batch, call.caller), Batch.Status.RUNNING, Batch.Status.EXPIRED)


def list_slices(call: Call) -> QuerySet[BatchSlice]:
    """The offers that it has sent. One that was refused has the code of its `refusal`, and no `offer`."""
    return visible(BatchSlice, call.caller).filter(batch=call.subject)


_batches = Listing(list_batches, BATCH, BatchFilter)

routes = Routes("Algorithmic batches")
routes.add("batches/plan/", "batches-plan", Read(plan_batch, PlanQuery))
routes.add("batches/", "batches", _batches, Action("start_batch", StartBatch, StartedBatch))
batch = routes.under("batches/<int:batch>/", "batch", among(Batch))
batch("", Detail("get_batch", _batches))
batch("slices", Listing(list_slices, SLICE, key="number"))
batch("cancel", Action("cancel_batch", CancelBatch))
