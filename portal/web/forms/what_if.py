"""The rows of a supposition, and the portfolio that goes with them from one answer to the next."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from django import forms
from django.core import signing
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from pydantic import ValidationError

from clearing.commands.path.terms import Terms, problems
from clearing.models import SettlementAccount, TradeAccount
from clearing.models.labels import SIDES
from clearing.queries.scope import visible
from otc.queries.offers import listings
from portal.form_fields import FigureField
from portal.web.access import Visit
from portal.web.forms import choices
from portal.web.forms.base import PortalForm
from portal.web.suggestions import offer_assets
from portal.what_if.answers import accounts_beneath
from portal.what_if.files import MAXIMUM_BYTES, read_portfolio
from portal.what_if.terms import Shock, SupposedCollateral, SupposedTrade, Supposition
from risk.price_files.tables.errors import FileError

MOST_ROWS = 40

_ROW = re.compile(r"(trade|collateral|shock)([0-9]{1,6})")


class Row(forms.Form):
    """One whose figures are all empty is left out."""

    terms: ClassVar[type[Terms]]
    title: ClassVar[StrOrPromise]

    supposed: Terms | None = None

    def clean(self) -> None:
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        if not self.is_filled(given):  # nothing is chosen yet, so an empty list is no mistake
            for name in [name for name in self.errors if isinstance(self.fields[name], forms.ChoiceField)]:
                del self.errors[name]
        if self.errors or not self.is_filled(given):
            return
        try:
            self.supposed = self.terms.model_validate(self.as_terms(given))
        except ValidationError as error:
            for term, problem in problems(error):
                self.add_error(term if term in self.fields else None, f"{problem[0].upper()}{problem[1:]}.")

    def is_filled(self, given: dict[str, Any]) -> bool:
        return any(isinstance(self.fields[name], FigureField) for name in given)

    def as_terms(self, given: dict[str, Any]) -> dict[str, Any]:
        return given


def _figure(label: StrOrPromise, placeholder: StrOrPromise = "", *, whole: bool = False) -> FigureField:
    return FigureField(label=label, required=False, whole=whole, widget=forms.TextInput({"placeholder": placeholder}))


class TradeRow(Row):
    terms, title = SupposedTrade, _("Trade")

    side = forms.ChoiceField(label=_("Side"), choices=SIDES)
    lots = _figure(_("Lots"), whole=True)
    instrument = forms.ChoiceField(label=_("Instrument"))
    price = _figure(_("Price"), _("Central"))
    value = _figure(_("Value of a REPO"))
    discount = _figure(_("Its discount, %"), _("The house's"))
    trade_account = forms.ChoiceField(label=_("Trade account"))
    stays_open = forms.BooleanField(label=_("An open offer"), required=False)

    def is_filled(self, given: dict[str, Any]) -> bool:
        return "lots" in given or "value" in given


class CollateralRow(Row):
    terms, title = SupposedCollateral, _("Collateral")

    direction = forms.ChoiceField(label=pgettext_lazy("noun", "Change"), choices={"in": _("Add"), "out": _("Take out")})
    amount = _figure(_("Amount"))
    asset = forms.ChoiceField(label=_("Asset"))
    account = forms.ChoiceField(label=_("Account"))

    def clean_amount(self) -> Any:
        if (amount := self.cleaned_data["amount"]) is not None and amount <= 0:
            raise forms.ValidationError(gettext("Give more than zero, and choose whether to add it or take it back."))
        return amount

    def as_terms(self, given: dict[str, Any]) -> dict[str, Any]:
        return given | {"amount": given["amount"] * (-1 if given.pop("direction") == "out" else 1)}


class ShockRow(Row):
    terms, title = Shock, _("Shock")

    asset = forms.ChoiceField(label=_("Asset"), required=False)
    price_change = _figure(_("Price change, %"))
    price = _figure(_("Or a new price"))
    carry_change = _figure(_("Carry rate, points"))
    risk_change = _figure(_("Risk rates, % more"))

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("price") is not None and (given.get("price_change") or not given.get("asset")):
            self.add_error("price", gettext("A new price is for one asset, with no change in per cent."))
        super().clean()


KINDS: dict[str, type[Row]] = {"trade": TradeRow, "collateral": CollateralRow, "shock": ShockRow}


class Upload(NamedTuple):
    """What was read of a file, as JSON."""

    name: str
    positions: list[dict[str, Any]]
    trades: list[dict[str, Any]]
    trade_rows: list[int]
    unread: list[str]


class SuppositionForm(PortalForm):
    """Its buttons add a row or remove one, so it is sent whole and drawn again."""

    file = forms.FileField(
        label=_("A portfolio, as CSV or XLSX"),
        required=False,
        allow_empty_file=True,
        widget=forms.FileInput(
            {
                "accept": ".csv,.tsv,.txt,.xlsx",
                "hx-post": "",
                "hx-encoding": "multipart/form-data",
                "hx-trigger": "change",
            }
        ),
    )
    replace = forms.BooleanField(label=_("In place of the account's own positions"), required=False)
    skip_refused = forms.BooleanField(label=_("Leave out what would be refused"), required=False)

    def __init__(self, visit: Visit, account: SettlementAccount) -> None:
        self.account = account
        self.upload: Upload | None = None
        super().__init__(visit)
        if "forget" not in self.data and (kept := self.data.get("portfolio")):
            with suppress(signing.BadSignature):
                self.upload = Upload(*signing.loads(kept, salt=__name__))
        self.rows = list(self._rows())

    @property
    def kept(self) -> str:
        return signing.dumps(self.upload, salt=__name__, compress=True)

    def clean_file(self) -> None:
        """A file that cannot be read leaves the last one in place."""
        if (file := self.cleaned_data["file"]) is None:
            return
        try:
            read = read_portfolio(file.read(MAXIMUM_BYTES + 1), self.visit.present.published)
        except FileError as error:
            raise forms.ValidationError(gettext(error.message).format(**error.values)) from None
        positions, trades = ([each.model_dump(mode="json") for each in rows] for rows in (read.positions, read.trades))
        self.upload = Upload(file.name, positions, trades, list(read.trade_rows), list(read.unread))

    def supposition(self) -> Supposition:
        """Of the rows that are whole. A file's trades come first."""
        self.is_valid()
        whole = [row for row in self.rows if row.is_valid() and row.supposed]
        trades, collateral, shocks = ([row.supposed for row in whole if type(row) is kind] for kind in KINDS.values())
        given = getattr(self, "cleaned_data", {})
        terms: dict[str, Any] = {
            "account": self.account.code,
            "trades": trades,
            "collateral": collateral,
            "shocks": shocks,
        }
        if self.upload:
            terms |= {"positions": self.upload.positions, "trades": [*self.upload.trades, *trades]}
        replaces = bool(self.upload and given.get("replace"))
        return Supposition.model_validate(
            terms | {"replace": replaces, "skip_refused": bool(given.get("skip_refused"))}
        )

    def _rows(self) -> Iterator[Row]:
        named = self.visit.POST.getlist("row") if self.is_bound else ["trade1", "collateral2", "shock3"]
        found = [each for name in dict.fromkeys(named) if (each := _ROW.fullmatch(name))][:MOST_ROWS]
        added = self.data.get("add", "") if len(found) < MOST_ROWS else ""
        for kind in KINDS:
            for each in found:
                if each[1] == kind and each[0] != self.data.get("drop"):
                    yield self._row(kind, each[0], self.data if self.is_bound else None)
            if kind == added:
                row = self._row(kind, f"{kind}{max((int(each[2]) for each in found), default=0) + 1}", None)
                next(iter(row.fields.values())).widget.attrs["autofocus"] = True
                yield row

    def _row(self, kind: str, prefix: str, data: Any) -> Row:
        row = KINDS[kind](data, prefix=prefix, label_suffix="")
        if kind == "trade" and any(each.is_repo for each in self.visit.present.published.instruments.values()):
            row.fields["price"].label = gettext("Price or rate")
        elif kind == "trade":
            del row.fields["value"], row.fields["discount"]
        for name, field in row.fields.items():
            if not isinstance(field, forms.ChoiceField) or field.choices:
                continue
            if name == "asset":
                usual = self._choices["shocked" if kind == "shock" else name]
                offer_assets(field, self._securities, row.data.get(row.add_prefix(name)), *usual)
                field.initial = usual[0][0]
            else:
                field.choices = self._choices[name]
        return row

    @cached_property
    def _securities(self) -> list[str]:
        return sorted(self.visit.present.published.securities)

    @cached_property
    def _choices(self) -> dict[str, choices.Choices]:
        visit, code = self.visit, self.account.code
        family = [self.account, *accounts_beneath(visit.caller, code)]
        usable = visible(TradeAccount, visit.caller).filter(account__in=family, is_closed=False)
        trade_accounts = usable.order_by("account__level", "code").values_list("code", flat=True)
        priced = sorted(visit.present.published.parameters.keys() - visit.present.published.securities)
        return {
            "instrument": [(each.instrument.code,) * 2 for each in listings(visit.present) if each.band],
            "trade_account": [(each, each) for each in trade_accounts],
            "account": [(each.code, each.code) for each in family],
            "asset": choices.currencies_and_metals(visit),
            "shocked": [("", gettext("Every asset")), *((each, each) for each in priced)],
        }
