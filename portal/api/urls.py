from django.urls import path, re_path

from portal.api import reference
from portal.api.resources import (
    access,
    accounts,
    algorithms,
    auctions,
    books,
    collateral,
    forwarding,
    live,
    market,
    members,
    offers,
    providers,
    risk,
    settlement,
)
from portal.api.routes import Unknown

_DESK = (offers, auctions, providers, algorithms, forwarding)
_RESOURCES = (members, access, market, risk, *_DESK, accounts, collateral, settlement, books, live)

urlpatterns = [
    path("schema/", reference.schema, name="api-schema"),
    path("docs/", reference.docs, name="api-docs"),
    *(pattern for resource in _RESOURCES for pattern in resource.routes.patterns),
    re_path("", Unknown.as_view(), name="api-unknown"),
]
