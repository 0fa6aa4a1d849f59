"""Firms, clients, accounts and banks."""

from collections.abc import Iterator

from clearing.models import Client, HouseBankAccount, Member, SettlementAccount
from clearing.models.accounts import FlaggedAccount
from clearing.queries.scope import visible
from clearing.rules.accounts import FULLY_COVERED, Flag
from otc.queries.offers import counterparties
from portal.bridge.accounts import t0_account
from portal.bridge.boards import HOUSE
from portal.bridge.fields import Row, yes_no
from portal.bridge.sight import Sight
from portal.bridge.table import OF_ACCOUNTS, Table

Purpose = SettlementAccount.Purpose

_TYPES: dict[str, str] = {Purpose.OWN: "S", Purpose.CLIENTS: "L", Purpose.SEGREGATED: "L", Purpose.TRUST: "D"}


def _firms(sight: Sight, asked: object) -> Iterator[Row]:
    yield {"FIRMID": HOUSE, "FIRMNAME": sight.present.market.house_name, "STATUS": "A"}
    for other in counterparties(sight.present, sight.caller):
        yield {"FIRMID": other.code, "FIRMNAME": other.name, "STATUS": "A"}
    for own in sight.own(Member):
        row = {"FIRMID": own.code, "FIRMNAME": own.name, "STATUS": "A" if own.is_admitted else "S"}
        yield row | {"INN": own.tax_number, "FULLCOVEREDFLAG": yes_no(own.category == FULLY_COVERED)}


def _clients(sight: Sight, asked: object) -> Iterator[Row]:
    for each in sight.own(Client):
        yield {"CLIENTCODE": each.code, "FIRMID": each.member_id, "DETAILS": each.tax_number}


def _bank_accounts(sight: Sight, asked: object) -> Iterator[Row]:
    for account in sight.accounts:
        row = sight.registers[account.code]
        yield {
            "BANKACCID": row.code,
            "FIRMID": sight.firm,
            "CLEARINGFIRMID": row.member_id,
            "DESCRIPTION": row.name,
            "STATUS": _status(row),
            "DEFAULTER": yes_no(account.is_in_closing(sight.present.now)),
            "BANKACCTYPE": _TYPES[row.purpose] if row.level == 1 else "V",
            "ISOLATEDCLIENT": yes_no(row.purpose == Purpose.SEGREGATED),
            "UNIFIEDPOOL": yes_no(row.is_unified),
            "FULLCOVEREDBUY": yes_no(Flag.NO_UNSECURED_PURCHASES in row.flags),
        }


def _calls_due(sight: Sight, asked: object) -> object:
    """Mandatory closing begins by the clock."""
    return list(sight.own(SettlementAccount).filter(call_due_at__lte=sight.present.now).values_list("code"))


def _trading_accounts(sight: Sight, asked: object) -> Iterator[Row]:
    for code, account in sight.registers.items():
        row = {"FIRMID": sight.firm, "BANKACCID": code, "BANKIDTPLUS": HOUSE}
        if account.level == 1:
            row |= {"MAINTRDACCID": t0_account(code), "BANKIDT0": HOUSE}
            yield row | {"TRDACCID": t0_account(code), "STATUS": _status(account)}
        for each in sight.trade_accounts[code]:
            is_covered = yes_no(Flag.NO_SHORT_SALES in each.flags)
            yield row | {"TRDACCID": each.code, "FIRMUSE": "U", "STATUS": _status(each), "FULLCOVEREDSELL": is_covered}


def _status(account: FlaggedAccount) -> str:
    return "S" if account.is_closed or Flag.BLOCKED in account.flags else "A"


def _banks(sight: Sight, asked: object) -> Iterator[Row]:
    yield {"BANKID": HOUSE, "BANKNAME": sight.present.market.house_name}
    for each in visible(HouseBankAccount, sight.caller).filter(is_main=True):
        yield {"BANKID": each.bic, "BANKNAME": each.bank_name}


def _bank_uses(sight: Sight, asked: object) -> Iterator[Row]:
    paid_into = list(sight.own(HouseBankAccount).filter(is_main=True))
    for code in (code for code, account in sight.registers.items() if account.level == 1):
        for each in paid_into:
            row = {"BANKACCID": code, "FIRMID": sight.firm, "BANKID": each.bic}
            yield row | {"CURRCODE": each.asset_id, "REALACCOUNT": each.number}


TABLES = [
    Table(
        "FIRMS",
        "The firm, the house, and those that may be named as a counterparty.",
        "FIRMID* FIRMNAME STATUS INN FULLCOVEREDFLAG",
        _firms,
    ),
    Table("CLIENTCODES", "The firm's clients.", "CLIENTCODE* FIRMID* DETAILS", _clients, kinds=None),
    Table(
        "BANKACC",
        "Settlement accounts, of every level. DEFAULTER is mandatory closing.",
        """BANKACCID* FIRMID CLEARINGFIRMID DESCRIPTION STATUS DEFAULTER BANKACCTYPE ISOLATEDCLIENT UNIFIEDPOOL
        FULLCOVEREDBUY""",
        _bank_accounts,
        kinds=OF_ACCOUNTS,
        stamp=_calls_due,
        is_by_account=True,
    ),
    Table(
        "TRDACC",
        "Trade accounts, and each level-1 account's T0 account.",
        "TRDACCID* FIRMID* BANKACCID STATUS FIRMUSE MAINTRDACCID BANKIDT0 BANKIDTPLUS FULLCOVEREDSELL",
        _trading_accounts,
        kinds=["account"],
        is_by_account=True,
    ),
    Table("BANK", "The house, and the banks through which it is paid.", "BANKID* BANKNAME", _banks, kinds=None),
    Table(
        "BANKUSE",
        "The house's bank account into which a level-1 account pays each currency.",
        "BANKACCID* BANKID* CURRCODE* FIRMID REALACCOUNT",
        _bank_uses,
        kinds=None,
    ),
]
