"""Liquidity providers' credit and quotations, for themselves and the house."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from clearing.models.labels import SIDES
from portal.web.tables.columns import Code, Figure, Limit, Moment, Price, Status, Text
from portal.web.tables.listing import Table


class Credit(NamedTuple):
    provider: str
    name: str
    account: str
    exposure: Decimal
    limit: Decimal | None

    @property
    def free(self) -> Decimal | None:
        return None if self.limit is None else self.limit - self.exposure


class Credits(Table):
    provider = Code(_("Provider"))
    name = Text(_("Name"))
    account = Code(_("Account"), route="account")
    exposure = Figure(_("Yet to deliver, RUB"))
    limit = Figure(_("Credit limit, RUB"), default=_("None"), orderable=False)
    free = Limit(_("Free, RUB"), orderable=False)


class Streamed(Table):
    searched = ("instrument__code", "member__code")
    for_house_only = ("member",)

    member = Code(_("Provider"), "member_id")
    instrument = Code(_("Instrument"), "instrument_id")
    side = Status(_("Side"), SIDES)
    price = Price(_("Price"))
    lots = Figure(_("Lots left"), places=0)
    expires_at = Moment(_("Expires"), time_only=True)
