"""Liquidity providers and their credit limits (CR 8, 11.2)."""

from django.utils.translation import gettext_lazy as _

from clearing.models import Member
from otc.commands.streaming import AddProvider, SetCreditLimit
from portal.admin.forms.base import CommandForm
from portal.admin.forms.fields import member_code_field, name_field, tax_number_field
from portal.form_fields import FigureField


def _credit_limit_field() -> FigureField:
    return FigureField(
        label=_("Credit limit, RUB"),
        required=False,
        help_text=_("The most that it may have yet to deliver, at central rates. Left empty, none is checked."),
    )


class AddProviderForm(CommandForm):
    command = AddProvider
    title, button = _("Add a liquidity provider"), _("Add the provider")
    lead = _("An outside party that streams quotations. It gets one account, and members never learn its name.")
    done = _("{code} is added. Next, give it a login with the role Provider.")

    code = member_code_field(_("Such as LP1. It cannot be changed later."))
    name = name_field(required=True)
    tax_number = tax_number_field(_("It stops a firm from taking its own quotations as a member or a client."))
    credit_limit = _credit_limit_field()


class CreditLimitForm(CommandForm):
    command = SetCreditLimit
    row_term = "provider"
    title = _("Set the credit limit")
    lead = _("Its trades stand. Beyond the limit it can only make trades that add nothing to its exposure.")

    credit_limit = _credit_limit_field()

    @classmethod
    def suits(cls, row: Member) -> bool:
        return row.is_provider

    def prepare(self) -> None:
        self.start_from(self.row)
