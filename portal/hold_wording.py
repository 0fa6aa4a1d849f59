"""Why an asset is held back, for the page and the API alike."""

from datetime import date

from django.utils.translation import gettext

from clearing.rules.figures import format_date
from risk.rules.assessment import Hold
from risk.rules.holds import MESSAGES


def hold_text(hold: Hold) -> str:
    values = dict(hold.values)
    if "date" in values:
        values["date"] = format_date(date.fromisoformat(values["date"]))
    return gettext(MESSAGES[hold.code]).format_map(values)
