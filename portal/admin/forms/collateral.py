"""Crediting what has arrived at the house's bank (house rules 2)."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.commands.collateral import CreditPayment, Deposit, DismissPayment
from clearing.models import Payment, SettlementAccount
from clearing.queries.market import present
from clearing.queries.scope import visible
from clearing.rules.figures import format_figure
from portal.admin.forms.base import CommandForm
from portal.admin.forms.fields import RowField, asset_field, name_field
from portal.form_fields import FigureField


class DepositForm(CommandForm):
    command = Deposit
    row_term = "account"
    title, button = _("Credit a deposit"), _("Credit the deposit")
    lead = _("Credit only what the bank's statement shows. It counts towards the limit at once.")
    done = _("{amount} {asset} is credited to {account}.")

    account = RowField(SettlementAccount.objects.filter(level=1, is_closed=False), _("Account"))
    asset = asset_field(with_securities=True)
    amount = FigureField(label=_("Amount"))
    reference = name_field(_("Reference"), help_text=_("It appears in the member's cash statement."))

    def wording(self) -> dict[str, Any]:
        places = present().published.decimals[self.cleaned_data["asset"]]
        return self.terms() | {"amount": format_figure(self.cleaned_data["amount"], places)}

    def announced(self) -> QuerySet[Payment]:
        """Shown beside the form, lest one of them be credited here and then again."""
        return visible(Payment, self.caller).filter(status=Payment.Status.ANNOUNCED).order_by("number")


class _PaymentForm(CommandForm):
    row_term = "payment"

    @classmethod
    def suits(cls, row: Payment) -> bool:
        return row.status == Payment.Status.ANNOUNCED

    def wording(self) -> dict[str, Any]:
        return {"amount": format_figure(self.row.amount, 2), "asset": self.row.asset_id, "account": self.row.account_id}


class CreditPaymentForm(_PaymentForm):
    command = CreditPayment
    title, button = pgettext_lazy("verb", "Credit"), _("Credit the payment")
    lead = _("Check that this very amount has arrived. If another has, dismiss the payment and credit a deposit.")
    done = DepositForm.done


class DismissPaymentForm(_PaymentForm):
    command = DismissPayment
    title, button = _("Dismiss"), _("Dismiss the payment")
    lead = _("For a payment that did not arrive as announced. Nothing is credited.")
    done = _("The payment of {amount} {asset} to {account} is dismissed.")
    is_drastic = True
