"""The house's own multiplier on an account's risk ranges."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.commands.multipliers import SetMultiplier
from portal.admin.forms.base import CommandForm
from portal.admin.forms.fields import asset_field, code_field
from portal.form_fields import FigureField


class MultiplierForm(CommandForm):
    command = SetMultiplier
    title, button = _("Set a multiplier"), _("Set the multiplier")
    lead = _("It is the house's own, which the member cannot lower. On level 1 it counts in margin calls.")
    done = _("The multiplier on {account} takes effect on the next Settlement Day.")

    account = code_field(_("A settlement account of any level."), _("Account"))
    asset = asset_field(with_rouble=False, with_securities=True)
    factor = FigureField(label=_("Multiplier"), help_text=_("From 1.00, which takes the house's off."))

    def terms(self) -> dict[str, Any]:
        return super().terms() | {"by_house": True}
