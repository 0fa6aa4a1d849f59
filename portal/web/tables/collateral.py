"""What is held, what is due, and the payments and movements of collateral."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.timezone import localtime
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Balance, Cause, Payment, SettlementAccount
from clearing.models.ledger import LEG_CAUSES
from clearing.queries.market import Present
from clearing.rules.accounts import Account
from clearing.rules.calendars import business_date
from clearing.rules.figures import format_date
from clearing.rules.money import ZERO, as_text
from clearing.rules.portfolio import Book
from clearing.rules.roles import Power
from portal.dues import Due
from portal.web.tables.accounts import CAUSES, Entries, entries_url
from portal.web.tables.columns import Buttons, Code, Figure, Moment, Status, Text, button, link_button
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table


class Holding(NamedTuple):
    account: str
    level: int
    asset: str
    amount: Decimal
    value: Decimal  # at the central rate; an asset with no parameters is worth nothing


def holdings(present: Present, account: Account) -> list[Holding]:
    return [_holding(present, account.code, account.level, *held) for held in account.portfolio.holdings().items()]


def all_holdings(present: Present, accounts: QuerySet[SettlementAccount]) -> list[Holding]:
    """In tree order, with no account loaded: a broker has thousands."""
    held = Balance.objects.filter(account__in=accounts, book=Book.COLLATERAL)
    path = ("account__member", "account__parent__parent", "account__parent", "account")
    rows = held.values_list(*path, "account__level", "asset", "amount")
    in_order = sorted(rows, key=lambda row: (tuple(filter(None, row[:4])), row[5]))
    return [_holding(present, *row[3:]) for row in in_order]


def _holding(present: Present, account: str, level: int, asset: str, amount: Decimal) -> Holding:
    price = present.published.risk(asset).price if present.published.is_priced(asset) else ZERO
    return Holding(account, level, asset, amount, amount * price)


class Holdings(Table):
    account = Code(_("Account"), route="account")
    level = Figure(_("Level"), places=0)
    asset = Code(_("Asset"))
    amount = Figure(_("Held"), asset="asset", linkify=lambda record: entries_url(record.account, record.asset))
    value = Figure(_("Value, RUB"), rounded=True)


class TopHoldings(Holdings):
    in_files_only = ("level",)


class Dues(Table):
    in_files_only = ("from_t0",)

    at = Moment(_("Settles"))
    account = Code(_("Account"), route="account")
    asset = Code(_("Asset"))
    net = Figure(
        _("Net"),
        asset="asset",
        signed=True,
        linkify=lambda record: entries_url(record.account, record.asset, business_date(record.at)),
    )
    held = Figure(_("Held by then"), asset="asset")
    from_t0 = Figure(_("From T0"), asset="asset")
    missing = Figure(_("Missing"), asset="asset")
    buttons = Buttons()

    def render_at(self, record: Due) -> str:
        at = localtime(record.at)
        return f"{gettext('Today') if at.date() == self.request.present.today else format_date(at)} {at:%H:%M}"

    def value_at(self, column: Moment, record: Due) -> Any:
        return column.value(record.at)

    def render_held(self, column: Figure, record: Due) -> str:
        held = column.render(record.held, record, self)
        if not record.from_t0:
            return held
        drawn = gettext("and {amount} from T0").format(amount=column.render(record.from_t0, record, self))
        return format_html('{}<div class="muted">{}</div>', held, drawn)

    def value_held(self, value: Decimal) -> Decimal:
        return value

    def render_missing(self, column: Figure, record: Due) -> str:
        if not record.missing:
            return format_html('<span class="muted">{}</span>', gettext("Covered"))
        return format_html('<b class="negative">{}</b>', column.render(record.missing, record, self))

    def value_missing(self, value: Decimal) -> Decimal:
        return value

    def render_buttons(self, record: Due) -> str:
        caller = self.request.caller
        is_payer = (
            caller.may(Power.MOVE_COLLATERAL) and self.request.present.reference.members[caller.member].is_clearing
        )
        if not (record.missing and is_payer and record.level == 1):  # nothing is paid into a record
            return ""
        terms = urlencode({"account": record.account, "asset": record.asset, "amount": as_text(record.missing)})
        return link_button(gettext("Announce"), f"{reverse('announce')}?{terms}")


class NarrowDues(Dues):
    """Beside a form."""

    in_files_only = ("held", "buttons")


class Payments(Table):
    searched = ("number", "reference", "account__code", "asset__code")
    in_files_only = ("login",)

    number = Code(_("No."))
    at = Moment(_("Announced"), time_only=True)
    account = Code(_("Account"), "account_id", "account")
    asset = Code(_("Asset"), "asset_id")
    amount = Figure(_("Amount"), asset="asset_id")
    reference = Text(_("Reference"))
    login = Code(_("By"))
    status = Status(_("Status"), dict(Payment.Status.choices))
    buttons = Buttons()

    def render_buttons(self, record: Payment) -> str:
        if record.status != Payment.Status.ANNOUNCED or not self.request.caller.may(Power.OPERATE):
            return ""
        question = gettext("Has payment {number} arrived at the bank, in full?").format(number=record.number)
        credit = button(
            pgettext("verb", "Credit"), reverse("credit", args=[record.number]), "primary", confirm=question
        )
        return format_html("{} {}", credit, button(gettext("Dismiss"), reverse("dismiss", args=[record.number])))


_OF_POOLS = (*LEG_CAUSES, Cause.FEE, Cause.TARIFF, Cause.CHARGE, Cause.MARGIN, Cause.PENALTY, Cause.BALANCING)


class _MovementFilters(Filters):
    account = choice(_("Account"), "account")
    asset = choice(_("Asset"), "asset")
    cause = choice(
        _("Cause"), "cause", {key: CAUSES[key] for key in CAUSES if key not in _OF_POOLS or key == Cause.EXECUTION}
    )
    since = day(_("From"), "at", "date__gte")
    until = day(_("To"), "at", "date__lte")


class Movements(Entries):
    filters = _MovementFilters
    in_files_only = ("journal",)

    class Meta(Table.Meta):
        exclude = ("book", "value_date", "pool")
