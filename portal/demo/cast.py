"""The demo's members, accounts and logins. All are invented."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from clearing.commands import Command
from clearing.commands.accounts import AddAccount, AddTradeAccount
from clearing.commands.collateral import Allocate, Deposit
from clearing.commands.logins import AddLogin, login_prefix
from clearing.commands.members import AddClient, AddMember
from clearing.commands.parameters import AddSpreadGroup
from clearing.models import Member, SettlementAccount
from clearing.rules.access import Access
from clearing.rules.roles import MEMBER_ROLES, PROVIDER_ROLES, Role
from otc.commands.access import ApplyForAccess
from otc.commands.forwarding import ApplyForForwarding
from otc.commands.streaming import AddProvider
from reports.commands.language import ChooseReportLanguage

Purpose = SettlementAccount.Purpose
MILLION = 1_000_000

MEMBERS = {
    "VOLGA": ("Volga Demo Bank", Member.Category.O),
    "NEVA": ("Neva Demo Capital", Member.Category.B),
    "BAIKAL": ("Baikal Demo Metals", Member.Category.C),
    "URAL": ("Ural Demo Bank", Member.Category.B),
    "AMUR": ("Amur Demo Bank", Member.Category.B2),
    "TAIGA": ("Taiga Demo Public Fund", Member.Category.K),
    "ONEGA": ("Onega Demo Brokers", Member.Category.NONE),
}
# The simulation deals for these, and leaves the other three clearing members to the visitor.
SIMULATED = ("URAL", "AMUR", "TAIGA")
PLAYED = ("VOLGA", "NEVA", "BAIKAL")
SUPPLIERS = (*SIMULATED, "VOLGA", "NEVA")
PROVIDERS = {"ALTAI": "Altai Demo Markets", "SAYAN": "Sayan Demo Liquidity"}
STREAMED = ("CNYRUB_TOM", "USDRUB_TOM", "EURRUB_TOM", "GLDRUB_TOM")
CLIENTS = {
    ("VOLGA", "KEDR"): "Kedr Timber",
    ("VOLGA", "LADOGA"): "Ladoga Shipping",
    ("ONEGA", "TUNDRA"): "Tundra Foods",
}


class Seat(NamedTuple):
    """A settlement account with its one trade account."""

    code: str
    name: str
    member: str
    roubles: int  # millions; other assets are in proportion
    parent: str = ""
    client: str = ""
    trading_member: str = ""
    purpose: Purpose | None = None

    @property
    def trade_account(self) -> str:
        return f"{self.code}-T"


SEATS = (
    Seat("VOLGA-OWN", "Own funds", "VOLGA", 240),
    Seat("VOLGA-CLI", "Clients", "VOLGA", 150, purpose=Purpose.CLIENTS),
    Seat("VOLGA-CORP", "Corporate desk", "VOLGA", 90, "VOLGA-CLI"),
    Seat("VOLGA-KEDR", "Kedr Timber", "VOLGA", 50, "VOLGA-CORP", "KEDR"),
    Seat("VOLGA-LADOGA", "Ladoga Shipping", "VOLGA", 40, "VOLGA-CORP", "LADOGA"),
    Seat("VOLGA-ONEGA", "Onega Demo Brokers", "VOLGA", 60, "VOLGA-CLI", trading_member="ONEGA"),
    Seat("ONEGA-TUNDRA", "Tundra Foods", "VOLGA", 45, "VOLGA-ONEGA", "TUNDRA"),
    Seat("NEVA-OWN", "Own funds", "NEVA", 180),
    Seat("BAIKAL-OWN", "Own funds", "BAIKAL", 300),
    Seat("URAL-OWN", "Own funds", "URAL", 4000),
    Seat("AMUR-OWN", "Own funds", "AMUR", 3000),
    Seat("TAIGA-OWN", "Own funds", "TAIGA", 5000),
)
# Units for each million roubles.
BASKET = {"RUB": MILLION, "USD": 2500, "EUR": 1000, "CNY": 20_000, "GLD": 10, "SLV": 200}


class Guide(NamedTuple):
    """A role on the sign-in page."""

    login: str
    title: Promise
    member: str
    advice: Promise


GUIDES = (
    Guide("volga.dealer", _("Dealer"), "VOLGA", _("Run an auction, quote in one, and watch the limit move.")),
    Guide("volga.treasurer", _("Treasurer"), "VOLGA", _("See what to pay by when, and approve a return.")),
    Guide("neva.treasurer", _("Treasurer under a call"), "NEVA", _("Meet a margin call before its deadline.")),
    Guide("neva.treasurer2", _("Second treasurer"), "NEVA", _("Approve what the first one has entered.")),
    Guide("volga.administrator", _("Administrator"), "VOLGA", _("Open accounts, set flags and give out logins.")),
    Guide("volga.administrator2", _("Second administrator"), "VOLGA", _("Approve a change of rights.")),
    Guide("volga.corporate", _("Limited dealer"), "VOLGA", _("See the corporate desk's accounts, and no others.")),
    Guide("volga.back_office", _("Back office"), "VOLGA", _("Download statements, and register clients.")),
    Guide("volga.viewer", _("Viewer"), "VOLGA", _("Read everything of the member's, and change nothing.")),
    Guide("neva.dealer", _("Another dealer"), "NEVA", _("Be the other side, in a private window.")),
    Guide("baikal.dealer", _("Fully covered dealer"), "BAIKAL", _("Category C: sell only what you hold.")),
    Guide("onega.administrator", _("Trading member"), "ONEGA", _("Run level 3 under a clearing member.")),
    Guide("altai.provider", _("Liquidity provider"), "ALTAI", _("See your credit, and answer requests for swaps.")),
    Guide("operator", _("Operator"), "", _("Move the clock, run sessions and keep the market.")),
    Guide("operator2", _("Second operator"), "", _("Approve the corrections that the first one proposes.")),
    Guide("risk", _("Risk staff"), "", _("Approve the daily run, widen a band and read a backtest.")),
)


def login_of(member: str, role: Role) -> str:
    return f"{login_prefix(member)}{role}"


def cast() -> Iterator[Command]:
    yield AddLogin(username="operator", roles=(Role.OPERATIONS, Role.RISK))
    yield AddLogin(username="risk", roles=(Role.RISK,))
    yield AddSpreadGroup(code="RESERVE", rate=Decimal(25), parts=("USD", "EUR"))
    for code, (name, category) in MEMBERS.items():
        yield AddMember(code=code, name=name, category=category, supplier=code in SUPPLIERS)
        for role in sorted(MEMBER_ROLES):
            email = f"{role}@{code}.example.org"
            yield AddLogin(username=login_of(code, role), member=code, roles=(role,), email=email)
    yield ChooseReportLanguage(member="BAIKAL", language="ru")
    for (member, code), name in CLIENTS.items():
        yield AddClient(member=member, code=code, name=name)
    for seat in SEATS:
        yield from _open(seat)
    for code, name in PROVIDERS.items():
        yield AddProvider(code=code, name=name, credit_limit=Decimal(5000 * MILLION))
        for role in sorted(PROVIDER_ROLES):
            yield AddLogin(username=login_of(code, role), member=code, roles=(role,))
    for submitter, informing in (("URAL", "VOLGA"), ("AMUR", "VOLGA"), ("VOLGA", "NEVA")):
        yield ApplyForForwarding(trade_account=f"{submitter}-OWN-T", informing_member=informing)
    yield ApplyForAccess(username=login_of("BAIKAL", Role.DEALER), access=Access.SUPPLIER, instruments=("GLDRUB_TOM",))


def _open(seat: Seat) -> Iterator[Command]:
    yield AddAccount(
        code=seat.code,
        name=seat.name,
        member="" if seat.parent else seat.member,
        parent=seat.parent,
        client=seat.client,
        trading_member=seat.trading_member,
        purpose=seat.purpose,
    )
    yield AddTradeAccount(code=seat.trade_account, account=seat.code)
    fund = Allocate if seat.parent else Deposit
    for asset, units in BASKET.items():
        yield fund(account=seat.code, asset=asset, amount=Decimal(units * seat.roubles), reference="Opening balance")
