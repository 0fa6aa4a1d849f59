import csv
import sys
from io import TextIOWrapper
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from clearing.commands import submit
from clearing.commands.bank_statements import ImportBankStatements
from clearing.commands.bank_terms import ReportedBalance, ReportedStatement
from clearing.rules.money import as_text
from portal.bank_files.outcomes import outcome_of
from portal.bank_files.statements import read_bank_file
from portal.management.files import content_of
from portal.management.opened import check_opened
from risk.price_files.tables.errors import FileError

COLUMNS = "account,booked,value_date,asset,amount,status,bank_reference,end_to_end_id,party,reference"


class Command(BaseCommand):
    help = "Imports a camt.053, camt.054 or MT940 file, and credits the payments that name an account."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--check", action="store_true", help="save nothing; print the entries as CSV")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        try:
            command = read_bank_file(content_of(path), path.name)
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}") from None
        except FileError as error:
            raise CommandError(f"{path}: {error}") from None
        lines = [_summary(each) for each in command.statements]
        if options["check"]:
            self._print(command)
        else:
            check_opened()
            answer = submit(command)
            if answer.refusal:
                raise CommandError(f"{path}: {answer.refusal}")
            lines.append(outcome_of(answer.result))
        self.stderr.write("\n".join(lines), style_func=str)

    def _print(self, command: ImportBankStatements) -> None:
        if isinstance(sys.stdout, TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # references are often Cyrillic, whatever the locale
        self.stdout.write(COLUMNS)
        writer = csv.writer(self.stdout, lineterminator="\n")
        for statement in command.statements:
            for each in statement.entries:
                status = "pending" if each.is_pending else "reversal" if each.is_reversal else "booked"
                money = each.booked_on, each.value_date, each.currency, as_text(each.amount), status
                words = each.bank_reference, each.end_to_end_id, each.party, each.text.replace("\n", " ")
                writer.writerow([statement.account, *money, *words])


def _summary(statement: ReportedStatement) -> str:
    figures = [
        *_balance("opening", statement.opening),
        f"credits {as_text(statement.credits)}",
        f"debits {as_text(-statement.debits)}",
        *_balance("closing", statement.closing),
    ]
    summary = f"{statement.format} {statement.identifier}, {statement.account} {statement.currency}: "
    warning = "" if statement.adds_up else " It does not add up, so its credits wait for the operator."
    return f"{summary}{', '.join(figures)}.{warning}"


def _balance(name: str, balance: ReportedBalance | None) -> list[str]:
    return [f"{name} {as_text(balance.amount)} {balance.currency}"] if balance else []
