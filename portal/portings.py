"""One porting as its reader may know it, for its page and the API."""

from decimal import Decimal
from typing import NamedTuple

from clearing.models import Contract, PortedAccount, Porting
from clearing.queries.market import Present
from clearing.queries.portings import arrivals, family_of, leaving, named_targets, sources_of
from clearing.queries.scope import visible
from clearing.rules.money import ZERO
from clearing.rules.portfolio import Book
from clearing.rules.roles import Caller
from clearing.rules.single_limit import single_limit


class Moving(NamedTuple):
    """`due` is the net claim or obligation of all dates, with any debt."""

    account: str
    asset: str
    collateral: Decimal
    due: Decimal


class Receiving(NamedTuple):
    """The planned limit of one of the recipient's accounts, now and after the porting."""

    account: str
    sources: list[str]
    before: Decimal
    after: Decimal
    passes: bool


class Link(NamedTuple):
    source: str
    target: str


class PortingEffect(NamedTuple):
    """What would move now; empty once the porting has ended. The base member gets no `receiving` and no `links`."""

    limits: dict[str, Decimal]
    contracts: int
    moving: list[Moving]
    receiving: list[Receiving]
    links: list[Link]


def porting_effect(present: Present, caller: Caller, porting: Porting) -> PortingEffect:
    links = [
        Link(*row) for row in visible(PortedAccount, caller).filter(porting=porting).values_list("source", "target")
    ]
    if not porting.is_open:
        return PortingEffect({}, 0, [], [], links)
    sources = [row.code for row in sources_of(porting)]
    portfolios = leaving(present, sources)
    moving = []
    for code in sources:
        for asset in sorted({slot.asset for slot in portfolios[code].balances}):
            slots = ((slot, each) for slot, each in portfolios[code].balances.items() if slot.asset == asset)
            due = sum((amount for slot, amount in slots if slot.book is not Book.COLLATERAL), ZERO)
            moving.append(Moving(code, asset, portfolios[code].collateral(asset), due))
    targets = named_targets(porting) if caller.acts_for(porting.recipient_id) else {}
    return PortingEffect(
        {code: single_limit(present.valuation, portfolios[code]).limit for code in sources},
        Contract.objects.filter(account__in=family_of(sources), status=Contract.Status.OPEN).count(),
        moving,
        [Receiving(*each[:4], passes=each.refusal is None) for each in arrivals(present, targets)],
        links,
    )
