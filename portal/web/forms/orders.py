"""The tickets of the exchange: an order, its amendment, a negotiated deal and an indicative quote."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Mode, Order
from clearing.rules.access import Access
from clearing.rules.instruments import Section
from exchange.commands import orders
from exchange.commands.entry import BookIntent
from exchange.commands.indications import Indicate
from exchange.queries.settings import settings_of
from otc.commands.entry import Intent
from otc.queries.offers import listings
from portal.form_fields import FigureField, TimeOfDayField
from portal.web.forms.base import CommandForm
from portal.web.forms.offers import Ticket
from portal.web.forms.tickets import DealTicket, far_price_question, side_field


def _switch(attribute: Order.Attribute) -> forms.BooleanField:
    return forms.BooleanField(label=attribute.label, required=False)


class OrderTicket(DealTicket):
    command, access, mode = orders.Order, Access.BOOK, Mode.BOOK
    sections = tuple(Section)
    cleared = ("lots", "reference", "activates_at")  # with no price, the next would go at the market
    folded = (
        "peak",
        "activates_at",
        "one_price",
        "average_limit",
        "at_average",
        "additional_liquidity",
        "market_maker",
        "reference",
    )

    instrument = forms.ChoiceField(widget=forms.HiddenInput)
    side = side_field()
    price = FigureField(label=_("Price"), required=False)
    rest = forms.ChoiceField(label=_("What cannot trade"), choices=Order.Rest.choices)
    peak = FigureField(label=_("Visible lots"), whole=True, required=False)
    activates_at = TimeOfDayField(label=_("Activation time"), required=False)
    one_price = _switch(Order.Attribute.ONE_PRICE)
    average_limit = _switch(Order.Attribute.AVERAGE_LIMIT)
    at_average = _switch(Order.Attribute.AT_AVERAGE)
    additional_liquidity = _switch(Order.Attribute.ADDITIONAL_LIQUIDITY)
    market_maker = _switch(Order.Attribute.MARKET_MAKER)
    field_order = ["side", "lots", "price", "rest", "trade_account", "client", *folded]

    def prepare(self) -> None:
        super().prepare()
        code = self.visit.resolver_match.kwargs["code"] if self.visit.resolver_match else ""
        self.listed = [each for each in self.listed if each.instrument.code == code]
        self.offer_choices("instrument", [(code, code)])
        self.fields["instrument"].initial = code
        self.fields["price"].widget.attrs["placeholder"] = gettext("Market")
        if (self.visit.caller.member, code) not in settings_of(self.visit.present).makers:
            del self.fields["market_maker"]

    @property
    def is_unfolded(self) -> bool:
        return any(self[name].value() for name in self.folded if name in self.fields)

    def terms(self) -> dict[str, Any]:
        return super().terms() | {"activates_at": self.today_at("activates_at")}

    def intents(self) -> list[Intent]:
        given = ({name: getattr(each, name) for name in Intent.__slots__} for each in super().intents())
        return [BookIntent(**terms, activates_at=self.today_at("activates_at")) for terms in given]


class AmendForm(CommandForm):
    command = orders.AmendOrder

    lots = FigureField(label=_("Lots"), whole=True)
    price = FigureField(label=_("Price"))

    def prepare(self) -> None:
        self.order, self.question, self.sure = Order.objects.get(number=self.fixed["order"]), "", ""
        self.initial = {"lots": self.order.left, "price": self.order.price}
        if self.order.repo_terms:
            self.fields["price"].label = gettext("Rate, %")

    def build(self) -> Any:
        """Sent again, a far price goes."""
        if (command := super().build()) and (price := self.cleaned_data["price"]) != self.order.price:
            self.sure = str(price)
            if self.data.get("sure") != self.sure:
                self.question = far_price_question(self.visit.present, self.order.instrument_id, price)
        return None if self.question else command


class RetimeForm(CommandForm):
    command = orders.RetimeOrder

    activates_at = TimeOfDayField(label=_("Activation time"))

    def terms(self) -> dict[str, Any]:
        return self.fixed | {"activates_at": self.today_at("activates_at")}


class NegotiatedTicket(Ticket):
    sections = (Section.SECURITIES,)

    def prepare(self) -> None:
        super().prepare()
        self.initial = {"counterparty": self.visit.GET.get("counterparty")} | dict(self.initial)


class IndicationForm(CommandForm):
    command = Indicate

    instrument = forms.ChoiceField(label=_("Instrument"))
    side = side_field()
    lots = FigureField(label=_("Lots"), whole=True)
    price = FigureField(label=_("Price"))

    def prepare(self) -> None:
        listed = listings(self.visit.present, Section.SECURITIES)
        self.offer_choices(
            "instrument", [(each.instrument.code,) * 2 for each in listed if not each.instrument.is_repo]
        )
