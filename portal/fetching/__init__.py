"""Fetches market data from Moscow Exchange's information server (ISS) and the Bank of Russia."""
