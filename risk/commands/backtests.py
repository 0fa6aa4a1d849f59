"""Asking for a backtest. Its row fixes what is asked, and a worker works it out later."""

from typing import Annotated

from django.utils.translation import gettext
from pydantic import Field, ValidationError, field_validator

from clearing.commands import Books, Command, Result
from clearing.commands.lookups import bad_terms, check_asset, find, not_found
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Day, Name, Number, problems
from clearing.models import Asset, SettlementAccount
from clearing.rules.money import RUB
from clearing.rules.phrases import Listed, Phrase
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.models import Backtest, BacktestWork, MarketPrice
from risk.queries.backtest_assets import KINDS, chosen_assets
from risk.queries.static_parameters import static_parameters
from risk.rules.backtest_parameters import TRIED, bearing_on, changed
from risk.rules.static_parameters import StaticParameters

WAKE_TASK = "risk.wake_backtests"
CLAUSE = "RM 7"

Codes = Annotated[tuple[CodeOf, ...], Field(max_length=5000)]


class RequestBacktest(Command):
    """Tries the named `assets`, or else all of a `kind`, or else all that have a price in the period.

    `parameters` are static ones, by name, to try beside the current. With no `accounts`, all of level 1 are tried.
    Nothing is published.
    """

    power = Power.SET_RISK

    name: Name = ""
    kind: Asset.Kind | None = None
    assets: Codes = ()
    date_from: Day
    date_to: Day
    parameters: dict[Name, Name] = {}
    positions: Backtest.Positions = Backtest.Positions.HELD
    accounts: Codes = ()

    @field_validator("parameters")
    @classmethod
    def _bear_on_market_risk(cls, given: dict[str, str]) -> dict[str, str]:
        if unknown := sorted(given.keys() - set(TRIED)):
            message = gettext("a backtest cannot try {name}; it takes {names}")
            raise ValueError(message.format(name=unknown[0], names=", ".join(TRIED)))
        try:
            StaticParameters.model_validate(given)
        except ValidationError as error:
            # Whether they agree with one another depends on each asset's own, and is checked with those.
            if own := [f"{name}: {problem}" for name, problem in problems(error) if name]:
                raise ValueError("; ".join(own)) from None
        return given

    def apply(self, books: Books) -> Result:
        if self.date_from > self.date_to:
            raise bad_terms(CLAUSE, _("The period ends before it begins."), _("Put its dates in order."))
        parameters = self._checked_parameters(self._checked_assets(books))
        listed = SettlementAccount.objects.filter(code__in=self.accounts).values_list("code", flat=True)
        if unknown := set(self.accounts) - set(listed):
            raise not_found(min(unknown))
        backtest = Backtest.objects.create(
            number=books.numbers.draw(Series.BACKTEST),
            journal=books.journal,
            at=books.now,
            requested_by=books.caller.login,
            name=self.name,
            kind="" if self.assets else self.kind or "",
            assets=sorted(set(self.assets)),
            date_from=self.date_from,
            date_to=self.date_to,
            parameters=parameters,
            positions=self.positions,
            accounts=sorted(set(self.accounts)),
        )
        BacktestWork.objects.create(backtest=backtest)
        books.outbox.wake(WAKE_TASK)
        return {"backtest": backtest.number}

    def _checked_assets(self, books: Books) -> list[str]:
        for code in self.assets:
            check_asset(books, code)
        assets = list(chosen_assets(self.kind, self.assets, self.date_from, self.date_to))
        for asset in assets:
            if asset.kind not in KINDS or asset.code == RUB:
                message, remedy = _("{asset} has no market price to try rates on."), _("Leave it out.")
                raise bad_terms(CLAUSE, message, remedy, asset=asset.code)
        codes = [asset.code for asset in assets]
        if not MarketPrice.objects.filter(asset__in=codes, date__range=(self.date_from, self.date_to)).exists():
            message = _("None of these assets has a price from {first} to {last}.")
            remedy = _("Import their prices, or choose another period.")
            raise bad_terms(CLAUSE, message, remedy, first=self.date_from, last=self.date_to)
        return codes

    def _checked_parameters(self, assets: list[str]) -> dict[str, str]:
        """In one spelling, whatever was typed."""
        spelt: dict[str, str] = {}
        for code, current in sorted(static_parameters(assets).items()) if self.parameters else ():
            try:
                spelt = bearing_on(Asset.Kind.BOND, changed(current, self.parameters))
            except ValidationError as error:
                causes = Listed([Phrase(str(each["ctx"]["error"])) for each in error.errors()], " ")
                message = _("These parameters do not agree with the others of {asset}.")
                raise bad_terms(CLAUSE, message, "{causes}", asset=code, causes=causes) from None
        return {name: value for name, value in spelt.items() if name in self.parameters}


class CancelBacktest(Command):
    """Stops one that waits or runs. One that has ended stays as it is."""

    power = Power.SET_RISK

    backtest: Number

    def apply(self, books: Books) -> None:
        unfinished = BacktestWork.objects.filter(status__in=BacktestWork.UNFINISHED)
        unfinished.filter(backtest=find(books, Backtest, self.backtest)).update(status=BacktestWork.Status.CANCELLED)
