"""NVT06: the confirmation of one trade, on request."""

from collections.abc import Iterator

from django.db.models import Q
from django.utils.translation import gettext, pgettext

from clearing.models import Trade
from clearing.rules.instruments import Kind, code_of_settlement
from clearing.rules.wording import gettext_noop as _
from reports.definitions import deals, fields, parts
from reports.definitions.definition import Body, Definition, Words
from reports.definitions.fields import money, unprinted
from reports.queries.cut import Cut
from reports.queries.trades import Deal
from reports.rules.documents import (
    Column,
    Content,
    Field,
    Group,
    Layout,
    Level,
    Message,
    Row,
    Table,
    Tone,
    Type,
)

_TERMS = (
    fields.TRADE, fields.ORDER, fields.TRADE_DATE, fields.TRADE_TIME, fields.MODE, fields.STATUS, fields.ACCOUNT,
    fields.TRADE_ACCOUNT, fields.CLIENT, fields.DEALER, fields.COUNTERPARTY, fields.REFERENCE, fields.INSTRUMENT,
    fields.KIND, fields.SIDE, fields.LOTS, fields.QUANTITY, fields.PRICE, fields.BASE_RATE, fields.DEPOSIT,
    fields.SETTLE_CODE, fields.REPO_RATE, fields.DISCOUNT, fields.REPO_VALUE, fields.REPO_PERIOD, fields.BUYBACK,
    fields.FEE,
)  # fmt: skip
LAYOUT = Layout(
    fields.ROOT,
    (Level("TRADE", tuple(map(unprinted, _TERMS))),),
    Level(
        "RECORDS",
        (
            Field("SettleDate", "due", _("Value date"), Type.DATE),
            fields.ASSET,
            money("Debit", "debit", _("You pay")),
            money("Credit", "credit", _("You receive")),
        ),
    ),
)


def define(cut: Cut) -> Body:
    found = [deal | _of_repo(deal) for deal in deals.listed(cut, Q(number=cut.captured))]
    entries = [deal | leg for deal in found for leg in _legs(deal)]
    columns = [Column(gettext("Term")), Column(gettext("As it stands"), Content.TEXT)]
    rows: list[Row] = [
        (gettext(each.title), shown) for deal in found for each in _TERMS if (shown := parts.shown(each, deal))
    ]
    terms = Table(
        gettext("Terms"), gettext("The clearing house is your counterparty (CR 10.16)."), columns, [Group(rows)]
    )
    return Body(entries.__iter__, [terms], [_message(deal["status"]) for deal in found])


def _of_repo(deal: Deal) -> Deal:
    """A deposit has no securities."""
    if deal["kind"] != Kind.REPO:
        return {}
    code = code_of_settlement(deal["near"], deal["far"], is_prefunded=deal["is_prefunded"])
    unstated = ("price", "rate", *(("lots", "quantity", "discount") if deal["is_deposit"] else ()))
    return deals.of_repo(deal) | {"settlement_code": code} | dict.fromkeys(unstated)


def _legs(deal: Deal) -> Iterator[Deal]:
    for is_far in (False, True) if deal["far_date"] else (False,):
        leg = deal | deals.of_leg(deal, is_far=is_far)
        sign = 1 if leg["letter"] == "B" else -1
        delivered = [] if deal["is_deposit"] else [(deal["base"], sign * deal["quantity"])]
        for asset, amount in (*delivered, (deal["quote"], -sign * leg["value"])):
            yield {"due": leg["near_date"], "asset": asset} | parts.sides(amount)


def _message(status: str) -> Message:
    if status == Trade.Status.CANCELLED:
        return Message(Tone.BAD, pgettext("order or trade", "Cancelled"), gettext("Nothing below is owed."))
    if status == Trade.Status.UNPRICED:
        return Message(Tone.WARNING, gettext("Awaits its rate"), gettext("Its price, value and fee are estimates."))
    return Message(Tone.GOOD, gettext("Confirmed"), gettext("The trade has been accepted for clearing on these terms."))


DEFINITIONS = [
    Definition(
        "NVT06",
        _("Trade confirmation"),
        LAYOUT,
        Words(
            _("Legs"),
            _("Each is netted in its pool. A contract’s value passes to variation margin as it is marked."),
            _("There is no such trade."),
        ),
        define,
        on_request=True,
        of_trade=True,
    )
]
