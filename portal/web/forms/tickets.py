"""What every dealer's ticket shares: its instrument and account, and a question before a price far from the market."""

from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.commands import Command, Result
from clearing.models import Mode
from clearing.models.base import CODE_LENGTH
from clearing.models.labels import SIDES
from clearing.models.orders import REFERENCE_LENGTH
from clearing.queries.market import Present
from clearing.rules.access import Access
from clearing.rules.figures import format_figure
from clearing.rules.instruments import Section, Side
from clearing.rules.money import ONE
from otc.commands.entry import Intent
from otc.queries.offers import Listing, listings
from otc.queries.providers import visible_depths
from otc.rules.offers import is_far_from_market
from portal.form_fields import FigureField
from portal.web.access import Visit
from portal.web.forms import choices
from portal.web.forms.base import CommandForm
from portal.web.suggestions import MOST_LISTED


def side_field(label: StrOrPromise = "") -> forms.ChoiceField:
    return forms.ChoiceField(label=label or _("Side"), choices=SIDES, initial="buy", widget=forms.RadioSelect)


def client_field(label: StrOrPromise = "") -> forms.CharField:
    """A trading member's clients are not listed to its clearing member, so a code can be typed as well as picked."""
    widget = forms.TextInput({"list": "client-codes", "autocomplete": "off", "placeholder": _("None")})
    return forms.CharField(label=label or _("Client"), required=False, max_length=CODE_LENGTH, widget=widget)


def reference_field(label: StrOrPromise = "") -> forms.CharField:
    return forms.CharField(label=label or _("Your reference"), required=False, max_length=REFERENCE_LENGTH)


def far_price_question(present: Present, instrument: str, price: Decimal | None) -> str:
    """Empty if there is nothing to ask."""
    band = next((each.band for each in listings(present) if each.instrument.code == instrument), None)
    if price is None or band is None or not is_far_from_market(band, price):
        return ""
    text = gettext("{price} is far from the central price of {instrument}, which is {fair}.")
    if present.published.instruments[instrument].is_repo:
        text = gettext("{price} % is far from the central rate of {instrument}, which is {fair} %.")
    return text.format(price=format_figure(price, 2), instrument=instrument, fair=format_figure(band.fair, 2))


class DealTicket(CommandForm):
    access: ClassVar[Access]
    mode: ClassVar[Mode]
    sweeps: ClassVar[bool] = False  # it takes the providers' quotations at once
    spot_only: ClassVar[bool] = False
    sections: ClassVar[Collection[Section]] = (Section.FX,)
    # What a dealer's next ticket most likely does not share with the last.
    cleared: ClassVar[tuple[str, ...]] = ("lots", "price", "reference")

    instrument = forms.ChoiceField(label=_("Instrument"))
    lots = FigureField(label=_("Lots"), whole=True)
    trade_account = forms.ChoiceField(label=_("Trade account"))
    client = client_field()
    reference = reference_field()

    def prepare(self) -> None:
        self.question = self.sure = ""
        self.listed: list[Listing] = [
            each
            for each in listings(self.visit.present)
            if self.visit.caller.may_use(self.access, each.instrument.code)
            and self.visit.present.published.section_of(each.instrument) in self.sections
            and not each.instrument.is_repo
            and (each.instrument.is_plain_spot or not self.spot_only)
            and (self.access is Access.OFFERS or not each.instrument.is_on_benchmark)
        ]
        self.offer_choices("instrument", [(each.instrument.code,) * 2 for each in self.listed])
        if self.access is Access.PROVIDERS:
            self.depths = {each["id"]: each for each in visible_depths(self.visit.present, self.visit.caller)}
            self.fields["instrument"].initial = min(self.depths, default=None)
        self.offer_trade_accounts()

    def intents(self) -> list[Intent]:
        """What it would offer on the visitor's own account, as far as it is filled in. An auction asks both ways."""
        given = self.cleaned_data
        if not given.keys() >= {"trade_account", "instrument", *({"side"} & self.fields.keys())}:
            return []
        names = {name: given.get(name, "") for name in ("trade_account", "instrument", "client", "counterparty")}
        terms = {"lots": given.get("lots", ONE), "price": given.get("price"), **names}
        sides = [Side(given["side"])] if "side" in given else list(Side)
        return [Intent(self.visit.caller, self.mode, self.access, side=side, **terms) for side in sides]

    def build(self) -> Command | None:
        """Sent again with the same instrument, side and price, a far price goes."""
        if (command := super().build()) is None:
            return None
        instrument, side, price = (self.cleaned_data.get(name) for name in ("instrument", "side", "price"))
        self.sure = f"{instrument} {side} {price}"
        if self.data.get("sure") != self.sure:
            self.question = far_price_question(self.visit.present, str(instrument), price)
        return None if self.question else command


def ticket_context(ticket: DealTicket, outcome: Callable[[Result], str]) -> dict[str, Any]:
    """Sends the ticket if it has been posted. What is then shown is the next one, or this one with its answer."""
    visit = ticket.visit
    if (result := ticket.send()) is not None:
        ticket.confirm(outcome(result))
        kept = {name: value for name, value in ticket.cleaned_data.items() if name not in ticket.cleared}
        ticket = type(ticket)(visit, data=None, files=None, initial=kept)
    return {"ticket": ticket, "quotes": [each for each in ticket.listed if each.band], **client_context(visit)}


def client_context(visit: Visit) -> dict[str, Any]:
    listed = choices.clients(choices.own_clients(visit)[: MOST_LISTED + 1])
    return {"only_clients": choices.only_clients(visit), "client_codes": listed if len(listed) <= MOST_LISTED else None}
