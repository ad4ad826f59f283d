"""The REST API, on Django REST framework and drf-spectacular."""

from kcportal.settings import environment

API_REQUESTS_A_MINUTE = environment.whole_number("KCPORTAL_API_RATE", 3000, least=1)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["kcportal.accounts.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["kcportal.accounts.authentication.TokenThrottle"],
    "DEFAULT_PARSER_CLASSES": ["kcportal.web.api.parsing.ExactJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "kcportal.web.api.parsing.AlwaysJSON",
    "DEFAULT_PAGINATION_CLASS": "kcportal.web.api.lists.Pagination",
    "DEFAULT_FILTER_BACKENDS": ["kcportal.web.api.lists.ExactFilters"],
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "kcportal.web.api.schema.Schema",
    "EXCEPTION_HANDLER": "kcportal.web.api.errors.respond",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "KC Portal API",
    "DESCRIPTION": "Start at `/api/v1/` and follow the links. A token sees and does what its owner can.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": ".*?/api/v1",
    "SORT_OPERATIONS": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    # Choices stay with their fields, where a reader looks for them.
    "POSTPROCESSING_HOOKS": [],
}
