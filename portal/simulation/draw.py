"""Likely values for one command. Each is drawn once, so those that are drawn later agree with it."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from random import Random
from typing import Any

from clearing.models import Member, SettlementAccount, TradeAccount
from clearing.queries.market import Present
from clearing.rules.instruments import Specification
from clearing.rules.price_band import price_band
from portal.simulation import cast
from portal.simulation.script import Script

# What a command hands on to those that follow from it.
SUBJECTS = ("member", "account", "trade_account", "instrument", "asset", "side", "lots", "price")


class Draw:
    """A term with the name of one of these properties gets its value, unless its move says otherwise."""

    def __init__(self, chance: Random, now: Present, script: Script, known: dict[str, Any]) -> None:
        """`known` is what the command that led to this one was about, and what it made."""
        self.chance, self.now, self.script, self.known = chance, now, script, known
        self.term = ""  # the one that is being made
        self.found: Any = None  # the row that it is about
        self.settle(**{name: known[name] for name in SUBJECTS if name in known})

    def settle(self, **values: Any) -> None:
        vars(self).update(values)

    @property
    def subjects(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in SUBJECTS if name in vars(self)}

    def figure(self, low: float, high: float, places: int = 2) -> Decimal:
        return Decimal(self.chance.randint(round(low * 10**places), round(high * 10**places))).scaleb(-places)

    def day(self, earliest: int, latest: int) -> date:
        return self.now.today + timedelta(self.chance.randint(earliest, latest))

    @cached_property
    def member(self) -> str:
        if "account" in vars(self):
            owners = SettlementAccount.objects.filter(code=self.account).values_list("member", flat=True)
            return owners.first() or "ALFA"
        return self.chance.choice([*cast.MEMBERS, *cast.MEMBERS, self.weak])

    @cached_property
    def other(self) -> str:
        return self.chance.choice([each for each in cast.MEMBERS if each != self.member])

    @cached_property
    def weak(self) -> str:
        """The newest."""
        weak = [code for code in self.now.reference.members if code.startswith(cast.WEAK)]
        return max(weak, default=cast.WEAK)

    @property
    def needs_weak_member(self) -> bool:
        weak = self.now.reference.members.get(self.weak)
        return weak is None or weak.status in (Member.Status.DEFAULTED, Member.Status.TERMINATED)

    @cached_property
    def account(self) -> str:
        return f"{self.member}-1" if self.chance.random() < 0.6 else self.any_account

    @cached_property
    def any_account(self) -> str:
        codes = SettlementAccount.objects.filter(member=self.member).values_list("code", flat=True)
        return self.chance.choice(sorted(codes) or ["NONE"])

    @cached_property
    def trade_account(self) -> str:
        codes = TradeAccount.objects.filter(account=self.account).values_list("code", flat=True)
        return self.chance.choice(sorted(codes) or ["NONE"])

    @cached_property
    def asset(self) -> str:
        return self.chance.choice(["RUB", "RUB", *cast.PRICES])

    @cached_property
    def amount(self) -> Decimal:
        """Worth up to a few million roubles, and mostly far less."""
        worth = self.figure(1, 10 ** self.chance.randint(3, 6) * 3) / Decimal(cast.PRICES.get(self.asset, 1))
        return max(round(worth, self.now.published.decimals.get(self.asset, 2)), Decimal(1))

    @cached_property
    def instrument(self) -> str:
        return self.chance.choice(sorted(self.now.published.instruments))

    @property
    def specification(self) -> Specification:
        instruments = self.now.published.instruments
        return instruments.get(self.instrument) or instruments["USD_TOM"]

    @cached_property
    def side(self) -> str:
        return self.chance.choice(["buy", "sell"])

    @cached_property
    def lots(self) -> int:
        return self.chance.randint(1, self.chance.choice([5, 30, 30, 300]))

    @cached_property
    def price(self) -> Decimal:
        """Within a few ticks of fair, so that orders meet; now and then anywhere in the band."""
        terms, valuation = self.specification, self.now.valuation
        if not (dates := valuation.value_dates(terms)):
            return Decimal(1)
        low, fair, high = price_band(valuation, terms, dates)
        reach = max(int((high - low) / terms.tick), 0) // 2
        reach = reach if self.chance.random() < 0.2 else min(reach, 3)
        return fair + terms.tick * self.chance.randint(-reach, reach)

    @cached_property
    def central_rate(self) -> Decimal:
        """Where its price goes next: a little way off or, in a shock, far. It stays within sight of where it began."""
        first, published = Decimal(cast.PRICES.get(self.asset, 1)), self.now.published
        last = published.risk(self.asset).price if published.is_priced(self.asset) else first
        reach = 0.3 if self.chance.random() < 0.25 else 0.02
        moved: Decimal = last * self.figure(1 - reach, 1 + reach, 4)
        return round(min(max(moved, first / 3), first * 3), 4)

    @cached_property
    def fresh(self) -> str:
        """A code that nothing has yet."""
        return f"N{self.chance.randrange(10**6)}"

    @property
    def today(self) -> date:
        return self.now.today

    @property
    def soon(self) -> datetime:
        return self.now.now + timedelta(minutes=self.chance.randint(1, 120))
