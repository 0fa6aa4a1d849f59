"""Algorithmic batches of offers to the liquidity providers (OTC 12, 13)."""

from datetime import timedelta
from decimal import Decimal
from typing import Annotated, Self

from django.utils.translation import gettext
from pydantic import Field, model_validator

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.lookups import bad_terms, find, not_open
from clearing.commands.market import Moment
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Number, OwnReference
from clearing.models import Mode
from clearing.queries import changes
from clearing.queries.market import Present
from clearing.rules.access import Access
from clearing.rules.calendars import MOSCOW, ValueDates
from clearing.rules.instruments import Side
from clearing.rules.money import ZERO
from clearing.rules.price_band import check_price, price_band
from clearing.rules.refusals import Refusal
from clearing.rules.repo import MOST_LOTS
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from otc.commands.entry import Intent, sender_of
from otc.commands.providers import best_price, deal_with_providers, need_providers
from otc.commands.streaming import swaps_go_by_auction
from otc.models import Batch, BatchSlice
from otc.rules.batches import Algorithm, worst_price
from otc.rules.offers import check_hours

RUN_TASK = "otc.run_batches"
MOST_SLICES = 1000
DAY_SECONDS = 86_400

Lots = Annotated[int, Field(ge=1, le=MOST_LOTS)]
Seconds = Annotated[int, Field(ge=1, le=DAY_SECONDS)]


class StartBatch(Command):
    """Spreads `lots` over `seconds`, as `slices` offers or as one every `interval_seconds`.

    With a `price` no offer goes beyond it; with a `max_deviation`, none goes further than that from the best counter
    price of its moment. `randomness` is K of OTC 13.2. The same `seed` gives the same plan.
    """

    power = Power.TRADE

    trade_account: CodeOf
    instrument: CodeOf
    side: Side
    lots: Lots
    seconds: Seconds
    slices: Annotated[int, Field(ge=1, le=MOST_SLICES)] | None = None
    interval_seconds: Seconds | None = None
    min_lots: Lots = 1
    price: Figure | None = None
    max_deviation: Annotated[Figure, Field(ge=0)] | None = None
    deviation_unit: Batch.Unit = Batch.Unit.PER_CENT
    randomness: Annotated[Figure, Field(ge=0, le=1, multiple_of=Decimal("0.1"))] = ZERO
    starts_at: Moment | None = None  # now, unless it is later
    seed: Annotated[int, Field(ge=0, lt=2**53)] | None = None
    client: CodeOf = ""
    reference: OwnReference = ""

    @model_validator(mode="after")
    def _is_counted_one_way(self) -> Self:
        if (self.slices is None) == (self.interval_seconds is None):
            raise ValueError(gettext("give either slices or interval_seconds"))
        return self

    def state_needs(self, needs: Needs) -> None:
        needs.trade_accounts.add(self.trade_account)

    def algorithm(self, now: Present) -> Algorithm:
        """For the plan too, before the batch is started. With no seed, the moment of starting gives one."""
        slices = self.slices or self.seconds // (self.interval_seconds or 1)
        # An interval is kept to, so what is left over of the period goes unused.
        period = timedelta(seconds=slices * self.interval_seconds if self.interval_seconds else self.seconds)
        starts_at = max(self.starts_at or now.now, now.now)
        hours = now.published.hours_of(now.published.instruments.get(self.instrument))
        if not 1 <= slices <= min(MOST_SLICES, self.seconds):
            remedy = _("A batch has 1 to {most} offers, and on average a second or more between them.")
            raise bad_terms("OTC 12.3", _("That makes {slices} offers."), remedy, slices=slices, most=MOST_SLICES)
        if self.lots < self.min_lots:
            raise bad_terms("OTC 13.1", _("The batch is smaller than its least offer."), _("Correct either."))
        if starts_at + period > (close := hours.close_of_offers(now.today)):
            remedy, at = _("Let it end by {close} today."), f"{close.astimezone(MOSCOW):%H:%M}"
            raise bad_terms("OTC 12.1", _("It would run past the close."), remedy, close=at)
        seed = int(now.now.timestamp() * 1000) if self.seed is None else self.seed
        return Algorithm(self.lots, self.min_lots, slices, starts_at, period, self.randomness, seed)

    def apply(self, books: Books) -> Result:
        terms = self.model_dump(include={"trade_account", "instrument", "side", "price", "client"})
        intent = Intent(books.caller, Mode.PROVIDER, Access.PROVIDERS, lots=Decimal(self.lots), **terms)
        _levels, instrument, dates, *_rest = admitted = intent.admit(books)
        if not instrument.is_plain_spot:
            raise swaps_go_by_auction()
        algorithm = self.algorithm(books.present)
        if self.price is not None:
            check_price(books.valuation, instrument, dates, self.price)
        # The dealer's cap is on the whole. Cover and the limit are checked for each offer, when it is sent.
        fair = price_band(books.valuation, instrument, dates).fair
        intent.deal(books, admitted, max(self.price or fair, fair if self.side is Side.SELL else ZERO))
        intent.identity(books, admitted)
        batch = Batch.objects.create(
            number=books.numbers.draw(Series.BATCH),
            at=books.now,
            trade_date=books.today,
            expires_at=books.published.hours_of(instrument).close_of_offers(books.today),
            member_id=admitted.account.member,
            login=books.caller.login,
            trade_account_id=self.trade_account,
            instrument_id=self.instrument,
            near_date=dates.near,
            slices=algorithm.slices,
            starts_at=algorithm.starts_at,
            next_at=algorithm.starts_at,
            seconds=int(algorithm.period.total_seconds()),
            seed=algorithm.seed,
            **self.model_dump(
                exclude={"trade_account", "instrument", "slices", "seconds", "interval_seconds", "starts_at", "seed"}
            ),
        )
        _tell(books, batch)
        books.outbox.wake(RUN_TASK)
        return {"batch": batch.number}


class _OnBatch(Command):
    batch: Number

    def state_needs(self, needs: Needs) -> None:
        needs.members.update(Batch.objects.filter(number=self.batch).values_list("member", flat=True))

    def _running(self, books: Books) -> Batch:
        batch = find(books, Batch, self.batch)
        books.hold(batch.member_id)
        if batch.status != Batch.Status.RUNNING:
            raise not_open("OTC 12.5", _("Batch {batch} has ended."), batch=self.batch)
        return batch


class CancelBatch(_OnBatch):
    """What has traded stands."""

    power = Power.TRADE

    def apply(self, books: Books) -> None:
        batch = self._running(books)
        end_batch(books, batch, Batch.Status.EXPIRED if batch.expires_at <= books.now else Batch.Status.CANCELLED)


class RunSlice(_OnBatch):
    """Sends a batch's next offer, once its time has come and the last has had its answer (OTC 12.5).

    The offer, its trades and the batch's progress commit together, so a restart neither repeats nor loses one.
    """

    power = Power.AUTOMATE

    def state_needs(self, needs: Needs) -> None:
        super().state_needs(needs)
        need_providers(needs)

    def apply(self, books: Books) -> Result:
        batch = self._running(books)
        dates = books.valuation.value_dates(books.published.instruments[batch.instrument_id])
        if batch.expires_at <= books.now or dates is None or dates.near != batch.near_date:
            end_batch(books, batch, Batch.Status.EXPIRED)
            return {"slice": None}
        if batch.next_at and batch.next_at > books.now:
            raise not_open("OTC 12.5", _("The next offer of batch {batch} is not yet due."), batch=self.batch)
        check_hours(books.valuation, books.now, batch.instrument_id)  # a suspension holds it up, and costs no offer
        algorithm, batch.sent = batch.algorithm, batch.sent + 1
        lots = algorithm.volume_of(batch.sent, batch.lots - batch.filled)
        sent = BatchSlice(batch=batch, number=batch.sent, at=books.now, lots=lots)
        _send(books, batch, sent)
        sent.save()
        batch.filled, batch.lots_by_price = batch.filled + sent.filled, batch.lots_by_price + sent.lots_by_price
        if algorithm.volume_of(batch.sent + 1, batch.lots - batch.filled):
            batch.next_at = algorithm.time_of(batch.sent + 1)
            batch.save()
            _tell(books, batch)
        else:
            end_batch(books, batch, Batch.Status.DONE)
        return {"slice": sent.number}


def end_batch(books: Books, batch: Batch, status: Batch.Status) -> None:
    batch.status, batch.ended_at, batch.next_at = status, min(books.now, batch.expires_at), None
    batch.save()
    _tell(books, batch)


def _send(books: Books, batch: Batch, sent: BatchSlice) -> None:
    """A refusal is an answer too: it is noted, and its lots fall to the later offers."""
    sender = sender_of(books, batch.login, batch.member_id, Power.TRADE)
    terms = batch.trade_account_id, batch.instrument_id, Side(batch.side), Decimal(sent.lots), batch.price
    intent = Intent(sender, Mode.PROVIDER, Access.PROVIDERS, *terms, client=batch.client, reference=batch.reference)
    try:
        intent.price = _limit_price(books, batch, intent)
        order, trades = deal_with_providers(books, intent)
    except Refusal as refusal:
        intent.note_refusal(books, refusal)
        sent.refusal = refusal.code
    else:
        sent.offer, sent.filled = order.number, order.filled
        sent.lots_by_price = sum((each.lots * each.price for each in trades), ZERO)


def _limit_price(books: Books, batch: Batch, intent: Intent) -> Decimal | None:
    if (best := best_price(books, intent)) is None:
        return batch.price
    instrument, side = books.published.instruments[batch.instrument_id], intent.side
    in_per_cent = batch.deviation_unit == Batch.Unit.PER_CENT
    price = worst_price(side, best, instrument.tick, batch.price, batch.max_deviation, in_per_cent=in_per_cent)
    if price is None:
        return None
    band = price_band(books.valuation, instrument, ValueDates(batch.near_date))
    return min(price, band.high) if side is Side.BUY else max(price, band.low)


def _tell(books: Books, batch: Batch) -> None:
    books.outbox.tell_members(changes.mention("batch", batch.number), batch.member_id)
