"""What DRF and drf-spectacular are told. Django's settings import it, so it imports nothing."""

REST_FRAMEWORK: dict[str, object] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["portal.api.access.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["portal.api.access.HasRole"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "portal.api.schema.OperationSchema",
    "EXCEPTION_HANDLER": "portal.api.errors.answer_exception",
}

SPECTACULAR_SETTINGS: dict[str, object] = {
    "TITLE": "Novate API",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "DESCRIPTION": (
        "The portal's commands and registers, for programs. A token acts as its login, and sees what that login sees."
        "\n\n"
        '- Amounts, prices and rates are strings, such as `"80.10"`. Times are Moscow\'s.\n'
        "- Send each command with an `Idempotency-Key`: a repeat gets the first answer, and does nothing twice.\n"
        "- A list comes in pages. Follow `next`, or keep `cursor` to ask later for what is new.\n"
        "- Every error has a stable `code`, a `message` and a `remedy`; a refusal has its `clause` and `figures` too."
    ),
    # Choices stay beside their fields: many registers have a `status` or a `kind`, each with its own.
    "POSTPROCESSING_HOOKS": [],
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
}
