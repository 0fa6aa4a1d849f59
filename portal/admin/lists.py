"""Filtering and paging registers that grow without end."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from functools import cached_property
from typing import Any

from django.contrib.admin import FieldListFilter, RelatedFieldListFilter, SimpleListFilter
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.views.main import ORDER_VAR, ChangeList
from django.core.paginator import Paginator
from django.db.models import DateTimeField, Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.rules.calendars import MOSCOW


class CappedPaginator(Paginator[Any]):
    """Stops counting at `most` rows; what lies beyond is reached by a search or a filter."""

    most = 10_000

    @cached_property
    def count(self) -> int:
        assert isinstance(self.object_list, QuerySet)
        return self.object_list.order_by().values("pk")[: self.most].count()


class RegisterList(ChangeList):
    """Django's list, with what its toolbar needs to show every filter that is in force."""

    @property
    def is_narrowed(self) -> bool:
        return bool(self.query or any(value for _name, value in self._filters()))

    def linked_filters(self) -> list[tuple[str, str]]:
        """Those that came with a link, and have no control of their own."""
        controlled = {name for spec in self.filter_specs for name in spec.expected_parameters()}
        return [(name.replace("_", " "), value) for name, value in self._filters() if name not in controlled]

    def kept_parameters(self) -> list[tuple[str, str]]:
        """What a search must not lose."""
        kept = [*self._filters(), (ORDER_VAR, self.params.get(ORDER_VAR, ""))]
        return [(name, value) for name, value in kept if value and name != DayFilter.parameter_name]

    def page_numbers(self) -> Iterable[int | str]:
        return self.paginator.get_elided_page_range(self.page_num) if self.multi_page else ()

    def _filters(self) -> list[tuple[str, str]]:
        return [(name, self.params[name]) for name in self.get_filters_params()]


class AssetFilter(RelatedFieldListFilter):
    """Securities are too many for a menu. One is searched for, or comes with a link."""

    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        listed = Asset.objects.filter(~Q(kind__in=Asset.SECURITIES) | Q(code__in=self.lookup_val or ()))
        return list(listed.values_list("code", "code"))


FieldListFilter.register(lambda field: field.related_model is Asset, AssetFilter, take_priority=True)


class DayFilter(SimpleListFilter):
    """Django's own date filter goes by real time, which is not a simulated market's."""

    title, parameter_name = _("Date"), "day"
    template = "admin/day_filter.html"
    field = "at"

    def has_output(self) -> bool:
        return True

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return []

    def choices(self, changelist: Any) -> Iterator[Any]:
        return iter(())

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not (text := self.value()):
            return queryset
        try:
            day = date.fromisoformat(text)
        except ValueError as error:
            raise IncorrectLookupParameters(error) from None
        if not isinstance(queryset.model._meta.get_field(self.field), DateTimeField):
            return queryset.filter(**{self.field: day})
        ends = [datetime.combine(day, moment, MOSCOW) for moment in (time.min, time.max)]
        return queryset.filter(**{f"{self.field}__range": ends})


def by_day(field: str) -> type[DayFilter]:
    return type("DayFilter", (DayFilter,), {"field": field})
