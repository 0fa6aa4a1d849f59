"""One ticket for every way to deal in a REPO, so that a dealer changes the way and keeps the figures."""

from dataclasses import replace
from enum import StrEnum, auto
from typing import Any

from django import forms
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.commands import Command
from clearing.models import Mode, Order
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.money import ZERO
from exchange.commands import orders
from exchange.commands.entry import BookIntent
from exchange.commands.repo import ComplexRepo, PlaceDeposit
from otc.commands.entry import Intent
from otc.commands.offers import Offer
from otc.queries.offers import counterparties, listings
from portal.form_fields import FigureField
from portal.repo_wording import DEPOSIT, REPO_SIDES
from portal.web.forms import choices
from portal.web.forms.tickets import DealTicket, client_field


class Way(StrEnum):
    ORDER = auto()
    OFFER = auto()
    COMPLEX = auto()
    DEPOSIT = auto()


WAYS = {
    Way.ORDER: pgettext_lazy("way to deal", "On the book"),
    Way.OFFER: pgettext_lazy("way to deal", "Negotiated"),
    Way.COMPLEX: pgettext_lazy("way to deal", "Complex"),
    Way.DEPOSIT: DEPOSIT,
}
_COMMANDS: dict[str, type[Command]] = {
    Way.ORDER: orders.Order,
    Way.OFFER: Offer,
    Way.COMPLEX: ComplexRepo,
    Way.DEPOSIT: PlaceDeposit,
}
_OF_A_DEPOSIT = {"value": "amount", "price": "rate"}


class RepoTicket(DealTicket):
    """The style sheet hides the fields that the chosen way's command does not take, and they are ignored."""

    cleared = ("lots", "value", "reference")  # with no rate, the next would go at the market
    fields_of_terms = {term: name for name, term in _OF_A_DEPOSIT.items()}

    instrument = forms.ChoiceField(widget=forms.HiddenInput)
    way = forms.ChoiceField(label=pgettext_lazy("way to deal", "Deal"), widget=forms.RadioSelect)
    side = forms.ChoiceField(
        label=_("Side"), choices=REPO_SIDES, initial="buy", widget=forms.RadioSelect, required=False
    )
    value = FigureField(label=pgettext_lazy("REPO", "Value, RUB"), required=False)
    lots = FigureField(label=_("Lots"), whole=True, required=False)
    price = FigureField(label=_("Rate, %"), required=False)
    discount = FigureField(label=_("Discount, %"), required=False)
    rest = forms.ChoiceField(label=_("What cannot trade"), choices=Order.Rest.choices, required=False)
    counterparty = forms.ChoiceField(label=_("Counterparty"), required=False)
    counter_trade_account = forms.ChoiceField(label=_("The other side"), required=False)
    counter_client = client_field(_("Its client"))
    field_order = [
        *("way", "side", "value", "lots", "price", "discount", "rest", "counterparty"),
        *("trade_account", "client", "reference"),
    ]

    def prepare(self) -> None:
        visit, caller = self.visit, self.visit.caller
        code = visit.resolver_match.kwargs["code"] if visit.resolver_match else ""
        self.question = self.sure = ""
        self.instrument_terms = visit.present.published.instruments[code]
        ways = self._ways()
        self.listed = [each for each in listings(visit.present) if each.instrument.code == code and ways]
        self.offer_choices("way", [(way.value, WAYS[way]) for way in ways])
        self.offer_choices("instrument", [(code, code)])
        self.initial = {"instrument": code, "way": ways[0].value if ways else ""} | dict(self.initial)
        others = choices.members(counterparties(visit.present, caller))
        self.offer_choices("counterparty", [("", gettext("Any member")), *others])
        self.offer_trade_accounts("trade_account", "counter_trade_account")
        self.fields["discount"].widget.attrs["placeholder"] = gettext("The house's")

    def _ways(self) -> list[Way]:
        caller, present, instrument = self.visit.caller, self.visit.present, self.instrument_terms
        has_book = caller.may_use(Access.BOOK, instrument.code)
        member = present.reference.members.get(caller.member or "")
        has_offers = bool(member and member.is_clearing) and caller.may_use(Access.OFFERS, instrument.code)
        takes_deposits = has_book and instrument.base in present.published.certificates
        return [
            way for way, is_open in zip(Way, (has_book, has_offers, has_offers, takes_deposits), strict=True) if is_open
        ]

    def clean(self) -> None:
        given = self.cleaned_data
        if not (way := given.get("way")):
            return
        for name in self.fields.keys() - {"way"}:
            if self._term(name) not in _COMMANDS[way].model_fields:
                self.errors.pop(name, None)
                given.pop(name, None)
        if not self.errors.keys() & {"lots", "value"} and given.get("lots") is None and given.get("value") is None:
            self.add_error(
                "value", gettext("Give the amount.") if way == Way.DEPOSIT else gettext("Give a value or lots.")
            )
        needed = {
            Way.ORDER: ["side"],
            Way.OFFER: ["side", "price"],
            Way.COMPLEX: ["side", "price", "counter_trade_account"],
        }
        for name in needed.get(way, ()):
            if name not in self.errors and given[name] in (None, ""):
                self.add_error(name, self.fields[name].error_messages["required"])

    def make(self) -> Command:
        given = self.cleaned_data
        terms = {self._term(name): value for name, value in given.items() if name != "way" and value != ""}
        return _COMMANDS[given["way"]].model_validate(terms)

    def _term(self, name: str) -> str:
        return _OF_A_DEPOSIT.get(name, name) if self.cleaned_data["way"] == Way.DEPOSIT else name

    def intents(self) -> list[Intent]:
        """None until it has a size. A complex deal has two."""
        given, caller = self.cleaned_data, self.visit.caller
        if self.errors.keys() - {"price"}:
            return []
        terms: dict[str, Any] = {name: given.get(name) for name in ("trade_account", "instrument", "price", "value")}
        terms |= {
            "side": Side(given.get("side", Side.SELL)),
            "lots": given.get("lots") or ZERO,
            "client": given["client"],
        }
        if (way := given["way"]) in (Way.ORDER, Way.DEPOSIT):
            return [BookIntent(caller, Mode.BOOK, Access.BOOK, is_deposit=way == Way.DEPOSIT, **terms)]
        terms["discount"] = given["discount"]
        if way == Way.OFFER:
            return [Intent(caller, Mode.CCP, Access.OFFERS, counterparty=given["counterparty"], **terms)]
        first = Intent(caller, Mode.COMPLEX, Access.OFFERS, **terms)
        other = {"trade_account": given["counter_trade_account"], "client": given["counter_client"]}
        return [first, replace(first, side=first.side.opposite, **other)]
