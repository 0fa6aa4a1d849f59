"""What the methodology makes of one asset on one evening."""

from datetime import date
from decimal import Decimal

from pydantic import BaseModel, ConfigDict, JsonValue

from clearing.rules.parameters import KeyTerm, RateBand


class Proposed(BaseModel):
    """The parameters for the next Trading Day."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    price: Decimal
    price_date: date
    rates: tuple[Decimal, Decimal, Decimal]
    limits: tuple[Decimal, Decimal]
    band: tuple[Decimal, Decimal]
    carry: tuple[KeyTerm, ...] = ()
    places: int | None = None
    repo_discount: Decimal | None = None
    repo_band: tuple[RateBand, ...] = ()
    rollover_rate: Decimal | None = None


class Hold(BaseModel):
    """Why an asset is held back: a code from a closed list, and the values for its message."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    code: str
    values: dict[str, str] = {}


class Assessment(BaseModel):
    """It has either `proposed` or `hold`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    asset: str
    proposed: Proposed | None = None
    hold: Hold | None = None
    workings: dict[str, JsonValue] = {}
    state: dict[str, JsonValue] = {}  # what the next evening starts from
