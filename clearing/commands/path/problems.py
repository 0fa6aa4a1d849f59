"""What pydantic finds wrong with a term, in our own words, which can be translated."""

from django.utils.translation import gettext
from pydantic_core import ErrorDetails

from clearing.rules.wording import gettext_noop as _

_WHOLE, _DATE, _TIME = _("give a whole number"), _("give a date, such as 2026-03-02"), _("give a time, such as 10:00")
_MOMENT = _("give a date and time with its offset, such as 2026-03-02T10:00+03:00")
_WORDS = {
    "missing": _("this is required"),
    "extra_forbidden": _("no such field"),
    "greater_than": _("give more than {gt}"),
    "greater_than_equal": _("give {ge} or more"),
    "less_than": _("give less than {lt}"),
    "less_than_equal": _("give {le} or less"),
    "multiple_of": _("give a multiple of {multiple_of}"),
    "decimal_max_places": _("give at most {decimal_places} decimals"),
    "string_too_short": _("this is too short (characters: at least {min_length})"),
    "string_too_long": _("this is too long (characters: at most {max_length})"),
    "too_short": _("these are too few (at least {min_length})"),
    "too_long": _("these are too many (at most {max_length})"),
    "string_pattern_mismatch": _("this does not have the form {pattern}"),
    "string_type": _("give text"),
    **dict.fromkeys(["enum", "literal_error"], _("give one of {expected}")),
    **dict.fromkeys(["int_type", "int_parsing", "int_from_float"], _WHOLE),
    **dict.fromkeys(["bool_type", "bool_parsing"], _("give true or false")),
    **dict.fromkeys(["date_type", "date_parsing", "date_from_datetime_parsing", "date_from_datetime_inexact"], _DATE),
    **dict.fromkeys(["time_type", "time_parsing"], _TIME),
    **dict.fromkeys(["datetime_type", "datetime_parsing", "datetime_from_date_parsing", "timezone_aware"], _MOMENT),
    **dict.fromkeys(["list_type", "tuple_type", "set_type", "frozen_set_type"], _("give a list")),
    **dict.fromkeys(["dict_type", "model_type"], _("give names with their values")),
}


def in_words(problem: ErrorDetails) -> str:
    """Our own validators have worded theirs already."""
    if problem["type"] not in _WORDS:
        return problem["msg"].removeprefix("Value error, ")
    values = dict(problem.get("ctx", {}))
    if "expected" in values:
        values["expected"] = values["expected"].replace("' or '", "', '")
    return gettext(_WORDS[problem["type"]]).format_map(values)
