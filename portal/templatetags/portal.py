"""How templates show figures, icons, refusals and addresses."""

from decimal import Decimal

from django import template
from django.template import RequestContext
from django.template.defaultfilters import filesizeformat
from django.templatetags.static import static
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from clearing.models.labels import CODES, kind_of
from clearing.rules.figures import format_figure, plain_figure
from clearing.rules.money import as_text, round_to
from clearing.rules.notation import notation
from clearing.rules.phrases import cite
from clearing.rules.refusals import Refusal
from portal.repo_wording import side_of
from portal.web.tables.columns import badge, places_of

register = template.Library()
register.simple_tag(badge)
register.filter(as_text)
register.filter(plain_figure)
register.filter(kind_of)
register.filter(side_of)


@register.filter
def figure(value: Decimal | int, places: int = 0) -> str:
    """Every digit, and at least `places` decimals."""
    return format_figure(Decimal(value), places)


@register.filter
def signed(value: Decimal, places: int = 0) -> str:
    return format_figure(value, places, signed=True)


@register.filter
def roubles(value: Decimal) -> str:
    """To the kopeck, for a step of a calculation that keeps more digits."""
    return format_figure(round_to(value, 2), 2)


@register.filter
def on_tick(value: Decimal, tick: Decimal) -> str:
    return format_figure(value, places_of(tick))


@register.filter
def file_size(size: int) -> str:
    return filesizeformat(size).replace(".", notation().decimal_mark)


@register.simple_tag
def icon(name: str) -> SafeString:
    return format_html('<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', static("icons.svg"), name)


@register.filter
def clause(cited: str) -> str:
    return cite(cited, gettext)


@register.inclusion_tag("portal/parts/refusal.html")
def refusal(refused: Refusal) -> dict[str, object]:
    message, remedy = refused.explain(gettext)
    return {"title": CODES[refused.code], "message": message, "remedy": remedy, "clause": clause(refused.clause)}


@register.simple_tag(takes_context=True)
def address(context: RequestContext, name: str, value: object, without: str = "") -> str:
    """This page's query, with one parameter set."""
    query = context.request.GET.copy()
    query[name] = str(value)
    query.pop(without, None)
    return f"?{query.urlencode()}"


@register.filter
def in_large_digits(value: Decimal, tick: Decimal) -> SafeString:
    """The last four digits are those that move, so dealers read them first."""
    text = on_tick(value, tick)
    digits = [place for place, letter in enumerate(text) if letter.isdigit()]
    cut = digits[-4] if len(digits) > 4 else 0
    return format_html('<span class="handle">{}</span>{}', text[:cut], text[cut:])
