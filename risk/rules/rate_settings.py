"""The static parameters of market risk rates, under the methodology's own names (RM 1.3). The defaults are ours."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from clearing.rules.wording import gettext_noop as _

Share = Annotated[Decimal, Field(ge=0, le=1, decimal_places=6)]
PerCent = Annotated[Decimal, Field(ge=0, le=100, decimal_places=6)]
Positive = Annotated[Decimal, Field(gt=0, le=100, decimal_places=6)]
Period = Annotated[int, Field(ge=1, le=250)]


class RateSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    q: Positive = Field(Decimal(3), description="the multiplier of volatility")
    a_up: Share = Field(Decimal("0.1"), description="the weight of a change above the volatility")
    a_down: Share = Field(Decimal("0.03"), description="the weight of any other")
    h: Positive = Field(Decimal("0.5"), description="the step of a rate")
    n: int = Field(5, ge=0, le=250, description="Trading Days after a change before the rate may fall")
    rh1: Period = Field(2, description="the Risk Assessment Period of level 1, in Trading Days")
    rh2: Period = Field(5, description="of level 2")
    rh3: Period = Field(10, description="of level 3")
    liq: PerCent = Field(Decimal(0), description="an addition for liquidity risk")
    s1_min: PerCent = Field(Decimal(3), description="the least S1")
    s2_min: PerCent = Field(Decimal(4), description="the least S2")
    s3_min: PerCent = Field(Decimal(5), description="the least S3")
    s_max: Positive = Field(Decimal(100), description="the most of any rate")
    sigma0: PerCent = Field(Decimal(3), description="the volatility of the first two days")

    @property
    def follows_volatility(self) -> bool:
        return True

    @model_validator(mode="after")
    def _periods_are_in_order(self) -> Self:
        if not self.rh1 <= self.rh2 <= self.rh3:
            raise ValueError(_("The periods must be in order: rh1 ≤ rh2 ≤ rh3."))
        return self
