"""Quarterly disclosures: the house prepares and publishes them, and anyone may then have their files."""

from io import BytesIO

from django.contrib.auth.decorators import login_not_required
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from clearing.models import Market
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act
from portal.web.forms.disclosures import DisclosureForm
from portal.web.shell import show
from portal.web.tables.disclosures import Disclosures
from portal.web.tables.listing import Listing
from reports.archive.previews import preview_of
from reports.commands.disclosures import PublishDisclosure
from reports.definitions.disclosure import FORMATS, document_of
from reports.definitions.disclosure_items import SECTIONS
from reports.models import Disclosure, DisclosureFile
from reports.queries.disclosures import published

_ROWS = sum(len(items) + 1 for items in SECTIONS.values())


@page(Audience.HOUSE)
def disclosures(visit: Visit) -> HttpResponseBase:
    rows = visible(Disclosure, visit.caller)
    return show(visit, "disclosures", {"listing": Listing(visit, "disclosures", Disclosures, rows)})


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def new_disclosure(visit: Visit) -> HttpResponseBase:
    form = DisclosureForm(visit)
    if (result := form.send()) is not None:
        return redirect("disclosure", result["disclosure"])
    context = {
        "form": form,
        "title": gettext("Prepare a disclosure"),
        "lead": gettext("No one outside the house sees it until you publish it."),
        "button": gettext("Prepare"),
        "cancel": redirect("disclosures").url,
    }
    return show(visit, "form", context)


@page(Audience.HOUSE)
def disclosure(visit: Visit, number: int) -> HttpResponseBase:
    found = get_object_or_404(visible(Disclosure, visit.caller).select_related("work"), number=number)
    work = getattr(found, "work", None)
    if visit.htmx.trigger == "awaiting" and not work:
        return HttpResponseClientRefresh()
    context = {"disclosure": found, "work": work, "formats": FORMATS}
    if not work:
        preview = preview_of(document_of(found, visit.present.market), most_rows=_ROWS)
        context |= {"preview": preview, "notes": [("warn", title, text) for _tone, title, text in preview["messages"]]}
    return show(visit, "disclosure", context)


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def publish(visit: Visit, number: int) -> HttpResponse:
    own_or_404(visit, Disclosure, number)
    return act(visit, gettext("It is published. Anyone may now download it."), PublishDisclosure, disclosure=number)


@page(Audience.HOUSE)
def draft_file(visit: Visit, number: int) -> HttpResponseBase:
    return _file(visit, visible(Disclosure, visit.caller), number)


@login_not_required
@require_safe
def public_list(request: HttpRequest) -> HttpResponse:
    context = {"market": Market.objects.get(), "disclosures": published(), "formats": FORMATS}
    return render(request, "portal/public_disclosures.html", context)


@login_not_required
@require_safe
def public_file(request: HttpRequest, number: int) -> HttpResponseBase:
    return _file(request, published(), number)


def _file(request: HttpRequest, among: QuerySet[Disclosure], number: int) -> FileResponse:
    """A PDF in the reader's language, unless another format or language is asked for."""
    asked = {"format": request.GET.get("format") or "pdf", "language": request.GET.get("language") or get_language()}
    files = DisclosureFile.objects.filter(disclosure__in=among.filter(number=number)).select_related("disclosure")
    file = get_object_or_404(files, **{name: each if each and each.isalpha() else "" for name, each in asked.items()})
    return FileResponse(BytesIO(file.content), as_attachment=True, filename=file.name)
