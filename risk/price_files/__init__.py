"""Readers of prices and other market data. None needs a database. The formats are described in docs/prices.md."""

from risk.price_files.prices import Price, PriceFile, PriceFileError, read_prices

__all__ = ["Price", "PriceFile", "PriceFileError", "read_prices"]
