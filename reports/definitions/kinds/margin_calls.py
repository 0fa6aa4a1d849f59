"""CCX11: the morning's margin calls, and what became of the earlier ones (CR 19.2; house rules 7)."""

from datetime import date
from decimal import Decimal

from django.db.models import Q
from django.utils.translation import gettext

from clearing.commands import Books
from clearing.models import MarginCall
from clearing.queries.scope import visible
from clearing.rules.figures import format_date
from clearing.rules.money import RUB
from clearing.rules.payment_references import payment_reference
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _
from reports.definitions import fields, parts
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import money
from reports.queries.cut import Cut
from reports.rules.documents import Field, Layout, Level, Message, Tone, Type

LAYOUT = Layout(
    fields.ROOT,
    (),
    Level(
        "RECORDS",
        (
            Field("CallNo", "number", _("Call"), Type.NUMBER),
            fields.ACCOUNT,
            Field("CallDate", "date", _("Made"), Type.DATE),
            Field("DueDate", "due_date", _("Due"), Type.DATE),
            Field("DueTime", "due_time", _("Time due"), Type.TIME),
            money("Amount", "amount", _("Called, RUB"), summed=True),
            money("Outstanding", "outstanding", _("Outstanding, RUB"), summed=True),
            Field("Status", "status", _("Status"), labels=dict(MarginCall.Status.choices)),
            Field("MetDate", "met_date", _("Met"), Type.DATE),
            Field("MetTime", "met_time", _("At"), Type.TIME),
        ),
    ),
)


def capture(books: Books, cut: Cut) -> parts.Captured:
    last = cut.report.previous.snapshot["captured"] if cut.report.previous else []
    were_open = [each["number"] for each in last if "met_date" not in each]
    entries = []
    for call in visible(MarginCall, cut.reader).filter(Q(met_at=None) | Q(number__in=were_open)).order_by("number"):
        entry = parts.when(call.at) | {"number": call.number, "account": call.account_id, "amount": call.amount}
        entry |= parts.when(call.due_at, "due_date", "due_time") | parts.when(call.met_at, "met_date", "met_time")
        entry["status"] = call.status_at(books.now)
        if not call.met_at:
            limit = single_limit(books.valuation, books.lineage(call.account_id)[0].portfolio).limit
            # This very step may have met it, which is entered only when the step ends.
            met = {"status": MarginCall.Status.MET.value} | parts.when(books.now, "met_date", "met_time")
            entry |= {"outstanding": -limit} if limit < 0 else met
        entries.append(entry)
    return parts.freeze(entries)


def define(cut: Cut) -> Body:
    title = gettext("Bring {missing} to {account} by {date} {time}")
    text = gettext("Pay it in with the reference {reference}, or close positions. After that comes mandatory closing.")
    messages = [
        Message(
            Tone.BAD,
            title.format(
                missing=parts.in_words(cut, [(RUB, Decimal(call["outstanding"]))]),
                account=call["account"],
                date=format_date(date.fromisoformat(call["due_date"])),
                time=call["due_time"][:5],
            ),
            text.format(reference=payment_reference(call["account"])),
        )
        for call in cut.captured
        if "outstanding" in call
    ]
    all_met = Message(Tone.GOOD, gettext("No call is open"), gettext("Each of these has been met."))
    is_all_met = all(call["status"] == MarginCall.Status.MET for call in cut.captured)
    return Body(parts.thaw(LAYOUT, cut.captured).__iter__, messages=[all_met] if is_all_met else messages)


DEFINITIONS = [
    Definition(
        "CCX11",
        _("Margin calls"),
        LAYOUT,
        Words(_("Calls"), _("A call is met the moment that the Single Limit reaches zero."), _("You have no call.")),
        define,
        Occasion.MORNING,
        for_trading_members=False,
        is_due=lambda cut: bool(cut.captured),
        capture=capture,
    )
]
