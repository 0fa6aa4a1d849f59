"""Quarterly disclosures, as the house prepares and publishes them. The public needs no token: see the web's pages."""

from io import BytesIO
from typing import Literal, NamedTuple

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _

from clearing.commands.path.terms import Terms
from clearing.queries.scope import visible
from clearing.rules.notation import Language
from portal.api.errors import DoorCode, TurnedAway
from portal.api.operations import Action, Call, Operation
from portal.api.paging import Detail, Listing
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape
from reports.commands.disclosures import PrepareDisclosure, PublishDisclosure
from reports.models import Disclosure

DISCLOSURE = register_shape(
    "Disclosure",
    Disclosure,
    ("number", "quarter", "status", "at", "requested_by", "date_to", "published_at", "published_by"),
    figures=field_of(dict[str, str | None], help_text="By code. Null is withheld; one with no data is left out."),
)


class PreparedDisclosure(NamedTuple):
    disclosure: int


class DisclosureFileQuery(Terms):
    type: Literal["pdf", "xlsx", "csv"] = "pdf"
    language: Language = "en"


def list_disclosures(call: Call) -> QuerySet[Disclosure]:
    """Each has its figures once its `status` is no longer `waiting`, and its files a moment later."""
    return visible(Disclosure, call.caller)


class DownloadDisclosure(Operation):
    name = "download_disclosure"
    media_type = "application/octet-stream"
    query = DisclosureFileQuery

    def run(self, call: Call) -> FileResponse:
        if (file := call.subject.files.filter(language=call.query.language, format=call.query.type).first()) is None:
            raise TurnedAway(DoorCode.NOT_READY, _("This disclosure has no files yet."), _("Wait until it is ready."))
        return FileResponse(BytesIO(file.content), as_attachment=True, filename=file.name)


_disclosures = Listing(list_disclosures, DISCLOSURE)

routes = Routes("Disclosures")
routes.add(
    "disclosures/", "disclosures", _disclosures, Action("prepare_disclosure", PrepareDisclosure, PreparedDisclosure)
)
disclosure = routes.under("disclosures/<int:disclosure>/", "disclosure", among(Disclosure))
disclosure("", Detail("get_disclosure", _disclosures))
disclosure("file", DownloadDisclosure())
disclosure("publish", Action("publish_disclosure", PublishDisclosure))
