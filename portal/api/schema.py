"""Tells drf-spectacular what each operation already knows."""

from collections.abc import Iterator
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse

from clearing.commands.path.terms import Terms
from portal.api.errors import Error
from portal.api.operations import REPEAT_HEADER, Operation
from portal.api.reading import KEY_HEADER, KEY_PATTERN
from portal.api.shapes import shape_of

_AWAY = "The database is away. Send it again after Retry-After seconds, with the same key."
_RETRY_AFTER = OpenApiParameter("Retry-After", int, OpenApiParameter.HEADER, response=[503])
_COMMAND_HEADERS = [
    OpenApiParameter(
        KEY_HEADER,
        location=OpenApiParameter.HEADER,
        pattern=KEY_PATTERN,
        description="The same key gets the first answer; with other terms it is refused.",
    ),
    OpenApiParameter(
        REPEAT_HEADER, bool, OpenApiParameter.HEADER, response=True, description="The key had its answer already."
    ),
]


class OperationSchema(AutoSchema):
    view: Any

    @property
    def operation(self) -> Operation:
        operation: Operation = self.view.operations[self.method.lower()]
        return operation

    def get_operation_id(self) -> str:
        return self.operation.name

    def get_summary(self) -> str:
        return self.operation.name.replace("_", " ").capitalize()

    def get_description(self) -> str:  # type: ignore[override]
        return self.operation.about

    def get_tags(self) -> list[str]:
        return [self.view.tag]

    def get_override_parameters(self) -> list[Any]:
        of_command = _COMMAND_HEADERS if self.method == "POST" else ()
        return [*_parameters_of(self.operation.query), *of_command, _RETRY_AFTER]

    def get_request_serializer(self) -> Any:
        return self.operation.body if self.operation.body.model_fields else None

    def get_response_serializers(self) -> Any:
        media_type = self.operation.media_type
        plain = {"type": "object", "maxProperties": 0} if media_type == "application/json" else OpenApiTypes.BINARY
        return {
            (200, media_type): OpenApiResponse(self.operation.answer or plain, "Done."),
            503: OpenApiResponse(shape_of(Error), _AWAY),
            "default": OpenApiResponse(shape_of(Error), "A refusal, or a request that could not be served."),
        }

    def _is_list_view(self, serializer: Any = None) -> bool:
        """A page is an object, and says so itself."""
        return False


class BearerTokenScheme(OpenApiAuthenticationExtension):
    target_class = "portal.api.access.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "A token issued in the portal."}


class TermsSchema(OpenApiSerializerExtension):
    """The library's own would file choices under their class's name, and several different ones are `Kind`."""

    target_class = Terms
    match_subclasses = True
    priority = 1

    def get_name(self, auto_schema: AutoSchema, direction: str) -> str:
        return str(self.target.__name__)

    def map_serializer(self, auto_schema: AutoSchema, direction: str) -> Any:
        return _schema_of(self.target)


def _schema_of(terms: type[Terms]) -> Any:
    """With each definition written out where it is used."""
    whole = terms.model_json_schema()
    definitions = whole.pop("$defs", {})

    def written_out(part: Any) -> Any:
        if isinstance(part, list):
            return [written_out(each) for each in part]
        if not isinstance(part, dict):
            return part
        if reference := part.get("$ref"):
            part = definitions[reference.rpartition("/")[2]] | part
        return {word: written_out(value) for word, value in part.items() if word != "$ref"}

    return written_out(whole)


def _parameters_of(query: type[Terms]) -> Iterator[OpenApiParameter]:
    whole = _schema_of(query)
    for name, field in whole["properties"].items():
        # A filter that is left out is None, which a query cannot say.
        schema = field.get("anyOf", [field])[0]
        yield OpenApiParameter(
            name,
            {word: value for word, value in schema.items() if word not in ("title", "description")},
            required=name in whole.get("required", ()),
            description=field.get("description", ""),
        )
