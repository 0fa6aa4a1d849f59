"""A run: the days of one seed, on the database in use."""

import traceback
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from random import Random

from clearing import reactions
from clearing.commands import Answer, Command, Request, perform
from clearing.commands.market import OpenMarket
from clearing.queries.audit import first_difference
from clearing.rules.calendars import MOSCOW
from portal.proofs.rebuilding import difference_in_replay
from portal.simulation import cast
from portal.simulation.breach import Breach
from portal.simulation.dealing import Dealer, Dealt
from portal.simulation.script import Script
from portal.simulation.stepping import Stepper
from portal.simulation.troubles import Troubles

STEPS_A_DAY = 100
# Mondays, each soon before the end of a month, a quarter or a year. 2028 is a leap year.
_FIRST_DAYS = (date(2026, 2, 23), date(2026, 3, 23), date(2026, 6, 29), date(2027, 12, 27))
_DAWN, _CLOSING, _NIGHT = time(6), time(17, 45), time(23, 55)
_HOURS = (time(9, 30), time(10, 30), time(12), time(14, 30), time(16, 15), _CLOSING, time(19, 30), time(21))
BATCHED, RACED, REPEATED = 0.04, 0.03, 0.06
_SET_BASED = ("offer", "order", "accept", "cancel", "amend_order", "allocate", "deposit", "withdraw")
_RIVALS = ("deposit", "withdraw", "withdraw", "offer", "order", "pay_into_fund")


class Run:
    def __init__(self, seed: int, steps_a_day: int = STEPS_A_DAY) -> None:
        self._chance, self._steps_a_day = Random(seed), steps_a_day
        self._day = self._chance.choice(_FIRST_DAYS)
        self.script = Script(f"Simulation of seed {seed}", _at(self._day, _DAWN))
        self.stepper = Stepper(self.script)
        self._dealer = Dealer(self._chance, self.script)
        self._troubles = Troubles(self._chance, self._dealer)
        self._answered: list[tuple[Request, Answer]] = []

    def play(self, days: int, *, replays: bool = True) -> Breach | None:
        """Stops at the first breach. Any exception is one, since a refusal comes as an answer."""
        try:
            with reactions.offline():
                self.open()
                for _ in range(days):
                    self.live()
                if replays:
                    self.close()
        except Breach as breach:
            return breach
        except Exception:
            return Breach(traceback.format_exc().strip())
        return None

    def open(self) -> None:
        perform(OpenMarket(simulated_from=_at(self._day, _DAWN)))
        for answer in self._arrange(cast.opening(self._day)):
            answer.or_raise()

    def close(self) -> None:
        _audit()
        if difference := difference_in_replay():
            raise Breach(f"The replay differs. {difference}")

    def live(self) -> None:
        """One day, from dawn until night."""
        day, self._day = self._day, self._day + timedelta(1)
        self.stepper.move_clock(_at(day, _DAWN))
        self.move("publish_risk_together")
        self._send(*self._troubles.shock())
        if self._dealer.draw().needs_weak_member:
            self._arrange(cast.weak_member(f"{cast.WEAK}{day:%y%m%d}"))  # the fund's terms may by now refuse some of it
        is_open = self._dealer.draw().now.published.is_settlement_day(day)
        for hour in _HOURS if is_open else _HOURS[2:3]:
            self.stepper.move_clock(_at(day, hour))
            if hour == _HOURS[1]:
                self._send(*self._troubles.bet())
            if hour == _CLOSING:
                self.move("enter_rate")
                self.move("import_prices", asset="OKA")
                self._send(*self._troubles.close_in())
            for _ in range(-(-self._steps_a_day // len(_HOURS))):
                self.step()
        self.stepper.move_clock(_at(day, _NIGHT))
        _audit()

    def step(self) -> None:
        luck, dealer = self._chance.random(), self._dealer
        if luck < BATCHED:
            batch = [dealer.deal(verb) for verb in self._chance.choices(_SET_BASED, k=self._chance.randint(2, 5))]
            self.stepper.send(*(each.request for each in batch if each), all_or_nothing=self._chance.random() < 0.3)
        elif luck < BATCHED + RACED:
            shared = {"member": dealer.draw().member, "asset": "RUB"}
            first, second = (dealer.deal(verb, **shared) for verb in self._chance.choices(_RIVALS, k=2))
            if first and second:
                self.stepper.race(first.request, second.request)
        elif luck < BATCHED + RACED + REPEATED and self._answered:
            self.stepper.repeat(*self._chance.choice(self._answered), self._chance.choice(self._answered)[0])
        else:
            self._send(dealer.next())

    def move(self, verb: str, /, **known: str) -> None:
        if dealt := self._dealer.deal(verb, **known):
            self._send(dealt)

    def _send(self, *steps: Dealt) -> None:
        for dealt in steps:
            [answer] = self.stepper.send(dealt.request)
            self._dealer.follow(dealt, answer)
            self._answered.append((dealt.request, answer))

    def _arrange(self, commands: Iterable[Command]) -> list[Answer]:
        return self.stepper.send(*map(self._dealer.request, commands))


def _audit() -> None:
    if difference := first_difference():
        raise Breach(difference)


def _at(day: date, hour: time) -> datetime:
    return datetime.combine(day, hour, MOSCOW)
