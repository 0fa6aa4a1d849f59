"""Decides what is sent next, and by whom. Moves are dealt from a shuffled deck, so each comes up in every round."""

from collections import deque
from contextlib import suppress
from random import Random
from typing import Any, NamedTuple

from pydantic import ValidationError

from clearing.commands import COMMANDS, Answer, Command, Request
from clearing.queries.market import present
from clearing.rules.roles import SYSTEM, Power
from portal.simulation import cast
from portal.simulation.draw import Draw
from portal.simulation.moves import MOVES
from portal.simulation.script import Script

SPOILT, MISSENT, FOLLOWED = 0.1, 0.06, 0.8
_ATTEMPTS = 5
_BAD_FIGURES = ("0", "-1", "0.000000001", "1.005", "999999999999", "999999999999999999")
_BAD_WORDS = ("NONE", "RUB", "GC", "ALFA", "TRAD", "LP-1", "ALFA-3", "GAMA-1T", "USD_FIX", "GC_1W", "", "<b>Ж'\"")
_BAD_DAYS = ("1990-01-01", "2028-02-29", "2199-12-31")
# Their text is the house's own, or names what the run relies on.
_UNSPOILT = ("username", "roles", "code", "slot")
_WRONG_SENDERS = (
    *(cast.login_of(each) for each in (cast.OUTSIDER, cast.OUTSIDER, cast.HOUSE, cast.RISK, cast.PROVIDER, "GAMA")),
    *("alfa.viewer", "nobody"),
)
_PARTIES = {Power.OPERATE: cast.HOUSE, Power.SET_RISK: cast.RISK, Power.REPORT_TRADES: cast.VENUE}
_SECOND_PERSONS = ("approve_", "declare_default", "confirm_restoration", "reject_rights", "decline_override")


class Dealt(NamedTuple):
    request: Request
    subjects: dict[str, Any] | None = None  # none for one that leads to nothing
    follows: str = ""  # the command that led to it


class Dealer:
    def __init__(self, chance: Random, script: Script) -> None:
        self._chance, self._script = chance, script
        self._deck: list[str] = []
        self._following: deque[tuple[str, dict[str, Any]]] = deque()
        self._undoing: deque[Request] = deque()

    def draw(self, **known: Any) -> Draw:
        return Draw(self._chance, present(), self._script, known)

    def request(self, command: Command, sender: str = SYSTEM) -> Request:
        return Request(command, sender, f"{self._chance.getrandbits(64):x}")

    def next(self) -> Dealt:
        if self._undoing and self._chance.random() < 0.5:
            return Dealt(self._undoing.popleft())
        while True:
            if not self._deck:
                self._deck = [verb for verb, move in MOVES.items() for _ in range(move.weight)]
                self._chance.shuffle(self._deck)
            verb, known = self._following.popleft() if self._following else (self._deck.pop(), {})
            if dealt := self.deal(verb, **known):
                return dealt

    def deal(self, verb: str, /, **known: Any) -> Dealt | None:
        """None if its terms keep coming out malformed, as when it is about a row and there is none."""
        kind = COMMANDS[verb]
        for _ in range(_ATTEMPTS):
            draw = self.draw(**known)
            terms = MOVES[verb].make(draw, kind.model_fields)
            if self._chance.random() < SPOILT:
                terms = self._spoil(terms)
            with suppress(ValidationError):
                request = self.request(kind.model_validate(terms), self._sender(verb, draw, terms))
                return Dealt(request, draw.subjects, known.get("follows", ""))
        return None

    def follow(self, dealt: Dealt, answer: Answer) -> None:
        command = dealt.request.command
        if answer.refusal or dealt.subjects is None:
            return
        move, terms = MOVES[command.verb], command.model_dump(mode="json", exclude_unset=True)
        following = [self._chance.choice(each.split("|")) for each in move.then if self._chance.random() < FOLLOWED]
        known = terms | dealt.subjects | answer.result
        # A command that leads to its own kind does so once.
        if dealt.follows == command.verb:
            following = [each for each in following if each != command.verb]
        self._following.extendleft((verb, known | {"follows": command.verb}) for verb in reversed(following))
        if move.undo:
            kind = COMMANDS[move.undo] if isinstance(move.undo, str) else type(command)
            again = terms | answer.result | ({} if isinstance(move.undo, str) else move.undo)
            undoing = kind.model_validate({name: again[name] for name in again.keys() & kind.model_fields})
            if undoing != command:
                self._undoing.append(self.request(undoing, dealt.request.caller))

    def _sender(self, verb: str, draw: Draw, terms: dict[str, Any]) -> str:
        power = COMMANDS[verb].power
        if self._chance.random() < MISSENT:
            return self._chance.choice(_WRONG_SENDERS)
        if power is Power.AUTOMATE or MOVES[verb].by == SYSTEM:
            return SYSTEM
        party = MOVES[verb].by or _PARTIES.get(power) or (cast.HOUSE if terms.get("by_house") else draw.member)
        is_second = verb.startswith(_SECOND_PERSONS) != (self._chance.random() < 0.1)
        return cast.login_of(party, "two" if is_second else "one")

    def _spoil(self, terms: Any) -> Any:
        """One term, however deep, becomes something of its type that is unlikely to do."""
        if isinstance(terms, dict):
            names = [name for name in terms if name not in _UNSPOILT]
            return terms | {name: self._spoil(terms[name]) for name in self._chance.sample(names, bool(names))}
        if isinstance(terms, list):
            return self._chance.choice([[], terms * 2, [*map(self._spoil, terms[:1]), *terms[1:]]])
        if isinstance(terms, bool):
            return not terms
        text = str(terms)
        if text.lstrip("-").replace(".", "").isdecimal():
            return self._chance.choice(_BAD_FIGURES)
        return self._chance.choice(_BAD_DAYS if text.replace("-", "").isdecimal() else _BAD_WORDS)
