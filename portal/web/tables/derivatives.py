"""Contracts, their variation margin, and the prices and rates that they are marked on."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.models import Contract
from clearing.models.labels import BENCHMARKS, SIDES
from clearing.queries.orders import under
from portal.web.tables.columns import Code, Day, Figure, Moment, Status
from portal.web.tables.filters import BUT_REPO, Filters, choice, day
from portal.web.tables.listing import Table

STATUSES = dict(Contract.Status.choices)


class OpenPositions(Table):
    account = Code(_("Account"), route="account")
    instrument = Code(_("Instrument"))
    settles_on = Day(_("Settles"))
    lots = Figure(_("Open lots"), places=0, signed=True)
    worth = Figure(_("As last marked, RUB"), signed=True)
    margin = Figure(_("Variation margin to date"), signed=True)


class _ByAccount(Filters):
    account = choice(_("Account"), "account", method="with_descendants")

    def with_descendants(self, rows: QuerySet[Any], name: str, code: str) -> QuerySet[Any]:
        return rows.filter(under(code))


class _ContractFilters(_ByAccount):
    kinds = BUT_REPO

    instrument = choice(_("Instrument"), "instrument")
    status = choice(_("Status"), "status", STATUSES)


class Contracts(Table):
    searched = ("trade__number", "client", "instrument__code", "trade_account__code")
    filters = _ContractFilters
    in_files_only = ("trade_date", "first_value", "value")

    trade = Code(_("Trade"), "trade_id", "trade")
    trade_date = Day(_("Concluded"))
    trade_account = Code(_("Trade account"), "trade_account_id")
    client = Code(_("Client"))
    instrument = Code(_("Instrument"), "instrument_id")
    side = Status(_("Side"), SIDES)
    settles_on = Day(_("Settles"))
    lots = Figure(_("Lots"), places=0)
    open_lots = Figure(_("Open"), places=0, order_by="remaining")
    first_value = Figure(_("One, as concluded"))
    value = Figure(_("One, as last marked"))
    margin = Figure(_("Margin to date, RUB"), signed=True)
    status = Status(_("Status"), STATUSES)


class _MarkingFilters(_ByAccount):
    since = day(_("From"), "date", "gte")
    until = day(_("To"), "date", "lte")


class Markings(Table):
    searched = ("contract__trade__number", "account__code")
    filters = _MarkingFilters

    date = Day(_("Date"))
    session = Code(_("Session"), "session_id", "session")
    contract = Code(_("Trade"), "contract_id", "trade")
    account = Code(_("Account"), "account_id", "account")
    lots = Figure(_("Lots"), places=0)
    price = Figure(_("Settlement Price"), places=6)
    value = Figure(_("One contract, RUB"))
    margin = Figure(_("Variation margin"), signed=True)
    ended = Figure(_("Lots ended"), places=0, blank_zero=True)


class FewMarkings(Markings):
    filters = None


class SettlementPrices(Table):
    searched = ("instrument__code", "settles_on")

    date = Day(_("Date"), "session__date")
    session = Code(_("Session"), "session_id", "session")
    instrument = Code(_("Instrument"), "instrument_id")
    settles_on = Day(_("Settles"))
    price = Figure(_("Settlement Price"), places=6)


class Fixings(Table):
    searched = ("asset__code", "date")

    date = Day(_("Date"))
    asset = Code(_("Asset"), "asset_id")
    benchmark = Status(_("Rate"), BENCHMARKS)
    price = Figure(_("RUB for one"), places=4)
    at = Moment(_("Entered"))


class RolloverRates(Table):
    asset = Code(_("Lacking"))
    rate = Figure(_("Rate, % a year"))
