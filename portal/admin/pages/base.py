"""A register in the admin: Django's list, a page for each row, and forms that send commands.

Django's own add, change and delete views are not used. They save rows inside their own transaction, and
`execute` must own the transaction that it commits.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple

from django.contrib import admin, messages
from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.utils.text import capfirst
from django.utils.translation import gettext
from django_stubs_ext import StrOrPromise

from clearing.queries.scope import visible
from portal.admin.access import caller_of, url_of
from portal.admin.cells import Cell, cell_of
from portal.admin.forms.base import CommandForm
from portal.admin.lists import CappedPaginator, RegisterList

Form = type[CommandForm]


class Link(NamedTuple):
    label: StrOrPromise
    url: str
    form: Form | None = None  # the one that it opens; it is shown only to those who may use that

    @property
    def is_drastic(self) -> bool:
        return bool(self.form and self.form.is_drastic)


class RegisterAdmin(admin.ModelAdmin[Any]):
    """All the house's staff can read it. With no forms, nobody can change it."""

    about: ClassVar[StrOrPromise]
    heading: ClassVar[StrOrPromise] = ""  # where the model's own plural will not do
    columns: ClassVar[Sequence[str | Cell]]
    more_facts: ClassVar[Sequence[str | Cell]] = ()  # on a row's page, after its columns

    add_form: ClassVar[Form | None] = None
    change_form: ClassVar[Form | None] = None
    # Other forms, by the last word of their addresses.
    row_forms: ClassVar[Mapping[str, Form]] = {}
    register_forms: ClassVar[Mapping[str, Form]] = {}

    actions = None
    list_per_page = 50
    paginator = CappedPaginator
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False

    @property
    def title(self) -> str:
        return capfirst(str(self.heading or self.opts.verbose_name_plural))

    @property
    def url(self) -> str:
        return url_of(self.model)

    # Access

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows = visible(self.model, caller_of(request))
        return rows.order_by(*self.ordering) if self.ordering else rows

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return caller_of(request).is_house

    def has_add_permission(self, request: HttpRequest) -> bool:
        return bool(self.add_form and self.add_form.allows(caller_of(request)))

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return bool(self.change_form and self.change_form.allows(caller_of(request)))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """Django filters on any field that an address names, which would spell out a password's hash."""
        return "password" not in lookup and super().lookup_allowed(lookup, value, request)

    # What is shown

    @cached_property
    def _cells(self) -> list[Any]:
        """The first is the link to the row's page, so it has none of its own."""
        return [self._cell(each, is_linked=place > 0) for place, each in enumerate(self.columns)]

    def _cell(self, column: str | Cell, *, is_linked: bool = True) -> Cell:
        return cell_of(self.model, column, is_linked=is_linked) if isinstance(column, str) else column

    def get_changelist(self, request: HttpRequest, **options: Any) -> type[RegisterList]:
        return RegisterList

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return self._cells

    def row_title(self, row: Any) -> str:
        return f"{capfirst(str(self.opts.verbose_name))} {row.pk}"

    def facts(self, row: Any) -> Iterator[tuple[StrOrPromise, object]]:
        for cell in map(self._cell, (*self.columns, *self.more_facts)):
            yield cell.short_description, cell(row)

    def related(self, row: Any) -> Sequence[Link]:
        """Where to go from a row's page: other registers' rows, and their forms."""
        return ()

    def cautions(self) -> Sequence[Link]:
        """What the register lacks, shown above its list and on the first page."""
        return ()

    def register_buttons(self, request: HttpRequest) -> list[Link]:
        forms = {**self.register_forms, **({"add": self.add_form} if self.add_form else {})}
        caller = caller_of(request)
        return [Link(form.title, url_of(self.model, word), form) for word, form in forms.items() if form.allows(caller)]

    # Views

    def get_urls(self) -> list[URLPattern]:
        def route(address: str, word: str, view: Callable[..., HttpResponse]) -> URLPattern:
            name = f"{self.opts.app_label}_{self.opts.model_name}_{word}"
            return path(address, self.admin_site.admin_view(view), name=name)

        return [
            route("", "changelist", self.changelist_view),
            route("add/", "add", self.add_view),
            *(route(f"{word}/", word, partial(self.form_view, form)) for word, form in self.register_forms.items()),
            route("<path:object_id>/change/", "change", self.change_view),
            *(
                route(f"<path:object_id>/{word}/", word, partial(self.form_view, form))
                for word, form in self.row_forms.items()
            ),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        context = {"title": self.title, "register": self, "buttons": self.register_buttons(request)}
        return super().changelist_view(request, context | {"cautions": self.cautions()})

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        return self.form_view(self.add_form, request)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if (row := self.get_object(request, unquote(object_id))) is None:
            return self._missing(request, object_id)
        form = self.change_form
        may_change = form and form.allows(caller_of(request))
        if request.method == "POST" and not may_change:
            raise PermissionDenied
        is_offered = form and may_change and (request.method == "POST" or form.suits(row))
        links = [Link(each.title, url_of(self.model, word, row.pk), each) for word, each in self.row_forms.items()]
        links = [*self.related(row), *(link for link in links if link.form and link.form.suits(row))]
        context = {
            "title": self.row_title(row),
            "buttons": [link for link in links if link.form and link.form.allows(caller_of(request))],
            "related": [link for link in links if not link.form],
        }
        return self._page(request, form(request, row) if form and is_offered else None, row, context)

    def form_view(self, form: Form | None, request: HttpRequest, object_id: str | None = None) -> HttpResponse:
        if form is None or not form.allows(caller_of(request)):
            raise PermissionDenied
        if object_id is None:
            return self._page(request, form(request), None, {"title": form.title, "back": self.url})
        if (row := self.get_object(request, unquote(object_id))) is None:
            return self._missing(request, object_id)
        context = {"title": f"{self.row_title(row)}: {form.title}", "back": url_of(self.model, "change", row.pk)}
        return self._page(request, form(request, row), row, context)

    def _page(self, request: HttpRequest, form: CommandForm | None, row: Any, context: dict[str, Any]) -> HttpResponse:
        if form is not None and form.send():
            key = form.next_row()
            return redirect(self.url if key is None else url_of(self.model, "change", key))
        context |= {"register": self, "form": form, "facts": list(self.facts(row)) if row else []}
        return render(request, "admin/change_form.html", self.admin_site.each_context(request) | context)

    def _missing(self, request: HttpRequest, object_id: str) -> HttpResponse:
        messages.warning(request, gettext("This register has no {key}.").format(key=unquote(object_id)))
        return redirect(self.url)
