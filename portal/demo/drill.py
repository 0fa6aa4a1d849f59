"""The fire drill: a new member sells dollars on thin collateral, and the dollar jumps. It plays the others' parts."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import count, takewhile

from clearing.commands import Command, Request, execute, submit
from clearing.commands.accounts import AddAccount, AddTradeAccount
from clearing.commands.collateral import Deposit
from clearing.commands.defaults import DeclareDefault
from clearing.commands.funds import PayIntoFund
from clearing.commands.logins import AddLogin
from clearing.commands.members import AddClient, AddMember
from clearing.commands.parameters import PublishRiskTogether
from clearing.commands.portings import ApplyForPorting, ConsentToPorting
from clearing.commands.sessions import BeginSession
from clearing.models import Default, MarginCall, Member, Porting, Session, SettlementAccount
from clearing.queries.market import Present
from clearing.rules.balancing import Balancing, after
from clearing.rules.money import RUB, ZERO
from clearing.rules.portfolio import Portfolio
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import SYSTEM, Role
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _
from otc.commands.offers import Offer
from otc.queries.offers import Listing, listings
from portal.demo import clock
from portal.demo.cast import MILLION, login_of
from portal.demo.funds import contribute, refill_capital
from portal.demo.prices import moved
from portal.demo.troubles import SECOND_OPERATOR
from portal.timetable import catch_up_inline
from risk.commands.stress_tests import RunStressTest
from risk.models import StandingRates

ASSET, SHOCK_BASIS_POINTS = "USD", 2500
INSTRUMENTS = ("USDRUB_FUT", "USDRUB_SPT")  # the first that still trades
SOLD_LOTS = {"URAL": 3500, "AMUR": 2500}
CLIENT, CLIENTS_LOTS = "SOSNA", 200
RECIPIENT, RECEIVING_ACCOUNT = "URAL", "URAL-CLI"
Purpose = SettlementAccount.Purpose


def drill_members(now: Present) -> list[str]:
    """Each drill has a new one, since its default cannot be undone."""
    return list(takewhile(now.reference.members.__contains__, map(_code, count(1))))


def start(now: Present, login: str) -> Refusal | None:
    """All or nothing, up to the mark to market that makes the margin call."""
    tradable = {each.instrument.code: each for each in listings(now) if each.band}
    listed = next((tradable[code] for code in INSTRUMENTS if code in tradable), None)
    rates = StandingRates.objects.filter(asset=ASSET).first()
    if not (now.takes_offers and listed and rates):
        message, remedy = _("The dollar cannot be traded now."), _("Jump to the next day, and start then.")
        return Refusal(Code.MARKET_CLOSED, "House rules 6", message, remedy)
    member = _code(len(drill_members(now)) + 1)
    shock = PublishRiskTogether(assets=(moved(rates, now.published.risk(ASSET).price, SHOCK_BASIS_POINTS),))
    requests = [
        Request(each, SYSTEM) for each in (*refill_capital(), *_admit(member), *_trade(now, member, listed), shock)
    ]
    requests.append(Request(BeginSession(kind=Session.Kind.MARK_TO_MARKET), login))
    refusal = next((each.refusal for each in execute(requests, all_or_nothing=True) if each.refusal), None)
    if refusal is None:
        submit(RunStressTest())
        catch_up_inline()
    return refusal


def pass_the_deadline(member: str, login: str) -> Refusal | None:
    call = MarginCall.objects.filter(account__member=member, met_at=None).first()
    return clock.jump(call.due_at, login) if call else None


def declare_as_colleague(member: str, login: str) -> Refusal | None:
    if (default := Default.objects.filter(member=member, status=Default.Status.PROPOSED).first()) is None:
        return None
    colleague = "operator" if default.proposed_by == SECOND_OPERATOR else SECOND_OPERATOR
    return submit(DeclareDefault(default=default.number), colleague).refusal


def apply_and_consent(member: str, login: str) -> Refusal | None:
    portings = Porting.objects.filter(member=member, status__in=Porting.OPEN)
    if not portings.exists():
        application = ApplyForPorting(member=member, client=CLIENT, recipient=RECIPIENT, reference="Letter of today")
        if refusal := submit(application, login).refusal:
            return refusal
    consent = ConsentToPorting(porting=portings.get().number, account=RECEIVING_ACCOUNT)
    return submit(consent, login_of(RECIPIENT, Role.ADMINISTRATOR)).refusal


def _code(number: int) -> str:
    return "DESNA" if number == 1 else f"DESNA{number}"


def _admit(member: str) -> Iterator[Command]:
    yield AddMember(code=member, name="Desna Demo Securities", category=Member.Category.B)
    yield AddLogin(username=login_of(member, Role.TREASURER), member=member, roles=(Role.TREASURER,))
    yield AddClient(member=member, code=CLIENT, name="Sosna Grain")
    yield from _open(AddAccount(code=f"{member}-OWN", name="Own funds", member=member))
    yield from _open(
        AddAccount(code=f"{member}-SEG", name="Sosna Grain", member=member, purpose=Purpose.SEGREGATED, client=CLIENT)
    )
    if not SettlementAccount.objects.filter(code=RECEIVING_ACCOUNT).exists():
        yield from _open(AddAccount(code=RECEIVING_ACCOUNT, name="Clients", member=RECIPIENT, purpose=Purpose.CLIENTS))
    yield from contribute(member, Decimal(10 * MILLION))
    yield Deposit(account=f"{member}-OWN", asset=RUB, amount=Decimal(5 * MILLION), reference="For the funds")
    yield PayIntoFund(account=f"{member}-OWN", kind="stress_collateral", amount=Decimal(5 * MILLION))


def _open(account: AddAccount) -> Iterator[Command]:
    yield account
    yield AddTradeAccount(code=f"{account.code}-T", account=account.code)


def _trade(now: Present, member: str, listed: Listing) -> Iterator[Command]:
    """The member sells for itself, and buys a little for its client. Each account gets little more than it needs."""
    assert listed.band
    terms = {"instrument": listed.instrument.code, "price": listed.band.fair}
    for account, side, lots, client in (("OWN", "sell", SOLD_LOTS, ""), ("SEG", "buy", {"AMUR": CLIENTS_LOTS}, CLIENT)):
        needed = _needed(now, listed, sum(lots.values()) * (1 if side == "buy" else -1))
        yield Deposit(account=f"{member}-{account}", asset=RUB, amount=needed, reference="Opening balance")
        for other, its_lots in lots.items():
            own = {"trade_account": f"{member}-{account}-T", "side": side, "client": client, "counterparty": other}
            theirs = {"trade_account": f"{other}-OWN-T", "side": "buy" if side == "sell" else "sell"}
            for each in (own, theirs | {"counterparty": member}):
                yield Offer.model_validate(terms | each | {"lots": its_lots})


def _needed(now: Present, listed: Listing, lots: int) -> Decimal:
    dates, quantity = now.valuation.value_dates(listed.instrument), lots * listed.instrument.lot
    assert dates
    assert listed.band
    position = after(Portfolio(), Balancing(ASSET, quantity, ZERO, -quantity * listed.band.fair, dates.near))
    return (-single_limit(now.valuation, position).limit // MILLION + 2) * MILLION
