"""What a pool of general collateral takes, and where the house borrows a security."""

from django.utils.translation import gettext_lazy as _

from clearing.commands.borrowing import SetBorrowing
from clearing.commands.certificates import SetPoolAssets
from clearing.models import Asset, SettlementAccount
from portal.admin.forms.base import CommandForm
from portal.admin.forms.fields import RowField
from portal.form_fields import FigureField, ListField
from portal.web.long_select import LongSelect


class _OfAsset(CommandForm):
    """It adds a row or, on that row's page, replaces it."""

    def prepare(self) -> None:
        if self.row:
            self.start_from(self.row)
            self.fields[self.row_term].disabled = True


class PoolAssetsForm(_OfAsset):
    command, row_term = SetPoolAssets, "certificate"
    title = _("Open a pool")
    lead = _("What is in it already stays. The certificate needs risk parameters with a price of 1 RUB.")
    done = _("The pool of {certificate} is saved.")

    certificate = RowField(
        Asset.objects.filter(kind=Asset.Kind.CERTIFICATE), _("Certificate"), help_text=_("Add it under Assets first.")
    )
    assets = ListField(label=_("Takes"), help_text=_("Codes of securities and currencies, one to a line."))


class ChangePoolForm(PoolAssetsForm):
    title = _("Change")


class BorrowingForm(_OfAsset):
    command, row_term = SetBorrowing, "asset"
    title = _("Limit the borrowing of a security")
    lead = _("What the house cannot borrow it delivers late, pro rata. Leave both empty to lift the limit.")
    done = _("The borrowing of {asset} is saved.")

    asset = RowField(Asset.objects.filter(kind__in=Asset.SECURITIES).only("name"), _("Security"), widget=LongSelect)
    lender = RowField(
        SettlementAccount.objects.filter(level=1, is_closed=False),
        _("Lender"),
        required=False,
        help_text=_("An account that has agreed to lend it. The house borrows there first."),
    )
    most = FigureField(label=_("Most from outside"), required=False, help_text=_("With none, any amount."))

    def next_row(self) -> None:
        """Its row may have gone."""
