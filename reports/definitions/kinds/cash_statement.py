"""CCX99, the cash statement since the last one (CR 19.2), and NVT07, the same for any period and accounts."""

from collections.abc import Collection, Iterator
from functools import partial
from itertools import groupby, islice

from django.utils.translation import gettext

from clearing.models import Cause
from clearing.rules.calendars import business_date
from clearing.rules.wording import gettext_noop as _
from reports.definitions import parts, shortfalls
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import money, unprinted
from reports.definitions.parts import amount, amount_if_any, figure_columns
from reports.queries.collateral import Statement, Turnover
from reports.queries.cut import Cut
from reports.queries.obligations import concerns_recipient
from reports.rules.documents import (
    Column,
    Entry,
    Field,
    Layout,
    Level,
    Message,
    Row,
    Table,
    Tone,
    Type,
)

LAYOUT = Layout(
    (
        Field("FIRMPURPOSE_PAYMENT", "firm_name", _("Name"), Type.TEXT),
        Field("TRADE_DATE", "report_date", _("Date"), Type.DATE),
        Field("REGCODE", "firm", _("Member")),
        Field("DATE_FROM", "opened_on", _("From"), Type.DATE),
        Field("DATE_TO", "closed_on", _("To"), Type.DATE),
    ),
    (
        Level("EXTSETTLECODE", (Field("ID", "account", _("Account")),)),
        Level(
            "STATEMENT",
            (
                Field("ACCOUNT", "collateral_account", _("Collateral account"), is_printed=False),
                Field("CURRENCY", "asset", _("Asset")),
                money("OPENING_BALANCE", "opening", _("Opening")),
                money("CLOSING_BALANCE", "closing", _("Closing")),
                Field("PREVIOUS_DATE", "previous_date", _("Last statement"), Type.DATE, is_printed=False),
                unprinted(money("DEBIT_SUM", "debits", _("Debits"))),
                unprinted(money("CREDIT_SUM", "credits", _("Credits"))),
                Field("PURPOSE_PAYMENT_ACC", "account_name", _("Account's name"), Type.TEXT, is_printed=False),
            ),
        ),
    ),
    Level(
        "ENTRY",
        (
            Field("DATE", "date", _("Date"), Type.DATE),
            Field("TIME", "time", _("Time"), Type.TIME),
            Field("CODETYPE", "cause", _("Operation"), labels=dict(Cause.choices)),
            Field("NUMBER", "source", _("Number"), Type.NUMBER),
            Field("REC_ACC", "bank_account", _("Paid to account"), is_printed=False),
            Field("REC_NAME", "beneficiary", _("Beneficiary"), Type.TEXT, is_printed=False),
            Field("REC_BIC", "bank", _("BIC or BIK"), is_printed=False),
            money("DEBIT", "debit", _("Debit"), summed=True),
            money("CREDIT", "credit", _("Credit"), summed=True),
            money("BALANCE", "balance", _("Balance")),
            Field("PURPOSE_PAYMENT", "reference", _("Reference"), Type.TEXT),
        ),
    ),
)


def of_session(cut: Cut) -> Body:
    report, previous = cut.report, cut.report.previous
    statement, short = Statement(cut, cut.tops), cut.shortfalls()
    return Body(
        partial(_entries, cut, statement),
        [shortfalls.rollovers(cut), _balances(cut, statement, short)],
        list(shortfalls.shortfall_messages(cut, short) if short else _outcome(cut)),
        parts.span(cut),
        {"opened_on": business_date(previous.at) if previous else None, "closed_on": business_date(report.at)},
    )


def of_period(cut: Cut) -> Body:
    return of_span(cut, Statement(cut, cut.accounts))


def of_span(cut: Cut, statement: Statement) -> Body:
    period = {"opened_on": cut.report.date_from, "closed_on": cut.report.date}
    return Body(partial(_entries, cut, statement), [_balances(cut, statement, ())], root=period)


def _entries(cut: Cut, statement: Statement) -> Iterator[Entry]:
    movements, payees, previous = statement.movements(), statement.payees(), cut.report.previous
    for turnover in statement.turnovers:
        level = parts.of_account(cut, turnover.account) | turnover._asdict() | {"closing": turnover.closing}
        level |= {"collateral_account": turnover.account, "previous_date": previous.date if previous else None}
        if not turnover.movements:
            yield level
        balance = turnover.opening
        for each in islice(movements, turnover.movements):
            balance += each.amount
            entry = level | parts.when(each.at) | parts.sides(each.amount) | {"balance": balance}
            entry |= {"cause": each.cause, "source": each.source, "reference": each.reference}
            if each.cause == Cause.RETURN and (payee := payees.get(each.source)):
                entry |= {"bank_account": payee.bank_account, "beneficiary": payee.beneficiary, "bank": payee.bank}
            yield entry


def _outcome(cut: Cut) -> Iterator[Message]:
    if cut.totals().exists():
        text = gettext("All that was due in this session was paid from your collateral, or received into it.")
        yield Message(Tone.GOOD, gettext("Settled in full"), text)
    elif not cut.is_for_trading_member:
        text = gettext("You had nothing to pay or receive in this session.")
        yield Message(Tone.PLAIN, gettext("Nothing was due"), text)


def _balances(cut: Cut, statement: Statement, short: Collection[str]) -> Table:
    def row(each: Turnover) -> Row:
        moved = (amount_if_any(cut, each.asset, sum_) for sum_ in (each.debits, each.credits))
        return each.asset, amount(cut, each.asset, each.opening), *moved, amount(cut, each.asset, each.closing)

    rows = {code: list(map(row, own)) for code, own in groupby(statement.turnovers, key=lambda each: each.account)}
    return Table(
        gettext("Balances"),
        gettext(
            "Level 1 is what the clearing house holds. Levels 2 and 3 are records of clients, and are not added to it."
        ),
        [
            Column(gettext("Asset")),
            *figure_columns(gettext("Opening"), gettext("Debits"), gettext("Credits")),
            *figure_columns(gettext("Closing"), stressed=True),
        ],
        [parts.account_group(cut, code, rows[code], is_short=code in short) for code in cut.accounts if code in rows],
    )


WORDS = Words(
    _("Movements"),
    _("A settlement has the number of its session, and is the net amount of that pool’s Total Net Obligations."),
    _("Your accounts held nothing, and nothing moved on them."),
)
DEFINITIONS = [
    Definition(
        "CCX99",
        _("Cash statement"),
        LAYOUT,
        WORDS,
        of_session,
        Occasion.SETTLEMENT,
        is_due=concerns_recipient,
        capture=lambda _books, cut: {"far_legs": shortfalls.far_legs(cut, cut.new("rollover"))},
    ),
    Definition("NVT07", _("Statement for a period"), LAYOUT, WORDS, of_period, on_request=True),
]
