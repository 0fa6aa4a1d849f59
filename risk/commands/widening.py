"""Widening a band and its risk ranges during the day (RM 17-19)."""

from copy import copy

from clearing.commands import Books, Command, Result
from clearing.commands.letters import post
from clearing.commands.lookups import not_open
from clearing.commands.parameters import CarryTerm, RateBandTerm, publish
from clearing.commands.path.terms import FullName, Number
from clearing.models import Notice, ParameterSet
from clearing.models.notices import Topic
from clearing.rules.parameters import RiskParameters
from clearing.rules.phrases import Amount, Phrase, keep
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.commands.band_alerts import OfBound, end_alert, name_of
from risk.models import BandAlert, Widening
from risk.queries.band_alerts import due_to_widen, live_alert
from risk.queries.widenings import plan_widening
from risk.rules.widening import Bound

_OF_PRICES = _(
    "The {bound} was {bound_before} and is now {bound_after} RUB. On that side S1 is now {risk_after}%, "
    "and all three risk ranges are {points} points wider. Limits have changed with them. {why}"
)
_OF_RATES = _(
    "The {bound} was {bound_before}% and is now {bound_after}% a year. On that side the interest risk "
    "is now {risk_after}%, {points} points more. Limits have changed with it. {why}"
)


class Widen(OfBound, Command):
    """Moves one bound of the price band, and that side of the three ranges; or, with a key `term`, of the rate band.

    Members are shown the `reason`. With `after`, the journal number of the parameters that were looked at,
    it is refused unless they still stand.
    """

    power = Power.SET_RISK
    is_market_wide = True

    reason: FullName
    after: Number | None = None

    def apply(self, books: Books) -> Result:
        return _widen(books, self.bound, self.reason, self.after)


class WidenAutomatically(OfBound, Command):
    """After the calculation time, on an alert (RM 17.4)."""

    power = Power.AUTOMATE
    is_market_wide = True

    def apply(self, books: Books) -> Result:
        if self.bound not in [each.bound for each in due_to_widen(books.present)]:
            raise not_open("RM 17.4", _("No widening of {asset} is due."), asset=self.asset)
        return _widen(books, self.bound)


def _widen(books: Books, bound: Bound, reason: str = "", after: int | None = None) -> Result:
    workings = plan_widening(books.published, bound)._asdict()
    standing = ParameterSet.objects.filter(asset=bound.asset).latest("journal")
    if after not in (None, standing.journal):
        message, remedy = _("The parameters of {asset} have changed meanwhile."), _("Look at the effect again.")
        raise Refusal(Code.NOT_OPEN, "RM 17.8", message, remedy, asset=bound.asset)
    version = _next_version(books, standing, workings.pop("parameters"))
    widening = Widening.objects.create(
        journal=books.journal,
        at=books.now,
        asset_id=bound.asset,
        side=bound.side.value,
        term=bound.term,
        is_automatic=not reason,
        reason=reason,
        **workings,
    )
    if alert := live_alert(bound):
        if alert.status == BandAlert.Status.WAITING:
            alert.status, alert.login, alert.reason = (
                BandAlert.Status.WIDENED,
                books.caller.login if reason else "",
                reason,
            )
        end_alert(books, alert)
    _tell_everyone(books, widening)
    return {"widening": widening.journal, **publish(books, [version])}


def _next_version(books: Books, standing: ParameterSet, parameters: RiskParameters) -> ParameterSet:
    """All else is carried over, S1 to S3 too, so that every step is a share of the same S1."""
    row = copy(standing)
    row.pk, row.journal, row.published_at, row.origin = None, books.journal, books.now, ParameterSet.Origin.WIDENED
    row.widened_down, row.widened_up = parameters.widened
    row.band_low, row.band_high = parameters.band
    row.carry = [CarryTerm(**term._asdict()).model_dump(mode="json") for term in parameters.curve]
    row.repo_band = [RateBandTerm(**term._asdict()).model_dump(mode="json") for term in parameters.repo_band]
    row.rollover_rate = parameters.rollover_rate
    return row


def _tell_everyone(books: Books, widening: Widening) -> None:
    why = (
        Phrase(_("Reason: {reason}"), reason=widening.reason)
        if widening.reason
        else Phrase(_("Best prices stayed near that bound."))
    )
    figures = ("bound_before", "bound_after", "risk_after", "points")
    values = {name: Amount(getattr(widening, name), 2) for name in figures}
    terms = {
        "kind": Notice.Kind.MARKET,
        "topic": Topic.ANNOUNCEMENT,
        "matter": f"widening {widening.journal}",
        "page": f"/market/assets/{widening.asset_id}/",
        "heading": _("{asset}: the {bound} is widened"),
        "wording": _OF_PRICES if widening.term is None else _OF_RATES,
        "values": keep({"asset": widening.asset_id, "bound": name_of(widening.bound), "why": why, **values}),
    }
    post(books, [Notice(member_id=member, **terms) for member in (None, *sorted(books.members))])
