"""The operator's stress scenarios, and the house's liquidity sources. A change counts from the next test."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from clearing.commands import Books, Command, Needs
from clearing.commands.lookups import bad_terms, check_amount, check_asset, check_new, check_no_security, find
from clearing.commands.path.terms import CodeOf, Figure, FullName, NewCode
from clearing.models import Asset, Stream
from clearing.queries import changes
from clearing.rules.money import RUB, as_text, fits
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.models import LiquiditySource, StressScenario
from risk.rules.stress_scenarios import HIGHEST_RISE, MOVE_PLACES

CLAUSE = "House rules 9"


class _Setting(Command):
    """It takes the whole market, so that two people's changes have an order, but changes no reference data."""

    power = Power.SET_RISK

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True


class SetStressScenario(_Setting):
    """Adds a scenario, or replaces the one with this code.

    Moves are in per cent. An asset that `moves` does not name moves with its kind in `kind_moves`, or not at all.
    """

    code: NewCode
    name: FullName
    moves: Annotated[dict[CodeOf, Figure], Field(max_length=5000)] = {}
    kind_moves: dict[Asset.Kind, Figure] = {}

    def apply(self, books: Books) -> None:
        for asset in self.moves:
            check_asset(books, asset)
        if RUB in self.moves:
            raise bad_terms(CLAUSE, _("Prices are in RUB, so RUB cannot move."), _("Move the other assets instead."))
        every = [*self.moves.values(), *self.kind_moves.values()]
        for move in every:
            if not (-100 <= move <= HIGHEST_RISE and fits(move, MOVE_PLACES)):
                message = _("A price cannot move by {move} per cent.")
                remedy = _("Give −100 to {most}, to {places} decimals.")
                raise bad_terms(CLAUSE, message, remedy, move=move, most=HIGHEST_RISE, places=MOVE_PLACES)
        if not any(every):
            raise bad_terms(CLAUSE, _("This scenario moves no price."), _("Give a move for an asset, or for a kind."))
        if not StressScenario.objects.filter(code=self.code).exists():
            check_new(StressScenario, self.code)
        moves, kind_moves = _texts(self.moves), _texts({kind.value: move for kind, move in self.kind_moves.items()})
        StressScenario(self.code, self.name, moves, kind_moves, books.now, books.caller.login).save()
        _tell(books, "stress_scenario", self.code)


class RemoveStressScenario(_Setting):
    """The tests that tried it keep their results."""

    code: CodeOf

    def apply(self, books: Books) -> None:
        find(books, StressScenario, self.code).delete()
        _tell(books, "stress_scenario", self.code)


class SetLiquiditySource(_Setting):
    """Records a committed line or the house's own cash, or replaces the one with this code. It moves no money."""

    code: NewCode
    name: FullName
    asset: CodeOf
    amount: Figure

    def apply(self, books: Books) -> None:
        check_no_security(books, self.asset, _("Record sources of currencies and metals only."))
        check_amount(books, self.asset, self.amount)
        if not LiquiditySource.objects.filter(code=self.code).exists():
            check_new(LiquiditySource, self.code)
        terms = self.model_dump(exclude={"asset"})
        LiquiditySource(asset_id=self.asset, at=books.now, set_by=books.caller.login, **terms).save()
        _tell(books, "liquidity_source", self.code)


class RemoveLiquiditySource(_Setting):
    code: CodeOf

    def apply(self, books: Books) -> None:
        find(books, LiquiditySource, self.code).delete()
        _tell(books, "liquidity_source", self.code)


def _texts(moves: Mapping[str, Decimal]) -> dict[str, str]:
    return {name: as_text(move) for name, move in moves.items()}


def _tell(books: Books, kind: str, code: str) -> None:
    books.outbox.tell(Stream.OPERATOR, changes.mention(kind, code))
