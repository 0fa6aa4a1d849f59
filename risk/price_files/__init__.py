"""Readers of price files, free of Django. The formats are described in docs/prices.md."""

from risk.price_files.prices import Price, PriceFile, PriceFileError, read_prices

__all__ = ["Price", "PriceFile", "PriceFileError", "read_prices"]
