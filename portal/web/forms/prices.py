"""A file of market data, and the confirmation of its preview."""

from django import forms
from django.conf import settings
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pydantic import ValidationError

from clearing.commands.path.terms import problems
from portal.web.forms.base import PortalForm
from portal.web.forms.sealed import SealedForm, seal
from risk.commands.prices import ImportPrices
from risk.price_files import PriceFileError
from risk.price_files.formats import MAXIMUM_MEGABYTES
from risk.price_files.market_files import read_market_file
from risk.queries.price_plans import ImportPlan


class UploadForm(PortalForm):
    file = forms.FileField(
        label=_("File"),
        help_text=_(
            "Prices, securities, coupons, splits, dividends, a zero curve or REPO rates: "
            "XML, CSV, JSON or XLSX, as the Bank of Russia or the exchange gives it."
        ),
    )
    asset = forms.CharField(
        label=_("Asset"),
        required=False,
        max_length=4000,
        help_text=_("Only for a file that does not name its asset, or to take some from it: SBER, GAZP."),
    )
    publish = forms.BooleanField(label=_("Publish the newest prices as central rates"), required=False, initial=True)
    list_new = forms.BooleanField(label=_("List the file's new securities as assets"), required=False, initial=True)

    def clean(self) -> None:
        if self.errors:
            return
        file, asset, publish, list_new = (self.cleaned_data[name] for name in self.fields)
        try:
            self.read = read_market_file(file.read(MAXIMUM_MEGABYTES * 2**20 + 1), asset or None)
            self.command = ImportPrices.of(self.read.data, file.name, publish=publish, list_new=list_new)
        except PriceFileError as error:
            self.add_error("file", gettext(error.message).format(**error.values))
        except ValidationError as error:
            self.add_error("file", ": ".join(problems(error)[0]))

    def sealed(self, plan: ImportPlan) -> str | None:
        """What is left out stays behind. None if the rest is more than a form may send back."""
        sealed = seal(
            self.command.model_copy(update={name: getattr(plan.taken, name) for name in self.command.sections})
        )
        return sealed if len(sealed) < 0.95 * settings.DATA_UPLOAD_MAX_MEMORY_SIZE else None


class ConfirmForm(SealedForm):
    command = ImportPrices
