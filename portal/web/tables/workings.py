"""The figures behind an asset's risk parameters, one to a row."""

from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.web.tables.columns import Code, Text
from portal.web.tables.listing import Table


class Workings(Table):
    """Of `portal.workings.Row`s, whose values are already text."""

    name = Text(_("What it is"))
    symbol = Code(_("Symbol"), default="")
    value = Code(_("Figure"), attrs={"td": {"class": "figure"}, "th": {"class": "figure"}}, orderable=False)
    unit = Code(_("Unit"), default="")
    clause = Code(_("Clause"))

    def render_symbol(self, value: str) -> str:
        return format_html("<code>{}</code>", value)

    def value_symbol(self, value: str) -> str:
        return value
