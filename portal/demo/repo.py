"""The demo's REPO: its instruments, a pool of general collateral, and the deals that VOLGA has to look after."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from clearing.commands import Command, submit
from clearing.commands.certificates import AddToPool, SetPoolAssets
from clearing.commands.collateral import Deposit
from clearing.commands.instruments import AddInstrument
from clearing.queries.market import Present
from clearing.rules.instruments import Kind, Side
from clearing.rules.money import ONE, RUB
from clearing.rules.roles import Role
from exchange.commands.execution import ReportExecution
from exchange.commands.repo import ComplexRepo, PlaceDeposit
from exchange.models import ExecutionReport, ReportedLeg
from otc.commands.offers import Accept, Offer
from otc.queries.offers import listings
from portal import starter
from portal.demo.cast import MILLION, SIMULATED, login_of
from portal.demo.dealers import own_seat
from portal.demo.securities import BONDS, CERTIFICATE, SHARES

PLAYER = "VOLGA"
# The end of an instrument's code, and its far date. Every first leg is today's.
TERMS = {"ON": "T+1", "1W": "1W", "1M": "1M", "3M": "3M", "OPEN": "OD90"}
LISTED = {
    "OKA": ("ON", "1W", "OPEN"),
    "KAMA": ("ON",),
    "LENA": ("ON",),
    "GOV-SHORT": ("ON", "1W"),
    "GOV-LONG": ("ON", "1M", "3M"),
    CERTIFICATE: ("ON", "1W", "1M"),
}
BOOKS = ("OKA_REPO_ON", "GOV-SHORT_REPO_ON", f"{CERTIFICATE}_REPO_ON", f"{CERTIFICATE}_REPO_1W")
# What each member is given to deal in, and what it then puts into the pool.
STOCK = {
    PLAYER: {"GOV-SHORT": 70_000},
    **{member: {"OKA": 200_000, "GOV-SHORT": 160_000, "GOV-LONG": 50_000} for member in SIMULATED},
}
POOLED = {
    PLAYER: {"GOV-SHORT": 30_000, RUB: 10 * MILLION},
    **{member: {"GOV-SHORT": 100_000, RUB: 100 * MILLION} for member in SIMULATED},
}


class Loan(NamedTuple):
    borrower: str
    lender: str
    instrument: str
    millions: int


EACH_DAY = (
    Loan(PLAYER, "URAL", "GOV-SHORT_REPO_ON", 12),
    Loan("AMUR", PLAYER, "OKA_REPO_1W", 4),
    Loan(PLAYER, "TAIGA", f"{CERTIFICATE}_REPO_1W", 3),
)
# The first runs over a coupon of the history, and the second over one that is still to come.
ON_THE_FIRST_DAY = (
    Loan(PLAYER, "AMUR", "GOV-SHORT_REPO_1W", 9),
    Loan(PLAYER, "URAL", "GOV-LONG_REPO_3M", 7),
    Loan("TAIGA", PLAYER, "GOV-LONG_REPO_1M", 10),
    Loan("URAL", PLAYER, "OKA_REPO_OPEN", 6),
)


def open_repo() -> Iterator[Command]:
    """For once the securities have their parameters."""
    for asset, terms in LISTED.items():
        for term in terms:
            yield AddInstrument(
                code=f"{asset}_REPO_{term}",
                kind=Kind.REPO,
                base=asset,
                quote=RUB,
                near="T+0",
                far=TERMS[term],
                lot=Decimal(SHARES[asset].lot) if asset in SHARES else ONE,
                tick=Decimal("0.01"),
                fee=starter.FEES[Kind.REPO],
                fee_min=starter.MINIMUM_FEE,
            )
    yield SetPoolAssets(certificate=CERTIFICATE, assets=(RUB, *BONDS))
    for member, stock in STOCK.items():
        account = own_seat(member).code
        for asset, units in stock.items():
            yield Deposit(account=account, asset=asset, amount=Decimal(units), reference="Opening balance")
        for asset, units in POOLED[member].items():
            yield AddToPool(account=account, certificate=CERTIFICATE, asset=asset, amount=Decimal(units))


def deal(now: Present, *loans: Loan) -> list[int]:
    """At the central rate. Returns the lenders' trades."""
    rates, made = _rates(now), list[int]()
    for loan in (each for each in loans if each.instrument in rates):
        terms = _terms(now, loan.borrower, loan.instrument) | {"counterparty": loan.lender}
        offer = Offer(side=Side.BUY, value=Decimal(loan.millions * MILLION), price=rates[loan.instrument], **terms)
        if number := submit(offer, login_of(loan.borrower, Role.DEALER)).result.get("offer"):
            accept = Accept(offer=number, trade_account=own_seat(loan.lender).trade_account)
            made += filter(None, [submit(accept, login_of(loan.lender, Role.DEALER)).result.get("trade")])
    return made


def leave_work(now: Present) -> None:
    """For once the books are quoted: a report from URAL to match, a deposit, and a client's complex deal."""
    for trade in deal(now, *EACH_DAY)[:1]:
        submit(ReportExecution(trades=(trade,)), login_of(EACH_DAY[0].lender, Role.DEALER))
    dealer, rates, code = login_of(PLAYER, Role.DEALER), _rates(now), f"{CERTIFICATE}_REPO_1W"
    submit(PlaceDeposit(amount=Decimal(5 * MILLION), rest="cancel", **_terms(now, PLAYER, code)), dealer)
    if rate := rates.get(code := "LENA_REPO_ON"):
        client = {"counter_trade_account": "VOLGA-KEDR-T", "counter_client": "KEDR"}
        terms = _terms(now, PLAYER, code) | client
        submit(ComplexRepo(side=Side.BUY, value=Decimal(2 * MILLION), price=rate, **terms), dealer)


def match_reports() -> None:
    """A simulated member agrees to each execution report that it is sent. The key makes that one try."""
    waiting = ExecutionReport.objects.filter(status=ExecutionReport.Status.OPEN, counterparty__in=SIMULATED)
    for report in waiting:
        trades = ReportedLeg.objects.filter(report=report).values_list("counter_trade", flat=True)
        answer = ReportExecution(trades=tuple(trades), is_urgent=report.is_urgent)
        submit(answer, login_of(report.counterparty_id, Role.DEALER), f"report {report.number}")


def _rates(now: Present) -> dict[str, Decimal]:
    return {each.instrument.code: each.band.fair for each in listings(now) if each.instrument.is_repo and each.band}


def _terms(now: Present, member: str, instrument: str) -> dict[str, Any]:
    reference = f"RP-{now.today:%m%d}-{instrument.rpartition('_')[2]}"
    return {"trade_account": own_seat(member).trade_account, "instrument": instrument, "reference": reference}
