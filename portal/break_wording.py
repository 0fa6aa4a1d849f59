"""Breaks in words, for the page and the API alike."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Amendment
from clearing.rules.figures import format_date
from reports.rules.breaks import Break, Kind
from reports.rules.trade_terms import Term

KINDS = {
    Kind.DIFFERS: _("Differs"),
    Kind.ONLY_YOURS: _("Only in yours"),
    Kind.ONLY_OURS: _("Only in ours"),
    Kind.TWICE: _("Twice in yours"),
    Kind.CANCELLED: _("Cancelled by the house"),
    Kind.AMENDED: _("Amended"),
    Kind.AWAITS_RATE: _("Awaits its rate"),
}
TERMS = {
    Term.NUMBER: _("Trade number"),
    Term.REFERENCE: _("Reference"),
    Term.TRADE_DATE: _("Trade date"),
    Term.SIDE: _("Side"),
    Term.INSTRUMENT: _("Instrument"),
    Term.LOTS: _("Lots"),
    Term.QUANTITY: _("Quantity"),
    Term.PRICE: _("Price"),
    Term.VALUE: _("Value"),
    Term.FEE: _("Fee"),
    Term.NEAR_DATE: _("Value date"),
    Term.FAR_DATE: _("Far date"),
    Term.FAR_VALUE: _("Far value"),
    Term.ACCOUNT: _("Account"),
    Term.TRADE_ACCOUNT: _("Trade account"),
    Term.CLIENT: _("Client"),
    Term.STATUS: _("Status"),
}
_AMENDMENTS = {
    Amendment.Kind.PRICED.value: _("It took its rate on {date}; yours is as it stood before."),
    Amendment.Kind.MOVED.value: _("It was moved off a holiday on {date}; yours is as it stood before."),
    Amendment.Kind.EXTENDED.value: _("It was extended on {date}; yours is as it stood before."),
    Amendment.Kind.CALLED.value: _("It was called on {date}; yours is as it stood before."),
    Amendment.Kind.REASSIGNED.value: _("Its account was replaced on {date}; yours is as it stood before."),
}


def explanation(found: Break) -> str:
    return " ".join(dict.fromkeys(_sentences(found)))


def _sentences(found: Break) -> Iterator[str]:
    if found.kind is Kind.ONLY_YOURS and (number := found.terms.get(Term.NUMBER)) is not None:
        yield gettext("You have no trade {number} with us.").format(number=number)
    if found.repeats:
        yield gettext("Row {row} has it already.").format(row=found.repeats)
    if found.kind is Kind.CANCELLED:
        days = [change.on for change in found.ours[0].changes if change.kind == Amendment.Kind.CANCELLED]
        yield (
            gettext("Cancelled on {date}.").format(date=format_date(days[0]))
            if days
            else gettext("It no longer stands.")
        )
        yield gettext("Take it out of your books.")
    if len(found.ours) > 1:
        yield gettext("Compared with the offer's {count} fills together.").format(count=len(found.ours))
    for each in found.differences:
        if each.amended and each.amended.kind in _AMENDMENTS:
            yield _AMENDMENTS[each.amended.kind].format(date=format_date(each.amended.on))
        elif each.awaits_rate:
            yield gettext("Its rate is not yet known, so our price, value and fee are provisional.")
