"""NVT08: what a default cost one member, and what has come back to it (house rules 9)."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext

from clearing.models import CloseOutSum, Default, SettlementAccount, Share
from clearing.models.defaults import LAYERS
from clearing.models.fund_calls import FundCall
from clearing.queries.defaults import owed_to_others
from clearing.queries.scope import visible
from clearing.rules.figures import format_figure, format_moment
from clearing.rules.money import ZERO, as_text
from clearing.rules.roles import Caller
from clearing.rules.wording import gettext_noop as _
from reports.definitions import fields, parts
from reports.definitions.definition import Body, Definition, Words
from reports.definitions.fields import money
from reports.queries.cut import Cut
from reports.renderers.waterfall_picture import Tread, waterfall_picture
from reports.rules.documents import Column, Fact, Field, Figure, Group, Layout, Level, Message, Table, Tone, Type

CODE = "NVT08"
LAYOUT = Layout(
    (
        *fields.ROOT,
        Field("DefaultNo", "default", _("Number"), Type.NUMBER),
        Field("DefaulterID", "defaulter", _("Member in default")),
        money("Loss", "loss", _("Loss, RUB")),
    ),
    (),
    Level(
        "RECORDS",
        (
            Field("Layer", "layer", _("Layer"), labels=LAYERS),
            fields.ACCOUNT,
            money("Held", "held", _("Held, RUB")),
            money("Taken", "taken", _("Taken, RUB"), summed=True),
            money("Returned", "returned", _("Returned, RUB"), summed=True),
        ),
    ),
)


def capture(default: Default, reader: Caller) -> dict[str, Any]:
    """As it stands now: later recoveries bring later statements."""
    shares = visible(Share, reader).filter(default=default)
    sums = visible(CloseOutSum, reader).filter(default=default).select_related("account")
    calls = visible(FundCall, reader).filter(ended_at=None, reason=FundCall.Reason.REPLENISHMENT).order_by("due_at")
    return {
        "default": default.number,
        "defaulter": default.member_id,
        "figures": {name: as_text(getattr(default, name)) for name in ("loss", "recovered", "still_uncovered")},
        "owed": as_text(owed_to_others(default.member_id)) if reader.member == default.member_id else None,
        "layers": [[each.layer, as_text(each.taken)] for each in default.layers.all()],
        "shares": parts.freeze(
            {"layer": each.layer, "account": each.account_id, "held": each.held}
            | {"taken": each.amount, "returned": each.returned}
            for each in shares
        ),
        "sums": [
            [each.account_id, each.account.purpose, as_text(each.collateral), as_text(each.amount)] for each in sums
        ],
        "calls": [[as_text(each.outstanding), each.due_at.isoformat()] for each in calls],
    }


def define(cut: Cut) -> Body:
    kept, entries = cut.captured, parts.thaw(LAYOUT, cut.captured["shares"])
    figures = {name: Decimal(text) for name, text in kept["figures"].items()}
    facts = [
        Fact(gettext("Member in default"), kept["defaulter"]),
        Fact(gettext("Loss"), Figure(figures["loss"], 2, unit="RUB")),
        Fact(gettext("Recovered"), Figure(figures["recovered"], 2, unit="RUB")),
    ]
    if figures["still_uncovered"]:
        facts.append(Fact(gettext("Left uncovered"), Figure(figures["still_uncovered"], 2, unit="RUB")))
    treads = [Tread(str(LAYERS[layer]), Decimal(taken)) for layer, taken in kept["layers"]]
    picture = waterfall_picture(
        figures["loss"], treads, name=gettext("The waterfall"), loss_label=gettext("Loss"), width=720
    )
    return Body(
        entries.__iter__,
        [_close_out_sums(kept["sums"])],
        _messages(cut),
        facts,
        {"default": kept["default"], "defaulter": kept["defaulter"], "loss": figures["loss"]},
        picture if figures["loss"] else "",
    )


def _messages(cut: Cut) -> list[Message]:
    kept, messages = cut.captured, []
    if kept["owed"] and (owed := Decimal(kept["owed"])):
        title = gettext("You still owe {amount} RUB").format(amount=format_figure(owed, 2))
        messages.append(Message(Tone.BAD, title, gettext("The clearing house or other members bore it in your place.")))
    if kept["defaulter"] != cut.report.member_id:
        taken, returned = (sum((Decimal(each[key]) for each in kept["shares"]), ZERO) for key in ("taken", "returned"))
        title = gettext("The default of {member} has cost you {amount} RUB")
        text = gettext(
            "{taken} RUB was taken, and {returned} RUB has come back. Recoveries go to the last layer first."
        )
        messages.append(
            Message(
                Tone.WARNING if taken > returned else Tone.GOOD,
                title.format(member=kept["defaulter"], amount=format_figure(taken - returned, 2)),
                text.format(taken=format_figure(taken, 2), returned=format_figure(returned, 2)),
            )
        )
    for amount, due in kept["calls"]:
        title = gettext("Replenish {amount} RUB by {due}")
        messages.append(
            Message(
                Tone.BAD,
                title.format(amount=format_figure(Decimal(amount), 2), due=format_moment(datetime.fromisoformat(due))),
                gettext("Pay it from an own account, on the Default fund page."),
            )
        )
    return messages


def _close_out_sums(sums: list[list[str]]) -> Table:
    rows = [
        (
            account,
            str(SettlementAccount.Purpose(purpose).label),
            Figure(Decimal(collateral), 2),
            Figure(Decimal(amount) - Decimal(collateral), 2, is_signed=True),
            Figure(Decimal(amount), 2, is_signed=True),
        )
        for account, purpose, collateral, amount in sums
    ]
    titles = gettext("Collateral, RUB"), gettext("Result of closing, RUB"), gettext("Close-out sum, RUB")
    return Table(
        gettext("Close-out sums"),
        gettext("Each account was closed out alone. What is left on a client's account stays there."),
        [Column(gettext("Account")), Column(gettext("Purpose")), *parts.figure_columns(*titles)],
        [Group(rows)] if rows else [],
    )


DEFINITIONS = [
    Definition(
        CODE,
        _("Default statement"),
        LAYOUT,
        Words(
            _("Your part of the loss"),
            _("A layer is used only when the one before it is spent, and is shared pro rata to what each held."),
            _("The close-out left no loss."),
        ),
        define,
        for_trading_members=False,
    )
]
