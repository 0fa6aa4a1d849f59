from risk.models.assessments import KeptAssessment
from risk.models.flags import PriceFlag
from risk.models.interest import CurveDay, RepoIndex, TradedRate
from risk.models.prices import BestPrices, MarketPrice, StandingRates
from risk.models.securities import CouponPeriod, Dividend, Security, Split
from risk.models.static_parameters import StaticVersion

__all__ = [
    "BestPrices",
    "CouponPeriod",
    "CurveDay",
    "Dividend",
    "KeptAssessment",
    "MarketPrice",
    "PriceFlag",
    "RepoIndex",
    "Security",
    "Split",
    "StandingRates",
    "StaticVersion",
    "TradedRate",
]
