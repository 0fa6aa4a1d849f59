"""ISO 20022 statements (camt.053) and notices (camt.054), of version 2 and later."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element

from clearing.commands.bank_terms import ReportedBalance, ReportedEntry, ReportedStatement
from clearing.rules.bank_repeats import Format
from clearing.rules.wording import gettext_noop as _
from portal.bank_files.wording import currency, one_line, reference, tidy, unwrap
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.markup import read_markup

_REPORTS = {"BkToCstmrStmt/Stmt": Format.CAMT_053, "BkToCstmrDbtCdtNtfctn/Ntfctn": Format.CAMT_054}
_SIGNS = {"CRDT": 1, "DBIT": -1}
_IS_PENDING = {"BOOK": False, "PDNG": True, "FUTR": True}
_LINE_WIDTH = 140


def read_camt(text: str) -> list[ReportedStatement]:
    root = _parse(text)
    # The document may come inside an envelope, after its header.
    reports = [(each, kind) for path, kind in _REPORTS.items() for each in root.iterfind(f".//{path}")]
    if not reports:
        if root.find(".//BkToCstmrAcctRpt") is not None:
            raise FileError(_("This is an interim report (camt.052). Import the camt.053 or camt.054."))
        raise FileError(_("This XML holds no camt.053 statement and no camt.054 notice."))
    if statements := [each for report, kind in reports for each in _statements(report, kind)]:
        return statements
    raise FileError(_("The file has no balances and no entries. There is nothing to import."))


def _parse(text: str) -> Element:
    root = read_markup(text)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]  # each version has its own namespace
    return root


def _statements(report: Element, kind: Format) -> Iterator[ReportedStatement]:
    """One; but a notice that names no currency for its account gives one for each currency in it."""
    identifier = one_line(_text(report, "Id"))
    if not (account := _text(report, "Acct/Id/IBAN", "Acct/Id/Othr/Id")):
        raise FileError(_("Statement {statement} names no account."), statement=identifier)
    entries: list[ReportedEntry] = []
    for place, entry in enumerate(report.iterfind("Ntry"), 1):
        try:
            entries += _entries(entry, _text(report, "CreDtTm"))
        except FileError as error:
            values = error.values | {"place": place, "statement": identifier}
            raise FileError(error.message, **values) from None
    _check_count(report, identifier)
    try:
        opening, closing = _balances(report)
    except FileError:
        raise FileError(_("Statement {statement} has a balance that cannot be read."), statement=identifier) from None
    balance = opening or closing
    named = currency(_text(report, "Acct/Ccy")) or (balance and balance.currency)
    for code in [named] if named else dict.fromkeys(each.currency for each in entries):
        if balance or entries:
            yield ReportedStatement(
                format=kind,
                identifier=identifier,
                account=one_line(account),
                currency=code,
                opening=opening,
                closing=closing,
                entries=tuple(each for each in entries if named or each.currency == code),
            )


def _check_count(report: Element, identifier: str) -> None:
    """Banks differ on whether the summary counts pending entries, so only a shortage is a fault."""
    promised, found = _text(report, "TxsSummry/TtlNtries/NbOfNtries"), len(report.findall("Ntry"))
    is_paged = report.find("StmtPgntn") is not None or report.find("NtfctnPgntn") is not None
    if re.fullmatch("[0-9]{1,15}", promised) and found < int(promised) and not is_paged:
        message = _("Statement {statement} promises {promised} entries, and has {found}. Download it again.")
        raise FileError(message, statement=identifier, promised=promised, found=found)


def _balances(report: Element) -> tuple[ReportedBalance | None, ReportedBalance | None]:
    """The booked ones. Between a statement's pages they are interim."""
    found: dict[str, list[Element]] = {}
    for balance in report.iterfind("Bal"):
        found.setdefault(_text(balance, "Tp/CdOrPrtry/Cd"), []).append(balance)
    interim = found.get("ITBD", [])
    openings, closings = found.get("OPBD") or found.get("PRCD"), found.get("CLBD")
    if not openings and (closings or len(interim) > 1):
        openings, interim = interim[:1], interim[1:]
    closings = closings or interim
    return _balance(openings[0]) if openings else None, _balance(closings[-1]) if closings else None


def _balance(balance: Element) -> ReportedBalance:
    code, amount = _money(balance.find("Amt"))
    return ReportedBalance(date=_day(_text(balance, "Dt/*")), currency=code, amount=amount * _sign(balance))


def _entries(entry: Element, created: str) -> list[ReportedEntry]:
    """A batch gives one for each payment, if their amounts add up to it."""
    status = _text(entry, "Sts", "Sts/Cd", "Sts/Prtry").upper()
    if status == "INFO":  # it will never be booked
        return []
    if status not in _IS_PENDING:
        message = _('Entry {place} of statement {statement} has the status "{status}", not BOOK, PDNG, FUTR or INFO.')
        raise FileError(message, status=status)
    (code, amount), sign = _money(entry.find("Amt")), _sign(entry)
    booked, valued = _text(entry, "BookgDt/*"), _text(entry, "ValDt/*")
    own_reference = reference(_text(entry, "AcctSvcrRef"))
    details = entry.findall("NtryDtls/TxDtls")

    def reported(signed: Decimal, payments: list[Element], **more: Any) -> ReportedEntry:
        sole = payments[0] if len(payments) == 1 else Element("TxDtls")
        bank_reference = reference(_text(sole, "Refs/AcctSvcrRef")) or own_reference
        side = "Dbtr" if signed > 0 else "Cdtr"
        words = " ".join(dict.fromkeys(map(_remittance, payments))).strip()
        return ReportedEntry(
            booked_on=_day(booked or valued or created),
            value_date=_day(valued or booked or created),
            currency=code,
            amount=signed,
            is_pending=_IS_PENDING[status],
            is_reversal=_text(entry, "RvslInd").lower() in ("true", "1") or sole.find("RtrInf") is not None,
            bank_reference=bank_reference,
            batch_reference=own_reference if more.get("batch_total") or own_reference != bank_reference else "",
            end_to_end_id=reference(_text(sole, "Refs/EndToEndId")),
            party=one_line(_text(sole, f"RltdPties/{side}/Nm", f"RltdPties/{side}/Pty/Nm")),
            text=tidy(words or _text(entry, "AddtlNtryInf")),
            **more,
        )

    shares = [share for each in details if (share := _share(each, code, sign)) is not None] if details[1:] else []
    if shares and len(shares) == len(details) and sum(shares) == amount * sign:
        parts = zip(shares, details, strict=True)
        return [reported(share, [each], batch_total=amount * sign) for share, each in parts if share]
    is_batch = len(details) > 1 or _text(entry, "NtryDtls/Btch/NbOfTxs").lstrip("0") not in ("", "1")
    return [reported(amount * sign, details, is_batch=is_batch)] if amount else []


def _share(details: Element, code: str, sign: int) -> Decimal | None:
    for path in ("Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt"):
        if (element := details.find(path)) is not None and (money := _money(element))[0] == code:
            return money[1] * _SIGNS.get(_text(details, "CdtDbtInd"), sign)
    return None


def _remittance(details: Element) -> str:
    free = unwrap((each.text or "" for each in details.iterfind("RmtInf/Ustrd")), [_LINE_WIDTH])
    paths = ("RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Strd/AddtlRmtInf")
    structured = (each.text or "" for path in paths for each in details.iterfind(path))
    return " ".join([free, *structured]).strip() or _text(details, "AddtlTxInf")


def _text(element: Element, *paths: str) -> str:
    return next((found for path in paths if (found := element.findtext(path, "").strip())), "")


def _money(element: Element | None) -> tuple[str, Decimal]:
    given, code = ("", "") if element is None else ((element.text or "").strip(), currency(element.get("Ccy", "")))
    if not re.fullmatch(r"\+?([0-9]{1,18}(\.[0-9]{0,18})?|\.[0-9]{1,18})", given):
        message = _('Entry {place} of statement {statement} has the amount "{amount}", not a figure such as 1234.50.')
        raise FileError(message, amount=given)
    if not re.fullmatch("[A-Z]{3}", code):
        raise FileError(_("Entry {place} of statement {statement} has an amount with no currency."))
    return code, Decimal(given)


def _sign(element: Element) -> int:
    if (sign := _SIGNS.get(_text(element, "CdtDbtInd").upper())) is None:
        raise FileError(_("Entry {place} of statement {statement} is marked neither CRDT nor DBIT."))
    return sign


def _day(text: str) -> date:
    """The bank's own day: a time is not moved to Moscow's, or the entry would leave its statement."""
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        message = _('Entry {place} of statement {statement} has the date "{date}", not one such as 2026-03-02.')
        raise FileError(message, date=text) from None
