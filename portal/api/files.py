"""A POST whose body is a file. Every other is a command, with a body of JSON and a key."""

from django.urls import URLPattern
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from portal.api.errors import Problem, malformed
from portal.api.operations import REPEAT_HEADER
from portal.api.reading import KEY_HEADER, bytes_of


def file_of(request: Request, most_bytes: int) -> bytes:
    if request.content_type.startswith("multipart/"):
        raise malformed(Problem("file", _("send the file as the whole body, not as part of a form")))
    return bytes_of(request, most_bytes)


def takes_a_file(pattern: URLPattern) -> None:
    """Says so in the schema, and that the route takes no key."""
    takes_no_key(pattern)
    extend_schema(request={"application/octet-stream": OpenApiTypes.BINARY})(pattern.callback.cls)  # type: ignore[attr-defined]


def takes_no_key(pattern: URLPattern) -> None:
    """For a POST that is a question."""
    extend_schema(
        parameters=[
            OpenApiParameter(KEY_HEADER, location=OpenApiParameter.HEADER, exclude=True),
            OpenApiParameter(REPEAT_HEADER, location=OpenApiParameter.HEADER, response=True, exclude=True),
        ],
    )(pattern.callback.cls)  # type: ignore[attr-defined]
