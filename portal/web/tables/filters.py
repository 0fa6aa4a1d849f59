"""The filters that several registers share."""

from collections.abc import Callable, Collection
from typing import Any

import django_filters as filters
from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.models import SettlementAccount
from clearing.queries.accounts import in_tree_order
from clearing.queries.scope import visible
from clearing.rules.instruments import Kind as InstrumentKind
from portal.web.long_select import LongSelect
from portal.web.suggestions import MOST_LISTED, UNKNOWN_CODE, Kind, SuggestedInput, typed_choice

BUT_REPO = tuple(set(InstrumentKind) - {InstrumentKind.REPO})


def choice(label: object, field: str, choices: Any = (), **kwargs: Any) -> filters.ChoiceFilter:
    listed = list(choices.items()) if isinstance(choices, dict) else list(choices)
    return filters.ChoiceFilter(field, label=label, choices=listed, empty_label=_("All"), widget=LongSelect, **kwargs)


def day(label: object, field: str, lookup: str = "exact") -> filters.DateFilter:
    return filters.DateFilter(field, lookup, label=label, widget=forms.DateInput({"type": "date"}))


class Filters(filters.FilterSet):
    """Fills the choices of `account`, `asset`, `instrument` and `member` with what the visitor may see."""

    has_securities = True
    kinds: Collection[InstrumentKind] = tuple(InstrumentKind)  # of the instruments that its rows can be in

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        caller, present = self.request.caller, self.request.present
        if not caller.is_house:
            self.filters.pop("member", None)
        codes: dict[str, Callable[[], list[str]]] = {
            "account": self._accounts,
            "asset": self._assets,
            "instrument": lambda: sorted(
                code for code, each in present.published.instruments.items() if each.kind in self.kinds
            ),
            "member": lambda: sorted(present.reference.members),
        }
        for name in codes.keys() & self.filters.keys():
            self.filters[name].extra["choices"] = [(code, code) for code in codes[name]()]

    def _accounts(self) -> list[str]:
        rows = visible(SettlementAccount, self.request.caller)
        if len(listed := list(rows[: MOST_LISTED + 1])) <= MOST_LISTED:
            return [each.code for each in in_tree_order(listed)]
        return [code for code, _label in typed_choice(rows, self._typed("account", "accounts"))]

    def _assets(self) -> list[str]:
        published = self.request.present.published
        if not self.has_securities:
            return sorted(published.currencies_and_metals)
        if len(published.securities) <= MOST_LISTED:
            return [*sorted(published.currencies_and_metals), *sorted(published.securities)]
        return [typed] if (typed := self._typed("asset", "assets")) in published.decimals else []

    def _typed(self, name: str, kind: Kind) -> str:
        """Makes the filter one that is typed into, and gives what was typed."""
        widget = SuggestedInput(kind)
        widget.attrs["placeholder"] = _("All")
        self.filters[name].extra |= {"widget": widget, "error_messages": {"invalid_choice": UNKNOWN_CODE}}
        return str(self.data.get(f"{self.form_prefix}-{name}", ""))

    @property
    def qs(self) -> Any:
        """A filter that cannot be read shows its error and no rows, lest all rows be taken for the filtered ones."""
        return super().qs if self.is_valid() else self.queryset.none()
