"""Word of a shortfall, and of the rollovers that carried it (house rules 8)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q
from django.utils.translation import gettext as _

from clearing.models import Shortfall
from clearing.rules.money import RUB, as_text
from clearing.rules.rollovers import CLOSING_DAY
from reports.definitions.parts import account_group, amount, figure_columns, in_words
from reports.queries.cut import Cut
from reports.rules.documents import Column, Content, Figure, Message, Row, Table, Tone


def shortfall_messages(cut: Cut, short: dict[str, list[Shortfall]]) -> Iterator[Message]:
    title, debts = _("{account} was short of {missing}"), cut.debts()
    for code, shortfalls in short.items():
        missing = in_words(cut, ((each.asset, each.missing) for each in shortfalls))
        text = [_("It was settled in full, and the clearing house carried what it lacked.")]
        if code in debts:
            debt = _("It has a debt of {debt}, which joins the next pool with a penalty.")
            text.append(debt.format(debt=in_words(cut, [(RUB, debts[code])])))
        days = _("That is short day {days} of the {last} in a row that bring mandatory closing.")
        text.append(days.format(days=shortfalls[0].days_running, last=CLOSING_DAY))
        yield Message(Tone.BAD, title.format(account=code, missing=missing), " ".join(text))
    if cut.totals().exclude(account__in=short).exists():
        apart = _("Each level-1 account settles on its own, and no account pays for another.")
        yield Message(Tone.GOOD, _("Your other accounts lacked nothing"), apart)


def far_legs(cut: Cut, which: Q) -> dict[str, tuple[str, str]]:
    """To be captured, since a holiday may move and reprice them."""
    return {str(each.number): (str(each.far_date), as_text(each.far_value)) for each in cut.rollovers(which)}


def rollovers(cut: Cut) -> Table:
    """Those whose far legs were captured."""
    found: dict[str, list[Row]] = {}
    rolled = list(cut.rollovers(Q(number__in=list(cut.captured["far_legs"]))))
    has_boards = any(each.board for each in rolled)
    for each in rolled:
        far_date, far_value = cut.captured["far_legs"][str(each.number)]
        figures = amount(cut, each.asset, each.quantity, signed=True), Figure(each.price, 4), Figure(each.rate, 2)
        values = (amount(cut, RUB, value, signed=True) for value in (each.value, Decimal(far_value)))
        why = [" · ".join(filter(None, (each.board, each.get_loan_display())))] * has_boards
        found.setdefault(each.account_id, []).append(
            (each.asset, date.fromisoformat(far_date), *figures, *values, *why)
        )
    return Table(
        _("Rollovers"),
        _("Swaps with the clearing house. Plus is what you got; the far leg gives the quantity back."),
        [
            *map(Column, (_("Asset"), _("Far date"))),
            *figure_columns(_("Quantity"), _("Price"), _("Rate, %"), _("RUB today"), _("RUB then")),
            *[Column(_("Prolongation"), Content.TEXT)] * has_boards,
        ],
        [account_group(cut, code, rows) for code, rows in found.items()],
    )
