"""Timing the best prices that are near a bound, and the risk staff's dismissal of an alert (RM 17.3, 17.5, 17.6)."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import not_open
from clearing.commands.path.terms import CodeOf, Figure, FullName, Terms
from clearing.models import Notice, Stream
from clearing.models.notices import Topic
from clearing.queries import changes
from clearing.rules.phrases import Amount, Listed, Phrase
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.models import BandAlert
from risk.queries.band_alerts import live_alert, review
from risk.rules.monitoring import Pressure
from risk.rules.widening import Bound, Direction

ALERTS_LOCK = "@band alerts"

_OF_PRICES = {Direction.DOWN: _("lower bound of the price band"), Direction.UP: _("upper bound of the price band")}
_OF_RATES = {
    Direction.DOWN: _("lower bound of the {days}-day rate band"),
    Direction.UP: _("upper bound of the {days}-day rate band"),
}


class OfBound(Terms):
    asset: CodeOf
    side: Direction
    term: Annotated[int, Field(ge=0, le=36500)] | None = None

    @property
    def bound(self) -> Bound:
        return Bound(self.asset, self.side, self.term)


class NearBound(OfBound):
    best: Figure
    level: Figure
    members: tuple[CodeOf, ...]
    units: Figure
    is_broad: bool

    @property
    def pressure(self) -> Pressure:
        return Pressure(self.best, self.level, self.members, self.units, self.is_broad)


class NoteBestPrices(Command):
    """It carries the whole sample, so it locks no offers, and a replay needs none."""

    power = Power.AUTOMATE

    near: tuple[NearBound, ...]

    @classmethod
    def of(cls, sample: Mapping[Bound, Pressure]) -> Self:
        return cls(near=tuple(NearBound(**bound._asdict(), **each._asdict()) for bound, each in sample.items()))

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(ALERTS_LOCK)

    def apply(self, books: Books) -> Result:
        found = review(books.present, {each.bound: each.pressure for each in self.near})
        for alert in found.ended:
            end_alert(books, alert)
        for alert in found.kept:
            alert.journal = alert.journal or books.journal
            _save(books, alert)
        for alert in found.raised:
            _tell_the_house(books, alert)
        return {"raised": len(found.raised)}


class DismissBandAlert(OfBound, Command):
    """The bound stays (RM 17.3). It alerts again once prices have left and come back, or more members join them."""

    power = Power.SET_RISK

    reason: FullName

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(ALERTS_LOCK)

    def apply(self, books: Books) -> None:
        alert = live_alert(self.bound)
        if alert is None or alert.status != BandAlert.Status.WAITING:
            raise not_open("RM 17.3", _("No alert waits on that bound of {asset}."), asset=self.asset)
        alert.status, alert.login, alert.reason = BandAlert.Status.DISMISSED, books.caller.login, self.reason
        close_matter(alert.matter)
        _save(books, alert)


def name_of(bound: Bound) -> Phrase:
    return Phrase(_OF_PRICES[bound.side]) if bound.term is None else Phrase(_OF_RATES[bound.side], days=bound.term)


def end_alert(books: Books, alert: BandAlert) -> None:
    if alert.status == BandAlert.Status.TIMING:
        _announce(books, alert)
        alert.delete()
        return
    if alert.status == BandAlert.Status.WAITING:
        alert.status = BandAlert.Status.LAPSED
    alert.ended_at = books.now
    close_matter(alert.matter)
    _save(books, alert)


def _save(books: Books, alert: BandAlert) -> None:
    alert.save()
    _announce(books, alert)


def _announce(books: Books, alert: BandAlert) -> None:
    books.outbox.tell(Stream.OPERATOR, changes.mention("band_alert", alert.asset_id))


def _tell_the_house(books: Books, alert: BandAlert) -> None:
    write(
        books,
        None,
        Topic.APPROVAL,
        alert.matter,
        _("{asset}: best prices stay near the {bound}"),
        _("The best is {best} and the bound {level}. Shown by: {members}. Widen it, or dismiss the alert."),
        page="/market/widenings/",
        kind=Notice.Kind.MARKET,
        asset=alert.asset_id,
        bound=name_of(alert.bound),
        best=Amount(alert.best, 2),
        level=Amount(alert.level, 2),
        members=Listed(alert.members),
    )
