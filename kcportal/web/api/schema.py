"""What the OpenAPI schema says beyond what it can read off the views."""

from typing import Any

import msgspec
from drf_spectacular.authentication import TokenScheme
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse

from .errors import ErrorSerializer, InvalidSerializer, StaleSerializer

FILE = {(200, "*/*"): bytes}
REFUSALS = {
    "400": "The request cannot be used as it is.",
    "401": "The token is missing, unknown or revoked.",
    "403": "Your role does not allow this now.",
    "404": "It does not exist, or is not for you to see.",
    "429": "Too many requests. Wait for the seconds in `Retry-After`.",
}


def overwrites(view: type) -> bool:
    """Whether this view says what its writes replace, in place of `MemberView`'s answer that they only add."""
    return sum("replaces" in vars(each) for each in view.__mro__) > 1


class Schema(AutoSchema):
    def get_operation(self, *arguments: Any, **options: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*arguments, **options)
        if operation is not None:
            for code, why in REFUSALS.items():
                refusal = OpenApiResponse(InvalidSerializer if code == "400" else ErrorSerializer, why)
                operation["responses"][code] = self._get_response_for_code(refusal, code)  # type: ignore[no-untyped-call]
            if self.method != "GET" and overwrites(type(self.view)):
                stale = OpenApiResponse(StaleSerializer, "It has changed since you read the ETag in `If-Match`.")
                operation["responses"]["412"] = self._get_response_for_code(stale, "412")  # type: ignore[no-untyped-call]
        return operation

    def get_tags(self) -> list[str]:
        """The app that the view is in."""
        app = type(self.view).__module__.split(".")[1]
        return ["Start" if app == "portal" else app.capitalize()]


class BearerScheme(TokenScheme):  # type: ignore[no-untyped-call]
    target_class = "kcportal.accounts.authentication.BearerAuthentication"
    name = "token"
    priority = 1


def struct_schema(struct: type[msgspec.Struct]) -> dict[str, Any]:
    """The JSON schema of a stored structure, with its parts written out in place."""
    (root,), parts = msgspec.json.schema_components([struct], ref_template="{name}")

    def written_out(node: Any) -> Any:
        if isinstance(node, list):
            return [written_out(each) for each in node]
        if not isinstance(node, dict):
            return node
        if "$ref" in node:
            return written_out(parts[node["$ref"]])
        return {key: written_out(value) for key, value in node.items()}

    return dict(written_out(root))
