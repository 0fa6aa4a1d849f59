"""The accounts, clients or assets whose code or name holds what has been typed."""

from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Length
from django.http import HttpResponseBase, JsonResponse

from clearing.models import Asset, SettlementAccount
from clearing.queries.scope import visible
from portal.web.access import Visit, page
from portal.web.forms import choices

MOST_SUGGESTED = 20


@page()
def suggestions(visit: Visit) -> HttpResponseBase:
    """Shortest code first, so that one typed in full is among them. A trade account has its only `client`, if any."""
    fields = {"value": "code", "label": "name"}
    rows: QuerySet[Any]
    match visit.GET.get("of"):
        case "trade-accounts":
            rows = choices.usable_trade_accounts(visit)
            fields |= {"label": "account__name", "client": "account__client__code"}
        case "clients":
            rows = choices.own_clients(visit)
        case "assets":
            rows = visible(Asset, visit.caller)
        case _:
            rows = visible(SettlementAccount, visit.caller)
    typed = visit.GET.get("q", "").replace("\0", "").strip()
    found = rows.filter(Q(code__icontains=typed) | Q((f"{fields['label']}__icontains", typed)))
    first = found.order_by(Length("code"), "code").values_list(*fields.values())[:MOST_SUGGESTED]
    return JsonResponse({"options": [dict(zip(fields, row, strict=True)) for row in first]})
