"""What a visitor may choose from, through the scoping gate."""

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext

from clearing.models import Asset, Client, Member, SettlementAccount, TradeAccount
from clearing.queries.accounts import in_tree_order
from clearing.queries.scope import visible
from clearing.rules.money import RUB
from portal.web.access import Visit
from portal.web.suggestions import MOST_LISTED, offer_assets

Choices = list[tuple[str, str]]


def open_accounts(visit: Visit) -> QuerySet[SettlementAccount]:
    return visible(SettlementAccount, visit.caller).filter(is_closed=False)


def accounts(rows: QuerySet[SettlementAccount]) -> Choices:
    return [(each.code, _label(each.code, each.name)) for each in _own_first(list(rows))]


def usable_trade_accounts(visit: Visit) -> QuerySet[TradeAccount]:
    """Those on which the member itself may trade, the highest level first."""
    member = visit.caller.member
    rows = visible(TradeAccount, visit.caller).filter(
        Q(account__member=member) | Q(account__trading_member=member, account__trading_member__isnull=False),
        is_closed=False,
    )
    return rows.order_by("account__level", "code")


def trade_accounts(visit: Visit) -> Choices:
    """One more than can be listed, at most."""
    found = list(usable_trade_accounts(visit).select_related("account")[: MOST_LISTED + 1])
    place = {each.code: index for index, each in enumerate(_own_first([each.account for each in found]))}
    found.sort(key=lambda each: place[each.account_id])
    return [(each.code, _label(each.code, each.account.name)) for each in found]


def only_clients(visit: Visit) -> dict[str, str]:
    """The client's code, for each listed trade account on an account that is kept for one."""
    rows = usable_trade_accounts(visit).filter(account__client__isnull=False)
    return dict(rows.values_list("code", "account__client__code")[:MOST_LISTED])


def own_clients(visit: Visit) -> QuerySet[Client]:
    return visible(Client, visit.caller).filter(member=visit.caller.member)


def clients(rows: QuerySet[Client]) -> Choices:
    return [(each.code, _label(each.code, each.name)) for each in rows]


def currencies_and_metals(visit: Visit) -> Choices:
    metals = set(Asset.objects.filter(kind=Asset.Kind.METAL).values_list("code", flat=True))
    codes = visit.present.published.currencies_and_metals
    return [(code, _label(code, gettext("grams")) if code in metals else code) for code in codes]


def offer_any_asset(visit: Visit, field: forms.Field, typed: str | None, *, with_rouble: bool = True) -> None:
    assert isinstance(field, forms.ChoiceField)
    usual = [each for each in currencies_and_metals(visit) if with_rouble or each[0] != RUB]
    offer_assets(field, sorted(visit.present.published.securities), typed, *usual)
    field.initial = usual[0][0] if usual else None


def _own_first(rows: list[SettlementAccount]) -> list[SettlementAccount]:
    return sorted(in_tree_order(rows), key=lambda each: each.purpose != each.Purpose.OWN)


def _label(code: str, name: str) -> str:
    return f"{code} · {name}" if name and name != code else code


def members(rows: list[Member]) -> Choices:
    return [(each.code, _label(each.code, each.name)) for each in rows]
