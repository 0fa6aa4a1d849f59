"""What the exchange's staff set, and what a member's administrator sets for trading there."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.commands.positions import KeepAccountFor, SetShortLimit
from clearing.models import Mode
from clearing.models.base import CODE_LENGTH, NAME_LENGTH
from clearing.models.labels import SECTIONS
from clearing.queries.scope import visible
from exchange.commands import boards, sponsors, venues
from exchange.models import Board, MakerAgreement, Sponsorship
from exchange.queries.settings import settings_of
from exchange.rules.boards import Hours
from portal.form_fields import FigureField, ListField, TimeOfDayField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm
from portal.web.forms.depository import OfSecurity


class BoardForm(CommandForm):
    command = boards.SetBoard

    code = forms.CharField(
        label=_("Code"), max_length=CODE_LENGTH, help_text=_("MAIN has every instrument that no other board lists.")
    )
    name = forms.CharField(label=_("Name"), max_length=NAME_LENGTH, required=False)
    morning_from = TimeOfDayField(label=_("Morning session from"), required=False)
    main_from = TimeOfDayField(label=_("Main session from"), initial=Hours().main_from)
    main_until = TimeOfDayField(label=_("Main session until"), initial=Hours().main_until)
    evening_until = TimeOfDayField(label=_("Evening session until"), required=False)
    instruments = ListField(label=_("Instruments"), help_text=_("One to a line."))

    def prepare(self) -> None:
        asked = {"code": _asked(self, "code")}
        self.initial = Board.objects.filter(**asked).values().first() or asked  # type: ignore[assignment]


class _OfInstrument(CommandForm):
    instrument = forms.ChoiceField(label=_("Instrument"))

    def prepare(self) -> None:
        self.offer_choices("instrument", [(code, code) for code in sorted(self.visit.present.published.instruments)])
        self.initial = self.visit.GET.dict()


class HaltForm(_OfInstrument):
    command = boards.HaltTrading

    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH, help_text=_("Every member reads it."))
    until = TimeOfDayField(label=_("Until"), required=False, help_text=_("With no time, until the day ends."))
    keep_orders = forms.BooleanField(label=_("Keep its open orders"), required=False)

    def terms(self) -> dict[str, Any]:
        return super().terms() | {"until": self.today_at("until")}


class MakerForm(_OfInstrument):
    command = boards.SetMarketMaker

    member = forms.ChoiceField(label=_("Member"))
    spread = FigureField(label=_("Widest spread, %"))
    lots = FigureField(label=_("Lots on each side"), whole=True)
    minutes = FigureField(label=_("Minutes a day"), whole=True)
    sufficient_lots = FigureField(
        label=_("Sufficient volume, lots"),
        whole=True,
        required=False,
        help_text=_("Once it has traded so many, its day is met."),
    )

    def prepare(self) -> None:
        super().prepare()
        firms = (
            each for each in self.visit.present.reference.members.values() if not (each.is_venue or each.is_provider)
        )
        self.offer_choices("member", choices.members(sorted(firms, key=str)))
        asked = {name: _asked(self, name) for name in ("member", "instrument")}
        self.initial = {**(MakerAgreement.objects.filter(**asked).values().first() or {}), **asked}


class ThrottleForm(CommandForm):
    command = boards.SetThrottle

    seconds = FigureField(label=_("Period, seconds"), whole=True)
    actions_a_second = FigureField(label=_("Actions a second"), whole=True)
    errors_a_second = FigureField(label=_("Refusals a second"), whole=True)

    def prepare(self) -> None:
        self.initial = dict(vars(settings_of(self.visit.present).throttle))


class FindingForm(CommandForm):
    command = boards.ClosePriceAlert

    finding = forms.CharField(label=_("Finding"), max_length=NAME_LENGTH)


class VenueForm(CommandForm):
    command = venues.AddVenue

    code = forms.CharField(label=_("Code"), max_length=16)
    name = forms.CharField(label=_("Name"), max_length=NAME_LENGTH, required=False)


class VenueAccessForm(CommandForm):
    command = venues.AllowVenue

    venue = forms.ChoiceField(label=_("Outside exchange"))
    trade_account = forms.ChoiceField(label=_("Trade account"))

    def prepare(self) -> None:
        members = self.visit.present.reference.members.values()
        self.offer_choices("venue", choices.members(sorted((each for each in members if each.is_venue), key=str)))
        self.offer_trade_accounts()


class ShortLimitForm(OfSecurity):
    command = SetShortLimit

    trade_account = forms.CharField(label=_("Trade account"), max_length=CODE_LENGTH)
    quantity = FigureField(
        label=_("May be short of"), required=False, help_text=_("In units. With none, there is no limit.")
    )
    field_order = ["trade_account", "asset"]

    def prepare(self) -> None:
        super().prepare()
        if not self.visit.caller.is_house:
            self.fields["trade_account"] = forms.ChoiceField(label=_("Trade account"))
            self.offer_trade_accounts()


class SectionForm(CommandForm):
    command = KeepAccountFor

    account = forms.ChoiceField(label=_("Account"))
    section = forms.TypedChoiceField(
        label=_("Kept for"), choices={"": _("The whole market"), **SECTIONS}, required=False, empty_value=None
    )

    def prepare(self) -> None:
        self.offer_choices("account", choices.accounts(choices.open_accounts(self.visit).filter(level=1)))


class SponsorshipForm(CommandForm):
    command = sponsors.SetSponsoredAccess

    code = forms.CharField(label=_("Code"), max_length=CODE_LENGTH)
    logins = ListField(label=_("Logins"), help_text=_("One to a line. Several are a group, whose sums count together."))
    modes = forms.MultipleChoiceField(
        label=_("Modes"),
        choices=[each for each in Mode.choices if each[0] not in (Mode.QUOTE, Mode.VENUE)],
        widget=forms.CheckboxSelectMultiple,
        initial=[Mode.BOOK],
        required=False,
    )
    assets = ListField(label=_("Assets"))
    trade_accounts = ListField(label=_("Trade accounts"))

    def prepare(self) -> None:
        for name in Sponsorship.TERMS:
            if name not in self.fields:
                label = getattr(Sponsorship, name).field.verbose_name
                self.fields[name] = FigureField(label=label, required=False)
        own = visible(Sponsorship, self.visit.caller).filter(code=_asked(self, "code"))
        self.initial = dict(own.values().first() or {})


def _asked(form: CommandForm, name: str) -> str:
    return form.visit.GET.get(name, "").replace("\0", "")
