"""EQM13 and EQM99: the net obligations of a pool that holds securities, and the day's statement."""

from collections.abc import Iterator
from dataclasses import replace

from django.db.models import Q

from clearing.models import Cause
from clearing.rules.pools import SECURITIES_LANES
from clearing.rules.wording import gettext_noop as _
from reports.definitions import fields, parts
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import hidden, money, unprinted
from reports.definitions.kinds import cash_statement, cleared_trades, net_obligations
from reports.queries.collateral import Statement
from reports.queries.cut import Cut
from reports.rules.documents import Entry, Field, Layout, Level, Type

_ROOT = (fields.REPORT_DATE,)
_SETTLE = Level("SETTLE", (fields.ACCOUNT,))
# S for a security, and C for cash.
_POSITIONS = Level("POSTYPES", (hidden("PosType", "position_type", _("Position")),))
_ASSET = (Field("CurrencyId", "currency", _("Currency")), Field("SecurityId", "security", _("Security")))

NETS = Layout(
    (*_ROOT, cleared_trades.POOL),
    (
        fields.FIRM_LEVEL,
        _SETTLE,
        _POSITIONS,
        Level("GROUP", (hidden("BankAccId", "collateral_account", _("Collateral account")),)),
        Level("CURRENCY", (*_ASSET, fields.NET)),
    ),
    net_obligations.LAYOUT.record,
)
STATEMENT = Layout(
    (*_ROOT, Field("FirmName", "firm_name", _("Name"), Type.TEXT)),
    (
        fields.FIRM_LEVEL,
        Level(
            "BANKACC", (Field("BankAccId", "account", _("Account")), replace(fields.UNIFIED, name="BankAccUnifiedPool"))
        ),
        _POSITIONS,
        Level("GROUP", (hidden("RealAccount", "collateral_account", _("Collateral account")),)),
        Level(
            "RECORDS",
            (
                *_ASSET,
                money("OpeningBalance", "opening", _("Opening")),
                money("ClosingBalance", "closing", _("Closing")),
                unprinted(money("DebitSum", "debits", _("Debits"))),
                unprinted(money("CreditSum", "credits", _("Credits"))),
            ),
        ),
    ),
    Level(
        "ENTRY",
        (
            Field("OperationTime", "time", _("Time"), Type.TIME),
            Field("OperationCode", "cause", _("Operation"), labels=dict(Cause.choices)),
            Field("DocNo", "source", _("Number"), Type.NUMBER),
            fields.DEBIT,
            fields.CREDIT,
            Field("Traninfo", "reference", _("Reference"), Type.TEXT),
        ),
    ),
)


def _by_position(cut: Cut, entries: Iterator[Entry]) -> Iterator[Entry]:
    """The layouts give a security and a currency each its own attribute."""
    for entry in entries:
        is_security, whose = (
            entry["asset"] in cut.securities,
            {"firm": cut.report.member_id, "collateral_account": entry["account"]},
        )
        yield {
            **entry,
            **whose,
            "position_type": "S" if is_security else "C",
            "security" if is_security else "currency": entry["asset"],
        }


def _nets(cut: Cut) -> Body:
    body = net_obligations.define(cut)
    return replace(
        body, entries=lambda: _by_position(cut, body.entries()), root={"pool": cleared_trades.pool_of(cut.session)}
    )


def _statement(cut: Cut) -> Body:
    body = cash_statement.of_span(cut, Statement(cut, cut.tops))
    return replace(body, entries=lambda: _by_position(cut, body.entries()), facts=parts.span(cut))


def _has_securities_due(cut: Cut) -> bool:
    """A deposit is in their pool, and has only cash."""
    theirs = Q(asset__in=cut.securities) | Q(lane__in=SECURITIES_LANES)
    return bool(cut.securities) and cut.pooled(cut.ledger_of_tops()).filter(theirs).exists()


def _has_held_securities(cut: Cut) -> bool:
    return bool(cut.securities) and any(each.asset in cut.securities for each in Statement(cut, cut.tops).turnovers)


DEFINITIONS = [
    Definition(
        "EQM13",
        _("Net obligations in securities and cash"),
        NETS,
        Words(
            _("What each total is made of"),
            _("A debit is what you deliver or pay."),
            _("This pool holds nothing of yours."),
        ),
        _nets,
        Occasion.NETTING,
        is_due=_has_securities_due,
        capture=net_obligations.capture,
    ),
    Definition(
        "EQM99",
        _("Statement of securities and cash"),
        STATEMENT,
        cash_statement.WORDS._replace(note=_("The day’s movements of your T+ collateral.")),
        _statement,
        Occasion.NIGHT,
        is_due=_has_held_securities,
    ),
]
