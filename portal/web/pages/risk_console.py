"""The risk manager's console: who is strained, what is called, and whether the resources would hold."""

from django.http import Http404, HttpResponseBase
from django.utils.translation import gettext

from clearing.models import Default, SettlementAccount
from clearing.models.defaults import LAYERS
from clearing.queries.scope import visible
from clearing.rules.default_waterfall import Layer
from clearing.rules.money import ZERO
from clearing.rules.rollovers import CLOSING_DAY
from portal.risk_console import CallKind, Cover, risk_console
from portal.web.access import Audience, Visit, page
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.risk_console import HIGH_USE, Concentrations, MemberUses, OpenCalls
from reports.renderers.waterfall_picture import Tread, waterfall_picture


@page(Audience.HOUSE)
def console(visit: Visit) -> HttpResponseBase:
    caller, present, failing = visit.caller, visit.present, visit.GET.get("failing") or None
    if failing and failing not in present.reference.members:
        raise Http404
    found = risk_console(present, failing)
    cover = found.cover
    margin = [each.outstanding for each in found.calls if each.kind == CallKind.MARGIN]
    funds = [each.outstanding for each in found.calls if each.kind != CallKind.MARGIN]
    context = {
        "console": found,
        "cover": cover,
        "failing": failing,
        "cover_tone": "bad" if cover.headroom < 0 else "warn" if (cover.use or 0) >= HIGH_USE else "good",
        "shortfall": -cover.headroom,
        "picture": _picture(cover) if cover.resources or cover.loss else "",
        "margin": {"count": len(margin), "sum": sum(margin, ZERO)},
        "funds": {"count": len(funds), "sum": sum(funds, ZERO)},
        "under_way": visible(Default, caller).filter(status__in=Default.UNDER_WAY),
        "short_too_long": visible(SettlementAccount, caller).filter(short_days__gte=CLOSING_DAY, is_closed=False),
        "calls": Listing(visit, "calls", OpenCalls, found.calls, 8),
        "members": Listing(visit, "members", MemberUses, found.members, 12),
        "concentrations": Listing(visit, "concentrations", Concentrations, found.concentrations, 8),
    }
    return show(visit, "risk_console", context)


def _picture(cover: Cover) -> str:
    """Members' collateral is no resource that is set aside, so the haircut is drawn only as far as it is used."""
    labels = {layer: str(label) for layer, label in LAYERS.items()}
    if len(cover.members) > 1:
        labels[Layer.CONTRIBUTION] = gettext("Their own contributions")
    treads = [
        Tread(labels[each.layer], each.taken, None if each.layer == Layer.HAIRCUT else each.held)
        for each in cover.layers
    ]
    return waterfall_picture(
        cover.loss,
        treads,
        name=gettext("The waterfall"),
        loss_label=gettext("Stress loss beyond collateral"),
        first=list(Layer).index(cover.layers[0].layer) + 1,
    )
