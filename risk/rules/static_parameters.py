"""All of an asset's static parameters, under the methodology's own names (RM 1.3). The defaults are ours."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from clearing.rules.wording import gettext_noop as _
from risk.rules.rate_settings import PerCent, Positive, RateSettings, Share

Units = Annotated[Decimal, Field(ge=0, lt=10**18, decimal_places=8)]
Rate = Annotated[Decimal, Field(ge=-999, le=999, decimal_places=2)]
Seconds = Annotated[int, Field(ge=1, le=86_400)]
Indices = Annotated[str, Field(pattern=r"^[A-Z0-9_ ]*$", max_length=100)]

LONGEST_TERM_DAYS = 3650
MOST_TERMS = 12


class StaticParameters(RateSettings):
    is_computed: bool = Field(True, description="the daily run works out its parameters; if not, the operator does")
    # The price (RM 6, 8).
    use_external: bool = Field(False, description="a share's outside bid and ask count; a bond's trades stand as given")
    book_days: int = Field(0, ge=0, le=30, description="calendar days over which its book's prices are discounted")
    stale_days: int = Field(3, ge=0, le=250, description="Settlement Days with no price after which it is held back")
    # Market risk rates and concentration limits (RM 5, 7, 9).
    is_ewma: bool = Field(True, description="the rates follow volatility; if not, they are the minimums")
    lk1: Units = Field(Decimal(0), description="the first concentration limit, in units")
    lk2: Units = Field(Decimal(0), description="the second")
    lk_share: PerCent = Field(Decimal(10), description="where both are 0: LK1 in per cent of a usual day's volume")
    # Bonds (RM 8, 9).
    alpha: Share = Field(Decimal("0.25"), description="the weight of a day in smoothed liquidity")
    scale: PerCent = Field(Decimal("0.25"), description="how fast trades lose weight, for a point of Z-spread moved")
    dur_scale: PerCent = Field(Decimal("0.5"), description="how fast the issuer's spread does, for a year of duration")
    issuer_gap: PerCent = Field(Decimal(2), description="a bond further from it, in per cent of its price, ignores it")
    sigma_curve0: PerCent = Field(Decimal("0.2"), description="the zero curve's first volatility, in points")
    sigma_z0: PerCent = Field(Decimal("0.3"), description="the Z-spread's first volatility, in points")
    # The price band (RM 11).
    monitoring: bool = Field(True, description="the band follows S1, and is watched for widening")
    x_pr: Positive = Field(Decimal("1.82"), description="the level-1 range over the price band")
    pch_max: Positive = Field(Decimal(40), description="the most that the band reaches above the price, in per cent")
    pcl_max: Positive = Field(Decimal(40), description="and below it")
    # The carry curve, interest risk and the REPO rate band (RM 13, 14, 16).
    key_terms: str = Field(
        "1 7 30 90", max_length=100, pattern=r"^[^\x00]*$", description="the key terms, in calendar days"
    )
    repo_index: Indices = Field("RUSFAR", description="a security's REPO indicator; of several, their mean")
    spare_index: Indices = Field("ROISFIX", description="the indicator for a term that the first does not have")
    carry_rate: Rate = Field(Decimal(10), description="the carry rate when the market gives none")
    carry_delta: PerCent = Field(Decimal(15), description="and its risk estimates, up and down")
    is_ewma_ir: bool = Field(True, description="interest risk follows volatility; if not, it is the minimums")
    sigma_ir0: PerCent = Field(Decimal(1), description="the rate's first volatility, in points")
    h_ir: Decimal = Field(Decimal("0.25"), gt=0, le=100, decimal_places=2, description="the step of interest risk")
    n_ir: int = Field(5, ge=0, le=250, description="Trading Days after a change before interest risk may fall")
    liq_rr: PerCent = Field(Decimal(0), description="an addition to interest risk for liquidity")
    mm_delta: PerCent = Field(Decimal(3), description="MMΔ, the least upward estimate")
    sec_delta: PerCent = Field(Decimal(5), description="SECΔ, the least downward estimate")
    x_ir: Positive = Field(Decimal("1.82"), description="the interest risk range over the REPO rate band")
    # Rollover (RM 20).
    hsec_rate: Rate = Field(Decimal(0), description="HSECRate, the highest rollover rate")
    lsec_rate: Rate = Field(Decimal(-30), description="LSECRate, the lowest")
    t_div: PerCent = Field(Decimal(15), description="the tax on dividends, in per cent")
    # Widening (RM 17-19).
    shift: Share = Field(Decimal("0.2"), description="the coefficient of one widening")
    w: Share = Field(Decimal("0.1"), description="how near a bound a best price must be, as a share of the band")
    u: Seconds = Field(300, description="for how many seconds")
    u_evening: Seconds = Field(300, description="and in the evening")
    w_ir: Share = Field(Decimal("0.1"), description="the same as w, for the REPO rate band")
    u_ir: Seconds = Field(300, description="the same as u, for the REPO rate band")
    autochange: bool = Field(False, description="in the evening, the band widens with no one's decision")
    autochange_max_evening: int = Field(2, ge=0, le=100, description="at most so many times")
    # Within these, a day's figures are published with no one's approval.
    auto_publish: bool = Field(True, description="if not, every day's figures wait for approval")
    price_tolerance: PerCent = Field(Decimal(5), description="the change of price, in per cent")
    rate_tolerance: PerCent = Field(Decimal(2), description="the change of a rate, in points")

    @property
    def follows_volatility(self) -> bool:
        return self.is_ewma

    @property
    def terms(self) -> list[int]:
        return [int(each) for each in self.key_terms.split()]

    @field_validator("key_terms")
    @classmethod
    def _terms_are_days(cls, given: str) -> str:
        """In order, and with one day among them, since the rollover rate is made from it."""
        words = given.replace(",", " ").split()
        if len(words) > MOST_TERMS or not all(
            each.isdecimal() and 0 < int(each) <= LONGEST_TERM_DAYS for each in words
        ):
            raise ValueError(_("Give up to 12 key terms, each from 1 to 3650 days, such as 1 7 30 90."))
        return " ".join(map(str, sorted({1, *map(int, words)})))

    @model_validator(mode="after")
    def _bounds_are_in_order(self) -> Self:
        if not self.s1_min <= self.s2_min <= self.s3_min:
            raise ValueError(_("The least rates must be in order: s1_min ≤ s2_min ≤ s3_min."))
        if self.lk1 > self.lk2:
            raise ValueError(_("The concentration limits must be in order: 0 ≤ LK1 ≤ LK2."))
        if self.lsec_rate > self.hsec_rate:
            raise ValueError(_("The rollover rates must be in order: lsec_rate ≤ hsec_rate."))
        return self


_FX = {"is_computed": False, "u": 10, "u_evening": 10, "carry_rate": 0, "sec_delta": 3}
# A bond may go weeks without a trade: its theoretical price is made for that.
_OF_KINDS: dict[str, dict[str, Any]] = {"currency": _FX, "metal": _FX, "bond": {"stale_days": 30}}


def resolve(kind: str, *given: Mapping[str, Any]) -> StaticParameters:
    """Our defaults for that kind of asset, under each of the house's layers in turn."""
    values = dict(_OF_KINDS.get(kind, {}))
    for layer in given:
        values |= layer
    return StaticParameters.model_validate(values)
