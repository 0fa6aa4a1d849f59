"""Registers, filtered and in pages. A cursor is the key of the last row that was given."""

from collections.abc import Callable
from functools import cache
from inspect import cleandoc
from typing import Annotated, Any, ClassVar, Literal

from django.core.exceptions import ValidationError
from django.db.models import IntegerField, Model, Q, QuerySet
from django.utils.translation import gettext as _
from pydantic import Field
from rest_framework import serializers
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from clearing.commands.path.terms import CodeOf, Day, Name, OwnReference, Terms
from clearing.models import JournalEntry
from portal.api.errors import Problem, malformed
from portal.api.horizon import horizon
from portal.api.operations import Call, Operation
from portal.api.reading import read_identifier
from portal.api.shapes import Shape, field_of

Rows = Callable[[Call], QuerySet[Any]]
Enrich = Callable[[Call, list[Any]], None]

MOST_ROWS = 1000
Limit = Annotated[int, Field(ge=1, le=MOST_ROWS, description="The most rows to give.")]


class Page(Terms):
    """A subclass adds filters. Each selects by the field of its name, unless `lookups` gives another."""

    lookups: ClassVar[dict[str, str | Callable[[Any], Q]]] = {}

    cursor: Annotated[Name, Field(description="From an earlier page.")] = ""
    limit: Limit = 100
    order: Literal["ascending", "descending"] = Field("ascending", description="Of number, or else of code or date.")

    def selection(self) -> Q:
        selected = Q()
        for name, value in self.model_dump(exclude=set(Page.model_fields), exclude_none=True).items():
            lookup = self.lookups.get(name, name)
            selected &= lookup(value) if callable(lookup) else Q((lookup, value))
        return selected


class DatedPage(Page):
    lookups = {"date_from": "date__gte", "date_to": "date__lte"}

    date_from: Day | None = None
    date_to: Day | None = None


class TimedPage(DatedPage):
    lookups = {"date_from": "at__date__gte", "date_to": "at__date__lte"}


class InstructionPage(DatedPage):
    """For auctions, quotations and batches. A subclass adds its `status`."""

    lookups = {"date_from": "trade_date__gte", "date_to": "trade_date__lte", "status": "state"}

    instrument: CodeOf | None = None
    member: CodeOf | None = None
    trade_account: CodeOf | None = None
    client: CodeOf | None = None
    login: Name | None = None
    reference: OwnReference | None = None


class Listing(Operation):
    """`rows` comes through the scoping gate, and lends its name and docstring to the schema.

    `enrich` gives a page's rows what the register does not hold.
    """

    def __init__(
        self, rows: Rows, row: Shape, query: type[Page] = Page, *, key: str = "pk", enrich: Enrich | None = None
    ) -> None:
        self.rows, self.row, self.query, self._key, self._enrich = rows, row, query, key, enrich
        self.name, self.about = rows.__name__, cleandoc(rows.__doc__ or "")
        self.answer = page_shape(row)

    def run(self, call: Call) -> Response:
        page: Page = call.query
        found = list(self._after_cursor(call, self.rows(call).filter(page.selection()))[: page.limit + 1])
        given = found[: page.limit]
        cursor = str(getattr(given[-1], self._key)) if given else page.cursor
        further = replace_query_param(call.request.build_absolute_uri(), "cursor", cursor) if found != given else None
        return Response({"results": self.render(call, given), "cursor": cursor, "next": further})

    def render(self, call: Call, rows: list[Any]) -> Any:
        if self._enrich:
            self._enrich(call, rows)
        return self.row(rows, many=True).data

    def _after_cursor(self, call: Call, rows: QuerySet[Any]) -> QuerySet[Any]:
        register = rows.model._meta
        key = register.pk if self._key == "pk" else register.get_field(self._key)
        is_numbered = isinstance(key, IntegerField)
        if is_numbered and self._key == "pk" and not _commits_in_order(call, rows.model):
            rows = rows.filter(pk__lte=horizon(rows.model))
        sign, beyond = ("", "gt") if call.query.order == "ascending" else ("-", "lt")
        if cursor := call.query.cursor:
            is_number = isinstance(getattr(key, "target_field", key), IntegerField)  # a contract's key is its trade
            last = read_identifier("cursor", cursor, is_number=True) if is_number else cursor
            try:
                rows = rows.filter(Q((f"{self._key}__{beyond}", last)))
            except ValidationError:
                raise malformed(Problem("cursor", _("this is no cursor of this list"))) from None
        return rows.order_by(sign + self._key)


class Detail(Operation):
    """The row that the path names, as its listing gives it."""

    def __init__(self, name: str, listing: Listing) -> None:
        self.name, self._listing, self.answer = name, listing, listing.row

    def run(self, call: Call) -> Response:
        [row] = self._listing.render(call, [self._listing.rows(call).get(pk=call.subject.pk)])
        return Response(row)


@cache
def page_shape(row: Shape) -> Shape:
    fields = {
        "results": row(many=True),
        "cursor": field_of(str, help_text="Where this page ends. Give it later to get only what is new."),
        "next": field_of(str | None, help_text="The address of the next page, if there is one."),
    }
    return type(f"{row.__name__}Page", (serializers.Serializer,), fields)


def _commits_in_order(call: Call, register: type[Model]) -> bool:
    """A clearing member's rows are numbered under its own lock. The house and a trading member see several's."""
    if issubclass(register, JournalEntry):  # a command may be refused without its member's lock
        return False
    member = call.present.reference.members.get(call.caller.member or "")
    return member is not None and member.is_clearing
