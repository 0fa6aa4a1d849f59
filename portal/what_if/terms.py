"""What may be supposed."""

from typing import Annotated, Self

from django.utils.translation import gettext
from pydantic import Field, model_validator

from clearing.commands.path.terms import CodeOf, Day, Figure, Terms
from clearing.rules.instruments import Side
from clearing.rules.money import ZERO

MOST_ROWS = 5000
MOST_SHOCKS = 100


class SupposedTrade(Terms):
    trade_account: CodeOf = Field("", description="By default the account's first.")
    instrument: CodeOf
    side: Side
    lots: Figure | None = None
    price: Figure | None = Field(None, description="By default the central price. A REPO's is its rate.")
    value: Figure | None = Field(None, description="Of a REPO, in RUB: in place of its lots, or beside them.")
    discount: Figure | None = Field(None, description="Of a REPO, in per cent. By default the house's.")
    client: CodeOf = Field("", description="By default the one that the account is kept for, if any.")
    stays_open: bool = Field(False, description="An offer that waits, and so counts only in the planned limit.")

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.lots is None and self.value is None:
            raise ValueError(gettext("give lots or, for a REPO, a value"))
        return self


class SupposedCollateral(Terms):
    """Paid into or returned from level 1; allocated to or taken back from a level below."""

    account: CodeOf = Field("", description="By default the account that is asked about.")
    asset: CodeOf
    amount: Figure = Field(description="Negative to take it out.")


class SupposedPosition(Terms):
    """A claim is positive, and an obligation negative."""

    asset: CodeOf
    date: Day | None = Field(None, description="The value date. With none, it is collateral.")
    amount: Figure


class Shock(Terms):
    asset: CodeOf = Field("", description="By default every asset.")
    price: Figure | None = Field(None, description="The new price, in RUB.")
    price_change: Figure = Field(ZERO, description="Per cent of the price.")
    carry_change: Figure = Field(ZERO, description="Points added to the carry rate at every term.")
    risk_change: Figure = Field(ZERO, description="Per cent of each of S1, S2 and S3: 50 makes 10 into 15.")

    @model_validator(mode="after")
    def _has_one_price(self) -> Self:
        if self.price is not None and (self.price_change or not self.asset):
            raise ValueError("a new price is for one asset, and takes no price_change")
        return self


class Supposition(Terms):
    """Taken in this order: `positions`, `collateral` that comes in, `trades`, `collateral` that goes out, `shocks`."""

    account: CodeOf = Field("", description="By default the caller's first of the highest level.")
    positions: Annotated[tuple[SupposedPosition, ...], Field(max_length=MOST_ROWS)] = ()
    replace: bool = Field(False, description="The `positions` stand in place of the account's own.")
    collateral: Annotated[tuple[SupposedCollateral, ...], Field(max_length=MOST_ROWS)] = ()
    trades: Annotated[tuple[SupposedTrade, ...], Field(max_length=MOST_ROWS)] = ()
    shocks: Annotated[tuple[Shock, ...], Field(max_length=MOST_SHOCKS)] = ()
    skip_refused: bool = Field(False, description="Leave out what would be refused, as the house would.")
