"""From an empty market to its first trade."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from clearing.models import Balance, Login, Trade, TradeAccount
from clearing.queries.market import Present
from clearing.rules.money import RUB
from clearing.rules.portfolio import Book
from clearing.rules.roles import Role
from risk.models import StandingRates


class Step(NamedTuple):
    title: str
    advice: str
    route: str
    is_done: bool

    @property
    def url(self) -> str:
        return reverse(self.route)


def checklist(present: Present) -> list[Step]:
    """Empty once there has been a trade."""
    if Trade.objects.exists():
        return []
    published = present.published
    members = [each for each in present.reference.members.values() if each.is_clearing and each.is_admitted]
    accounts = TradeAccount.objects.filter(is_closed=False, account__level=1).order_by().values("account__member")
    funded = Balance.objects.filter(book=Book.COLLATERAL, account__level=1).values("account__member")
    dealers = Login.objects.filter(roles__contains=[Role.DEALER], is_active=True).order_by().values("member")
    return [
        Step(
            _("List assets"),
            _("The currencies and metals that you clear."),
            "admin:clearing_asset_add",
            len(published.currencies_and_metals) > 1,
        ),
        Step(
            _("Load calendars"),
            _("Public holidays, for RUB and for each asset."),
            "admin:clearing_calendarday_changelist",
            RUB in published.calendars,
        ),
        Step(
            _("List instruments"),
            _("Spot and swaps, with their lots, ticks and fees."),
            "admin:clearing_instrument_add",
            bool(published.instruments),
        ),
        Step(
            _("Set standing rates"),
            _("Risk rates, band width and carry, for each asset."),
            "admin:risk_standingrates_add",
            bool(published.parameters) or StandingRates.objects.exists(),
        ),
        Step(
            pgettext("advice", "Import prices"),
            _("A file from the Bank of Russia or the exchange gives the central rates."),
            "prices",
            bool(published.parameters),
        ),
        Step(_("Admit two members"), _("A trade needs two sides."), "admin:clearing_member_add", len(members) > 1),
        Step(
            _("Open their accounts"),
            _("Each needs a settlement account of level 1, with a trade account on it."),
            "admin:clearing_settlementaccount_add",
            accounts.distinct().count() > 1,
        ),
        Step(
            _("Credit their collateral"),
            _("What has arrived at your bank."),
            "admin:deposit",
            funded.distinct().count() > 1,
        ),
        Step(
            _("Give each a dealer's login"),
            _("Then one enters an offer on the OTC desk, and the other accepts it."),
            "admin:clearing_login_add",
            dealers.distinct().count() > 1,
        ),
    ]
