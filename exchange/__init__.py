"""The exchange: order books, negotiated deals' quotes, outside exchanges, market data and supervision."""
