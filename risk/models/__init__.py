from risk.models.prices import MarketPrice, StandingRates

__all__ = ["MarketPrice", "StandingRates"]
