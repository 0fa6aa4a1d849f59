"""The demo's default fund, capital and stress scenarios; and members that meet their calls."""

from collections.abc import Collection, Iterator
from decimal import Decimal

from clearing.commands import Command, Request, execute
from clearing.commands.accounts import AddAccount, AddTradeAccount
from clearing.commands.admission import RecordParticulars
from clearing.commands.capital import AddCapital
from clearing.commands.collateral import Deposit
from clearing.commands.funds import PayIntoFund, SetContribution
from clearing.commands.members import AddMember, ChangeMember
from clearing.models import Member, SettlementAccount
from clearing.queries.accounts import standings
from clearing.queries.funds import totals, unmet_calls
from clearing.queries.market import Present
from clearing.rules.admission import Business
from clearing.rules.calendars import business_date
from clearing.rules.money import RUB
from clearing.rules.roles import SYSTEM, THE_SYSTEM
from otc.commands.offers import Offer
from otc.queries.offers import listings
from portal.demo.cast import MILLION, PLAYED, SIMULATED
from risk.commands.stress_settings import SetLiquiditySource, SetStressScenario

AGENCY, AGENCYS_LOTS, AGENCYS_COVER = "OB", 100_000, Decimal("0.13")
# In millions.
CAPITAL = {"dedicated_capital": 20, "additional_capital": 100}
CONTRIBUTIONS = {"VOLGA": 20, "NEVA": 10, "URAL": 60, "AMUR": 50}
LINES = {RUB: "3000", "USD": "20", "EUR": "10", "CNY": "150", "GLD": "0.2", "SLV": "2"}
BUSINESSES = {"VOLGA": Business.BANK, "NEVA": Business.BROKER, "TAIGA": Business.PUBLIC_BODY}
SCENARIOS = {
    "RUN": ("A run on the rouble", {"currency": 30, "metal": 35, "share": -35, "bond": -12}),
    "RALLY": ("The rouble rallies", {"currency": -18, "metal": -20}),
}


def open_funds() -> Iterator[Command]:
    yield from refill_capital()
    for member, millions in CONTRIBUTIONS.items():
        yield from contribute(member, Decimal(millions * MILLION))
    for member in ("URAL", "AMUR"):
        yield ChangeMember(code=member, group="EAST")
    for member, business in BUSINESSES.items():
        yield RecordParticulars(member=member, business=business, metal_accounts=("GLD", "SLV"))
    for code, (name, moves) in SCENARIOS.items():
        yield SetStressScenario.model_validate({"code": code, "name": name, "kind_moves": moves})
    for asset, line in LINES.items():
        yield SetLiquiditySource(
            code=f"LINE-{asset}", name="Committed line", asset=asset, amount=Decimal(line) * MILLION
        )


def refill_capital() -> Iterator[Command]:
    held = totals()._asdict()
    for kind, millions in CAPITAL.items():
        if (short := millions * MILLION - held[kind]) > 0:
            yield AddCapital.model_validate({"kind": kind, "amount": short, "reference": "From the shareholders"})


def stretch_the_agency(now: Present) -> None:
    """A public body posts no stress collateral, so its long yuan give the stress test something to find."""
    band = next(each.band for each in listings(now) if each.instrument.code == "CNYRUB_NDF")
    if band is None or AGENCY in now.reference.members:
        return
    account, terms = f"{AGENCY}-OWN", {"instrument": "CNYRUB_NDF", "lots": AGENCYS_LOTS, "price": band.fair}
    collateral = AGENCYS_LOTS * 1000 * band.fair * AGENCYS_COVER // MILLION * MILLION
    _all_or_nothing(
        AddMember(code=AGENCY, name="Ob Demo Export Agency", category=Member.Category.A),
        AddAccount(code=account, name="Own funds", member=AGENCY),
        AddTradeAccount(code=f"{account}-T", account=account),
        Deposit(account=account, asset=RUB, amount=collateral, reference="Opening balance"),
        Offer.model_validate(terms | {"trade_account": f"{account}-T", "side": "buy", "counterparty": "TAIGA"}),
        Offer.model_validate(terms | {"trade_account": "TAIGA-OWN-T", "side": "sell", "counterparty": AGENCY}),
    )


def contribute(member: str, amount: Decimal) -> list[Command]:
    return [SetContribution(member=member, amount=amount), *_pay_in(member, "default_fund", amount)]


def meet_calls(now: Present, promptly: Collection[str] = SIMULATED) -> None:
    """Any other of the cast meets a call to a fund on its last day. The agency meets its margin calls."""
    for each in standings(now, SettlementAccount.objects.filter(member=AGENCY, call_due_at__isnull=False)):
        _all_or_nothing(Deposit(account=each.account.code, asset=RUB, amount=each.margin_call + 10 * MILLION))
    for call in unmet_calls(THE_SYSTEM).filter(fund__member__in=(*SIMULATED, *PLAYED)):
        if call.fund.member_id in promptly or business_date(call.due_at) <= now.today:
            _all_or_nothing(*_pay_in(str(call.fund.member_id), call.fund.kind, call.outstanding))


def _all_or_nothing(*commands: Command) -> None:
    execute([Request(each, SYSTEM) for each in commands], all_or_nothing=True)


def _pay_in(member: str, kind: str, amount: Decimal) -> list[Command]:
    terms = {"account": f"{member}-OWN", "amount": amount}
    return [
        Deposit.model_validate(terms | {"asset": RUB, "reference": "For the funds"}),
        PayIntoFund.model_validate(terms | {"kind": kind}),
    ]
