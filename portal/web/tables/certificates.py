"""Pools of general collateral, what each account has in them, and the certificates issued for it."""

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import CertificatePool, PoolHolding
from clearing.rules.roles import Power
from portal.web.tables.columns import Buttons, Code, Figure, Text, link_button
from portal.web.tables.listing import Table

MOST_NAMED = 40


class Pools(Table):
    searched = ("certificate__code", "assets")

    certificate = Code(_("Certificate"), "certificate_id", "asset")
    assets = Text(_("Takes"), orderable=False)
    buttons = Buttons()

    def render_assets(self, value: list[str]) -> str:
        named = ", ".join(value[:MOST_NAMED])
        more = gettext("{assets} and {count} more").format(assets=named, count=len(value) - MOST_NAMED)
        return more if len(value) > MOST_NAMED else named

    def value_assets(self, value: list[str]) -> str:
        return " ".join(value)

    def render_buttons(self, record: CertificatePool) -> str:
        caller, code = self.request.caller, record.certificate_id
        if caller.may(Power.OPERATE):
            return link_button(gettext("Change"), reverse("admin:clearing_certificatepool_change", args=[code]))
        may_add = caller.may(Power.MOVE_COLLATERAL) and record.assets
        return link_button(gettext("Add to it"), reverse("add-to-pool"), certificate=code) if may_add else ""


class _OfContributor(Table):
    searched = ("account__code", "certificate__code")

    account = Code(_("Account"), "account_id", "account")
    certificate = Code(_("Certificate"), "certificate_id")


class PoolHoldings(_OfContributor):
    searched = (*_OfContributor.searched, "asset__code")

    asset = Code(_("Asset"), "asset_id")
    held = Figure(_("Quantity"), asset="asset_id")
    buttons = Buttons()

    def render_buttons(self, record: PoolHolding) -> str:
        if not self.request.caller.may(Power.MOVE_COLLATERAL):
            return ""
        terms = {name: getattr(record, f"{name}_id") for name in ("account", "certificate", "asset")}
        return link_button(gettext("Take out"), reverse("take-from-pool"), **terms)


class Issues(_OfContributor):
    issued = Figure(_("Certificates issued"), asset="certificate_id")
