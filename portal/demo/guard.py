"""The demo's conveniences need both its setting and a simulated market, which a real one can never become."""

from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest

from clearing.models import Market


def is_demo(market: Market) -> bool:
    return bool(settings.DEMO) and market.is_simulated


def lets_in(request: HttpRequest) -> bool:
    """Whether this visitor may sign in with no password."""
    try:
        is_local = ip_address(request.META.get("REMOTE_ADDR", "")).is_loopback
    except ValueError:
        return False
    return is_local and is_demo(Market.objects.get())
