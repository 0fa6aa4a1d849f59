"""What the definitions share: the heading, an account's title, amounts, and word of an unsettled account."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext as _

from clearing.models import Market, NetObligation
from clearing.rules.calendars import MOSCOW
from clearing.rules.figures import format_figure
from reports.queries.cut import Cut
from reports.rules.documents import Column, Content, Fact, Figure, Group, Heading, Message, Row, Tone


def heading(cut: Cut) -> Heading:
    report = cut.report
    return Heading(
        title=report.get_kind_display(),
        code=report.kind,
        number=report.number,
        date=report.date,
        at=report.at,
        journal=report.journal,
        house=report.names["house"],
        member=report.member_id,
        member_name=report.names["member"],
        is_simulated=Market.objects.get().is_simulated,
    )


def session_fact(cut: Cut) -> Fact:
    session = cut.session
    return Fact(_("Session"), f"{session.number} · {session.get_kind_display()}")


def minute(moment: datetime) -> str:
    return f"{moment.astimezone(MOSCOW):%Y-%m-%d %H:%M}"


def figure_columns(*titles: str, stressed: bool = False) -> list[Column]:
    return [Column(title, Content.FIGURE, stressed) for title in titles]


def amount(cut: Cut, asset: str, value: Decimal, *, signed: bool = False) -> Figure:
    return Figure(value, cut.decimals[asset], signed)


def amount_if_any(cut: Cut, asset: str, value: Decimal, *, signed: bool = False) -> Figure | None:
    return amount(cut, asset, value, signed=signed) if value else None


def in_words(cut: Cut, amounts: Iterable[tuple[str, Decimal]]) -> str:
    return "; ".join(f"{format_figure(value, cut.decimals[asset])}\u00a0{asset}" for asset, value in amounts)


def account_group(cut: Cut, code: str, rows: Sequence[Row], *, is_unsettled: bool = False) -> Group:
    account = cut.accounts[code]
    details = [
        account.name,
        _("Level {level}").format(level=account.level),
        _("under {parent}").format(parent=account.parent_id) if account.parent_id else account.get_purpose_display(),
        _("trading member {code}").format(code=account.trading_member_id) if account.trading_member_id else "",
        _("client {code}").format(code=account.client_code) if account.client_id else "",
    ]
    mark = _("Not settled") if is_unsettled else ""
    return Group(rows, code, " · ".join(filter(None, details)), mark, account.level - 1)


def unsettled_messages(cut: Cut, unsettled: dict[str, list[NetObligation]]) -> Iterator[Message]:
    title = _("{account} was not settled: it was short of {missing}")
    text = _(
        "Nothing was paid or received on it, or on the accounts under it, in any asset. "
        "All that was due joins the next session. Pay in what is missing before then."
    )
    for code, totals in unsettled.items():
        missing = in_words(cut, ((total.asset, total.missing) for total in totals if total.missing))
        yield Message(Tone.BAD, title.format(account=code, missing=missing), text)
    if cut.totals().exclude(account__in=unsettled).exists():
        text = _("Each level-1 account settles on its own, and no account pays for another.")
        yield Message(Tone.GOOD, _("Your other accounts were settled in full"), text)
