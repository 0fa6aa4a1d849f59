"""The registers of offers, refusals and trades (CR 10.18)."""

from datetime import datetime
from typing import Any

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Upper
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount, TradeAccount
from clearing.models.assets import Instrument
from clearing.models.base import CODE_LENGTH, ITS_MEMBERS, ExactField, Register, append_only
from clearing.models.labels import CODES, SIDES
from clearing.models.members import LOGIN_LENGTH, Member
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Side
from clearing.rules.legs import Payer
from clearing.rules.money import ZERO
from clearing.rules.refusals import Refusal
from clearing.rules.repo import RepoTerms

REFERENCE_LENGTH = 64

# Reference data is never deleted, and a constraint would make all trading share its rows' locks.
LINK: dict[str, Any] = {"on_delete": models.DO_NOTHING, "related_name": "+", "db_constraint": False, "db_index": False}


class Mode(models.TextChoices):
    CCP = "ccp", _("Trades with CCP")
    COMPLEX = "complex", _("Complex deal")
    FORWARDED = "forwarded", _("Forwarded")
    AUCTION = "auction", _("RFS auction")
    PROVIDER = "provider", _("Liquidity provider")
    BOOK = "book", _("Order book")
    QUOTE = "quote", _("Provider's quote")
    VENUE = "venue", _("Outside exchange")


# What stands in an order book. Any change to such an order takes that book's lock.
BOOK_MODES = (Mode.BOOK.value, Mode.QUOTE.value)
EXCHANGE_MODES = (*BOOK_MODES, Mode.VENUE.value)


class Terms(Register):
    """What an order states, and its trade repeats."""

    seen_by = ITS_MEMBERS

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    mode = models.CharField(_("mode"), max_length=16, choices=Mode, default=Mode.CCP)
    trade_date = models.DateField(_("trade date"))
    member = models.ForeignKey(Member, verbose_name=_("member"), **LINK)
    trading_member = models.ForeignKey(Member, verbose_name=_("trading member"), null=True, **LINK)
    account = models.ForeignKey(SettlementAccount, verbose_name=_("account"), **LINK)
    trade_account = models.ForeignKey(TradeAccount, verbose_name=_("trade account"), **LINK)
    client = models.CharField(_("client"), max_length=CODE_LENGTH, blank=True)
    login = models.CharField(_("dealer"), max_length=LOGIN_LENGTH)
    reference = models.CharField(_("reference"), max_length=REFERENCE_LENGTH, blank=True)
    instrument = models.ForeignKey(Instrument, verbose_name=_("instrument"), **LINK)
    side = models.CharField(_("side"), max_length=4, choices=SIDES)
    lots = models.BigIntegerField(_("lots"))
    quantity = ExactField(_("quantity"))
    price = ExactField(_("price"))
    # Only the member that this side named: the house never says who else stood opposite.
    counterparty = models.ForeignKey(Member, verbose_name=_("counterparty"), null=True, **LINK)
    near_date = models.DateField(_("value date"))
    far_date = models.DateField(_("far date"), null=True)
    # Of a REPO, whose `price` is its rate. A deposit lends the cash, and the house holds the certificates.
    discount = ExactField(_("discount, %"), null=True)
    is_deposit = models.BooleanField(_("deposit"), default=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.number)

    @property
    def dates(self) -> ValueDates:
        return ValueDates(self.near_date, self.far_date)

    @property
    def payer(self) -> Payer:
        return Payer(self.member_id, self.trading_member_id)

    @property
    def sign(self) -> int:
        return 1 if self.side == Side.BUY else -1


def _by_member(prefix: str) -> list[models.Index]:
    return [
        models.Index(name=f"{prefix}_by_member", fields=["member", "-number"]),
        models.Index(
            name=f"{prefix}_by_trading_member",
            fields=["trading_member", "-number"],
            condition=Q(trading_member__isnull=False),
        ),
        models.Index(Upper("reference"), name=f"{prefix}_by_reference", condition=~Q(reference="")),
    ]


class Order(Terms):
    """An OTC offer is an order to the house. One on an exchange may trade in parts, and stay open between them."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        TRADED = "traded", _("Traded")
        CANCELLED = "cancelled", _("Cancelled")
        EXPIRED = "expired", _("Expired")

    class Reason(models.TextChoices):
        WITHDRAWN = "withdrawn", _("Withdrawn by the member")
        DECLINED = "declined", _("Declined by the counterparty")
        LIMIT = "limit", _("New parameters made the planned limit negative")
        SUSPENDED = "suspended", _("The member was suspended")
        BLOCKED = "blocked", _("The account was blocked")
        INSTRUMENT = "instrument", _("The instrument's terms changed")
        CALENDAR = "calendar", _("The calendar moved its value date")
        LAPSED = "lapsed", _("What could not be traded at once lapsed")
        DELETED = "deleted", _("Deleted by the clearing house")
        FORWARDING = "forwarding", _("The forwarded pair was refused, or lost its other offer")
        HOURS = "hours", _("Trading times changed")
        FIXED = "fixed", _("Its rate became known")
        CLOSING = "closing", _("The account entered mandatory closing")
        PORTED = "ported", _("Its client was ported to another member")
        STOPPED = "stopped", _("Its dealer was stopped")
        NOT_ADMITTED = "not_admitted", _("The member is no longer admitted")
        FULL_COVER = "full_cover", _("The member was put on full cover")
        CROSS = "cross", _("It would have made a cross trade")
        WOULD_TRADE = "would_trade", _("It was only to queue, and would have traded")
        REPLACED = "replaced", _("Replaced by a new order")
        HALTED = "halted", _("Trading in its instrument was halted")
        CORPORATE = "corporate", _("Its security had a corporate action")
        LAST_LOOK = "last_look", _("Its provider did not confirm a trade")

    class Rest(models.TextChoices):
        """What becomes of the lots that cannot trade at once (TR 1.9.8.2)."""

        QUEUE = "queue", _("Queue")
        CANCEL = "cancel", _("Kill balance")
        FILL_OR_KILL = "fill_or_kill", _("Fill or kill")
        BOOK_ONLY = "book_only", _("Enqueue or kill")

    class Attribute(models.TextChoices):
        MARKET = "market", _("Market order")
        ONE_PRICE = "one_price", _("At one price")
        AVERAGE_LIMIT = "average_limit", _("Limit on the average price")
        AT_AVERAGE = "at_average", _("At the weighted average price")
        ADDITIONAL_LIQUIDITY = "additional_liquidity", _("Additional liquidity")
        MARKET_MAKER = "market_maker", _("Market maker's order")

    filled = models.BigIntegerField(_("lots traded"), default=0)
    identity = models.CharField(max_length=2 * CODE_LENGTH)  # of whoever it is for
    expires_at = models.DateTimeField(_("expires"))
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.OPEN)
    reason = models.CharField(_("reason"), max_length=16, choices=Reason, blank=True)
    ended_at = models.DateTimeField(_("ended"), null=True)
    # Its trades so far, since the fee is counted by order.
    traded_value = ExactField(default=ZERO)
    fee_paid = ExactField(default=ZERO)
    exchange_fee_paid = ExactField(default=ZERO)

    # A REPO's, fixed on entry.
    rate = ExactField(_("price of one security"), null=True)
    value = ExactField(_("value"), null=True)
    far_value = ExactField(_("buyback"), null=True)
    is_by_value = models.BooleanField(_("given by value"), default=False)

    # The rest is of orders on an exchange.
    alias = models.CharField(max_length=2 * REFERENCE_LENGTH, null=True)  # noqa: DJ001  # see `alias_of`
    rest = models.CharField(_("what cannot trade"), max_length=16, choices=Rest, null=True)  # noqa: DJ001
    attributes = ArrayField(models.CharField(max_length=24, choices=Attribute), verbose_name=_("attributes"), null=True)
    peak = models.BigIntegerField(_("visible lots"), null=True)
    activates_at = models.DateTimeField(_("activation time"), null=True)
    replaces = models.BigIntegerField(_("replaces"), null=True)
    worth = ExactField(null=True)  # in RUB, of one that a sponsored login sent
    # Its place in the queue, lowest first, while it shows any lots. The rank is an ask's price, or minus a bid's.
    rank = ExactField(null=True)
    priority = models.BigIntegerField(null=True)
    shown = models.BigIntegerField(default=0)
    # Lots that wait for a provider's last look, and those that were given up meanwhile.
    held = models.BigIntegerField(default=0)
    dropped = models.BigIntegerField(default=0)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("offer"), _("offers")
        indexes = [
            *_by_member("order"),
            models.Index(
                name="order_open_by_terms",
                fields=["instrument", "side", "price", "lots", "number"],
                condition=Q(status="open", mode="ccp"),
            ),
            models.Index(
                name="order_in_queue",
                fields=["instrument", "side", "rank", "priority"],
                condition=Q(status="open", shown__gt=0),
            ),
            models.Index(name="order_by_alias", fields=["alias", "-number"], condition=Q(alias__isnull=False)),
            models.Index(
                name="order_to_activate",
                fields=["activates_at"],
                condition=Q(status="open", priority=None, activates_at__isnull=False),
            ),
            models.Index(
                name="order_in_repo_book",
                fields=["instrument", "trade_date", "-number"],
                condition=Q(mode="book", rate__isnull=False),
            ),
            models.Index(name="order_sponsored", fields=["login", "trade_date"], condition=Q(worth__isnull=False)),
            models.Index(name="order_open_by_member", fields=["member"], condition=Q(status="open")),
        ]

    @staticmethod
    def alias_of(scope: str, own_id: str) -> str:
        """Its sender's own id for it holds within a trade account, or within an outside exchange."""
        return f"{scope} {own_id}"

    @property
    def own_id(self) -> str:
        return (self.alias or "").partition(" ")[2]

    @property
    def left(self) -> int:
        """The lots that may still trade, if it is open."""
        return self.lots - self.filled - self.dropped

    @property
    def repo_terms(self) -> RepoTerms | None:
        if self.rate is None or self.value is None or self.discount is None:
            return None
        return RepoTerms(self.lots, self.rate, self.value, self.discount)

    @property
    def is_waiting(self) -> bool:
        """For its activation time."""
        return self.status == self.Status.OPEN and self.activates_at is not None and self.priority is None

    @property
    def attribute_names(self) -> list[str]:
        return [str(self.get_rest_display()), *(str(self.Attribute(each).label) for each in self.attributes or ())]

    def has(self, attribute: Attribute) -> bool:
        return attribute in (self.attributes or ())

    def status_at(self, now: datetime) -> str:
        """Expiry is judged from the deadline, swept or not."""
        return self.Status.EXPIRED if self.status == self.Status.OPEN and self.expires_at <= now else self.status


# The side of a match on an order book that took what was resting.
ON_TAPE = Q(mode="book", number__gt=F("match"))
OF_REPO = Q(discount__isnull=False)


class Trade(Terms):
    """One member's trade with the house. A match makes two (CR 10.16).

    The row has its terms as they stand. Each change to them is in the register of amendments.
    """

    class Status(models.TextChoices):
        CONFIRMED = "confirmed", _("Confirmed")
        UNPRICED = "unpriced", _("Awaits its rate")
        CANCELLED = "cancelled", _("Cancelled")

    order = models.ForeignKey(Order, models.PROTECT, verbose_name=_("offer"), related_name="trades")
    match = models.BigIntegerField(_("match"))  # the same on both sides
    rate = ExactField(_("base rate"), null=True)  # of a REPO, the price of one security in its first leg
    value = ExactField(_("value"))  # of the first quote leg
    accrued = ExactField(_("accrued interest"), null=True)  # the part of a bond's value
    far_value = ExactField(_("far value"), null=True)
    fee = ExactField(_("fee, RUB"))
    exchange_fee = ExactField(_("the exchange's part, RUB"), default=0)
    fee_account = models.ForeignKey(SettlementAccount, verbose_name=_("separate fee account"), null=True, **LINK)
    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.CONFIRMED)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("trade"), _("trades")
        indexes = [
            *_by_member("trade"),
            models.Index(name="trade_unpriced", fields=["trade_date"], condition=Q(status="unpriced")),
            models.Index(name="trade_of_repo", fields=["far_date"], condition=OF_REPO),
            models.Index(name="trade_on_tape", fields=["instrument", "-number"], condition=ON_TAPE),
        ]
        triggers = [
            *append_only(pgtrigger.Delete | pgtrigger.Truncate),
            pgtrigger.ReadOnly(
                name="as_concluded",
                fields=["number", "at", "member", "instrument", "side", "lots", "quantity", "match"],
            ),
        ]


class RefusedOrder(Register):
    """An offer that failed a check, as it was sent: its codes need not exist."""

    seen_by = ("member",)

    journal = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    member = models.ForeignKey(Member, verbose_name=_("member"), null=True, **LINK)
    login = models.CharField(_("dealer"), max_length=LOGIN_LENGTH)
    trade_account = models.CharField(_("trade account"), max_length=CODE_LENGTH)
    client = models.CharField(_("client"), max_length=CODE_LENGTH, blank=True)
    reference = models.CharField(_("reference"), max_length=REFERENCE_LENGTH, blank=True)
    instrument = models.CharField(_("instrument"), max_length=CODE_LENGTH)
    side = models.CharField(_("side"), max_length=4, choices=SIDES)
    lots = ExactField(_("lots"))  # 0 if a REPO gave only its value
    value = ExactField(_("value"), null=True)
    discount = ExactField(_("discount, %"), null=True)
    price = ExactField(_("price"), null=True)  # an offer at the market has none
    mode = models.CharField(_("mode"), max_length=16, choices=Mode, default=Mode.CCP)
    counterparty = models.CharField(_("counterparty"), max_length=CODE_LENGTH, blank=True)
    code = models.CharField(_("refusal"), max_length=24, choices=CODES)
    details = models.JSONField(_("details"))

    class Meta:
        ordering = ["-journal"]
        verbose_name, verbose_name_plural = _("refused offer"), _("refused offers")
        indexes = [models.Index(name="refusal_by_member", fields=["member", "-journal"])]
        triggers = append_only()

    @property
    def refusal(self) -> Refusal:
        return Refusal.from_json(self.details)
