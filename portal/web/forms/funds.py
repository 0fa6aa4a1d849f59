"""Paying into the funds and taking from them; the house's requirements, terms and capital."""

from decimal import Decimal

from django import forms
from django.forms.models import model_to_dict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands import capital, funds
from clearing.models import Fund
from clearing.models.base import NAME_LENGTH
from clearing.models.fund_calls import FundTerms
from clearing.queries.funds import contributing_members, contributors, own_accounts, spare_roubles, totals
from clearing.rules.figures import format_figure
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm

Kind = Fund.Kind


def _with_figure(template: str, name: object, amount: Decimal) -> str:
    return template.format(name=name, amount=format_figure(amount, 2))


class _MovementForm(CommandForm):
    kind = forms.ChoiceField(label=_("Fund"))
    account = forms.ChoiceField(label=_("Own account"))
    amount = FigureField(label=_("Amount, RUB"))

    def offer_funds(self, template: str, figure: str) -> None:
        """Each with what it is short of, or has in excess. The first that has any is chosen, with all of it."""
        caller = self.visit.caller
        [own] = contributors(caller, [self.visit.present.reference.members[caller.member or ""]])
        holdings = {Kind.DEFAULT_FUND: own.contribution, Kind.STRESS_COLLATERAL: own.stress_collateral}
        amounts = {kind: getattr(holding, figure) for kind, holding in holdings.items()}
        self.offer_choices("kind", [(kind, _with_figure(template, kind.label, each)) for kind, each in amounts.items()])
        first = next(({"kind": kind, "amount": amount} for kind, amount in amounts.items() if amount), {})
        self.initial = self.visit.GET.dict() or first


class PayForm(_MovementForm):
    command = funds.PayIntoFund

    def prepare(self) -> None:
        self.offer_funds(gettext("{name} · short of {amount}"), "short")
        spare = spare_roubles(self.visit.present, self.visit.caller, self.visit.caller.member)
        template = gettext("{name} · can spare {amount}")
        self.offer_choices("account", [(code, _with_figure(template, code, each)) for code, each in spare.items()])


class TakeForm(_MovementForm):
    command = funds.TakeFromFund

    def prepare(self) -> None:
        self.offer_funds(gettext("{name} · {amount} in excess"), "excess")
        self.offer_choices("account", choices.accounts(own_accounts(self.visit.caller, self.visit.caller.member)))


class ContributionForm(CommandForm):
    command = funds.SetContribution

    member = forms.ChoiceField(label=_("Member"))
    amount = FigureField(label=_("Contribution, RUB"))

    def prepare(self) -> None:
        members, least = contributing_members(self.visit.caller), FundTerms.in_force().least_contribution
        self.offer_choices("member", choices.members(members))
        help_text = gettext("At least {least}. Zero releases a member that no longer has to contribute.")
        self.fields["amount"].help_text = help_text.format(least=format_figure(least, 2))
        required = {each.member.code: each.contribution.required for each in contributors(self.visit.caller, members)}
        chosen = self.visit.GET.get("member", "")
        self.initial = {"member": chosen, "amount": required.get(chosen) or least}


class _CapitalForm(CommandForm):
    kind = forms.ChoiceField(label=_("Layer"))
    amount = FigureField(label=_("Amount, RUB"))
    reference = forms.CharField(label=_("Reference"), required=False, max_length=NAME_LENGTH)

    def prepare(self) -> None:
        held, template = totals(), gettext("{name} · holds {amount}")
        layers = Kind.DEDICATED_CAPITAL, Kind.ADDITIONAL_CAPITAL
        self.offer_choices("kind", [(each, _with_figure(template, each.label, getattr(held, each))) for each in layers])


class AddCapitalForm(_CapitalForm):
    command = capital.AddCapital


class TakeOutCapitalForm(_CapitalForm):
    command = capital.TakeOutCapital


class TermsForm(CommandForm):
    command = funds.SetFundTerms

    least_contribution = FigureField(label=_("Least contribution, RUB"))
    stress_threshold = FigureField(label=_("Stress collateral is called above, RUB"))
    days_to_pay = forms.IntegerField(label=_("Settlement Days to meet a call"))
    days_to_replenish = forms.IntegerField(
        label=_("Settlement Days to replenish"), help_text=_("After a default has used the fund.")
    )

    def prepare(self) -> None:
        self.initial = model_to_dict(FundTerms.in_force())
