"""Securities, stored prices and their flags, and interest rates."""

from django.urls import path

from portal.web.pages import market_data, price_flags

_ASSET = "market-data/assets/<printable:code>/"

urlpatterns = [
    path("market-data/", market_data.securities, name="securities"),
    path("market-data/interest-rates/", market_data.interest_rates, name="interest-rates"),
    path("console/prices/flags/", price_flags.flags, name="price-flags"),
    path(_ASSET, market_data.security, name="listed-security"),
    path(f"{_ASSET}price/", price_flags.enter_price, name="enter-price"),
    path(f"{_ASSET}price/remove/", price_flags.remove_price, name="remove-price"),
    path(f"{_ASSET}split/", price_flags.record_split, name="record-split"),
    path(f"{_ASSET}split/remove/", price_flags.remove_split, name="remove-split"),
    path(f"{_ASSET}dividend/", price_flags.record_dividend, name="record-dividend"),
    path(f"{_ASSET}dividend/remove/", price_flags.remove_dividend, name="remove-dividend"),
    path(f"{_ASSET}accept-flag/", price_flags.accept_flag, name="accept-flag"),
]
