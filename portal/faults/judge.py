"""Sets what the clients were told against the database. Each check raises the first loss that it finds."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from io import StringIO
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, call_command

from clearing.models import JournalEntry, Login, Order, SettlementAccount, Trade
from clearing.models.instructions import Instruction
from clearing.queries.accounts import standings
from clearing.queries.changes import Change
from clearing.queries.market import present
from clearing.rules.roles import SYSTEM
from portal.faults.history import Acknowledged, Loss
from portal.faults.market import EACH_HOLDS, FIRMS, TRANSFER, Firm
from portal.live.snapshot import snapshot
from reports.archive.checking import Verdict, check
from reports.models import Report, ReportFile

Table = dict[tuple[str, Any], Change]

_LISTS = {"offer": "offers", "incoming": "incoming", "trade": "trades", "limit": "limits"}


def table_of(snapshot: Mapping[str, Any]) -> Table:
    return {(each["kind"], each["id"]): each for name in _LISTS.values() for each in snapshot[name]}


def check_sums(firm: Firm, limits: Iterable[Change], what: str) -> None:
    """The limit of an account with roubles alone is its collateral. One transfer may be waiting for its approval."""
    held = {each["id"]: Decimal(each["limit"]) for each in limits}
    for accounts, on_its_way in ((firm.drawers, 0), (firm.safes, TRANSFER)):
        found, total = sum(held[code] for code in accounts), EACH_HOLDS * len(accounts)
        if found not in (total, total - on_its_way):
            raise Loss(f"{what} showed {found} RUB on {', '.join(accounts)}, which hold {total}.")


def check_journal(commands: Sequence[Acknowledged]) -> None:
    journal = {(each.caller, each.key): each for each in JournalEntry.objects.exclude(caller=SYSTEM)}
    for told in commands:
        if (entry := journal.pop((told.login, told.key), None)) is None:
            raise Loss(
                f"The command {told.key} was answered with {told.refusal or told.result}, but is not journalled."
            )
        answer = entry.answer["code"] if entry.outcome == JournalEntry.Outcome.REFUSED else entry.answer
        if (entry.command, answer) != (told.verb, told.refusal or told.result):
            said = f"The command {told.key} was answered with {told.refusal or told.result}"
            raise Loss(f"{said}, but the journal has {entry.command} with {answer}.")
    for entry in journal.values():
        raise Loss(f"The journal has {entry.command} by {entry.caller} under {entry.key}, which no client was told of.")


def check_orders(commands: Sequence[Acknowledged]) -> None:
    entered = Counter(each.terms["reference"] for each in _done(commands, "offer", "order"))
    found = Counter(Order.objects.values_list("reference", flat=True))
    for reference in sorted(entered.keys() | found.keys()):
        if found[reference] != entered[reference]:
            raise Loss(f"The order {reference} is in the register {found[reference]} times, not {entered[reference]}.")


def check_collateral(commands: Sequence[Acknowledged]) -> None:
    """Each account holds what it began with, and what the acknowledged commands have moved."""
    due = {code: EACH_HOLDS for firm in FIRMS for code in (*firm.safes, *firm.drawers)}
    for each in _done(commands, "allocate_all"):
        for row in each.terms["rows"]:
            due[row["account"]] += row["amount"]
    approved = {each.terms["instruction"] for each in _done(commands, "approve_instruction")}
    # One that the clock overtook is back on its account, once it has been swept.
    waiting = set(Instruction.objects.filter(status=Instruction.Status.WAITING).values_list("number", flat=True))
    for each in _done(commands, "request_transfer"):
        number = (each.result or {})["instruction"]
        due[each.terms["account"]] -= TRANSFER * (number in approved | waiting)
        due[each.terms["to_account"]] += TRANSFER * (number in approved)
    for standing in standings(present(), SettlementAccount.objects.filter(code__in=due)):
        code, held = standing.account.code, standing.account.portfolio.collateral("RUB")
        if held != due[code]:
            raise Loss(f"{code} holds {held} RUB, but the acknowledged commands leave it {due[code]}.")


def check_screen(firm: Firm, table: Table) -> None:
    """It drops what has ended, and earlier days' trades. Those are checked by their numbers."""
    today = present().today.isoformat()
    shown = {key: each for key, each in table.items() if _is_held(each, today)}
    fresh = table_of(snapshot(Login.objects.get(pk=firm.viewer).caller)._asdict())
    for key in sorted(shown.keys() | fresh.keys()):
        if shown.get(key) != fresh.get(key):
            raise Loss(f"The screen of {firm.code} has {shown.get(key)}, but the database has {fresh.get(key)}.")
    made = set(Trade.objects.filter(member=firm.code).values_list("number", flat=True))
    if odd := made ^ {number for kind, number in table if kind == "trade"}:
        raise Loss(f"Trade {min(odd)} is in only one of the database and the screen of {firm.code}.")


def check_reports() -> None:
    if unissued := Report.objects.filter(issued_at=None).first():
        raise Loss(f"Report {unissued.number} was never issued.")
    for each in ReportFile.objects.all():
        try:
            with each.open() as file:
                verdict = check(each.name, file.chunks(), ReportFile.objects.all()).verdict
        except FileNotFoundError:
            raise Loss(f"The archive has lost {each.name}.") from None
        if verdict != Verdict.GENUINE:
            raise Loss(f"The archive's {each.name} is {verdict}.")


def stray_files() -> int:
    """They belong to no report, and only take room."""
    return sum(path.is_file() for path in Path(settings.MEDIA_ROOT).rglob("*")) - ReportFile.objects.count()


def verified() -> str:
    try:
        call_command("verify", stdout=(said := StringIO()))
    except CommandError as error:
        raise Loss(f"verify: {error}") from None
    return said.getvalue().splitlines()[0]


def _done(commands: Sequence[Acknowledged], *verbs: str) -> list[Acknowledged]:
    return [each for each in commands if each.verb in verbs and not each.refusal]


def _is_held(change: Change, today: str) -> bool:
    if change["kind"] == "trade":
        return bool(change["trade_date"] == today)
    return change["kind"] in _LISTS and change.get("status", "open") == "open"
