"""Pools of general collateral, and the certificates that are issued against them."""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from clearing.commands.certificates import AddToPool, SetPoolAssets, TakeFromPool
from clearing.commands.path.terms import CodeOf
from clearing.models import CertificateIssue, CertificatePool, PoolHolding
from clearing.queries.scope import visible
from portal.api.operations import Action, Call
from portal.api.paging import Listing, Page
from portal.api.routes import Routes
from portal.api.shapes import register_shape

POOL = register_shape("CertificatePool", CertificatePool, ("certificate", "assets"))
HOLDING = register_shape("PoolHolding", PoolHolding, ("account", "certificate", "asset", "held"))
ISSUE = register_shape("CertificateIssue", CertificateIssue, ("account", "certificate", "issued"))


class IssuedCertificates(NamedTuple):
    issued: Decimal


class RedeemedCertificates(NamedTuple):
    redeemed: Decimal


class PoolFilter(Page):
    account: CodeOf | None = None
    certificate: CodeOf | None = None


def list_certificate_pools(call: Call) -> QuerySet[CertificatePool]:
    """What each takes."""
    return visible(CertificatePool, call.caller)


def list_pool_holdings(call: Call) -> QuerySet[PoolHolding]:
    return visible(PoolHolding, call.caller)


def list_certificate_issues(call: Call) -> QuerySet[CertificateIssue]:
    """All that is out against each account's holdings, whoever has them now."""
    return visible(CertificateIssue, call.caller)


routes = Routes("General collateral")
routes.add("pools/", "pools", Listing(list_certificate_pools, POOL), Action("set_pool_assets", SetPoolAssets))
routes.add("pools/add/", "pools-add", Action("add_to_pool", AddToPool, IssuedCertificates))
routes.add("pools/take/", "pools-take", Action("take_from_pool", TakeFromPool, RedeemedCertificates))
routes.add("pools/holdings/", "pools-holdings", Listing(list_pool_holdings, HOLDING, PoolFilter))
routes.add("pools/issues/", "pools-issues", Listing(list_certificate_issues, ISSUE, PoolFilter))
