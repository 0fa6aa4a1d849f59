from risk.models.assessments import KeptAssessment
from risk.models.backtests import Backtest, BacktestBreach, BacktestFile, BacktestResult, BacktestVerdict, BacktestWork
from risk.models.flags import PriceFlag
from risk.models.interest import CurveDay, RepoIndex, TradedRate
from risk.models.prices import BestPrices, MarketPrice, StandingRates
from risk.models.runs import DailyRun, Override, Proposal
from risk.models.static_parameters import StaticVersion
from risk.models.stress import (
    BreakingMove,
    GroupResult,
    LiquidityResult,
    LiquiditySource,
    StressOutcome,
    StressResult,
    StressScenario,
    StressTest,
)
from risk.models.widenings import BandAlert, Widening

__all__ = [
    "Backtest",
    "BacktestBreach",
    "BacktestFile",
    "BacktestResult",
    "BacktestVerdict",
    "BacktestWork",
    "BandAlert",
    "BestPrices",
    "BreakingMove",
    "CurveDay",
    "DailyRun",
    "GroupResult",
    "KeptAssessment",
    "LiquidityResult",
    "LiquiditySource",
    "MarketPrice",
    "Override",
    "PriceFlag",
    "Proposal",
    "RepoIndex",
    "StandingRates",
    "StaticVersion",
    "StressOutcome",
    "StressResult",
    "StressScenario",
    "StressTest",
    "TradedRate",
    "Widening",
]
