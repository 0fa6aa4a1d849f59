"""The double-entry ledger, the records of levels 2 and 3 beside it, and the sums made from both."""

import pgtrigger
from django.contrib.postgres.indexes import BrinIndex
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from clearing.models.accounts import SettlementAccount
from clearing.models.base import CODE_LENGTH, ITS_ACCOUNTS_MEMBERS, NAME_LENGTH, ExactField, Register, append_only
from clearing.models.labels import BOOKS
from clearing.rules.portfolio import Book

MEMBERS_BOOKS = [Book.COLLATERAL.value, Book.OBLIGATIONS.value, Book.DEBT.value]
ON_COLLATERAL = Q(book=Book.COLLATERAL.value)

# Balance on each date too is what keeps the house flat.
REFUSE_UNBALANCED_ENTRIES = """
    IF EXISTS (
        SELECT FROM inserted GROUP BY journal, entry, asset, value_date HAVING sum(amount) <> 0
    ) THEN
        RAISE check_violation USING MESSAGE = 'An entry must sum to zero in each asset, on each date';
    END IF;
    RETURN NULL;
"""


class Cause(models.TextChoices):
    DEPOSIT = "deposit", _("Deposit")
    WITHDRAWAL = "withdrawal", _("Withdrawal")
    ALLOCATION = "allocation", _("Allocation")
    TRADE = "trade", _("Trade")
    FEE = "fee", _("Fee")
    SETTLEMENT = "settlement", _("Settlement")
    RETURN = "return", _("Return")
    TRANSFER = "transfer", _("Transfer")
    REVERSAL = "reversal", _("Reversal")
    TARIFF = "tariff", _("Tariff fee or bonus")
    CHARGE = "charge", _("Charge")
    MARGIN = "margin", _("Variation margin")
    REVALUATION = "revaluation", _("Revaluation")
    OFFSET = "offset", _("Offset or expiry")
    AMENDMENT = "amendment", _("Amendment")
    ROLLOVER = "rollover", _("Rollover")
    DEBT = "debt", _("Debt")
    PENALTY = "penalty", _("Penalty")
    FUND = "fund", _("Default fund or stress collateral")
    CAPITAL = "capital", _("The house's capital")
    BALANCING = "balancing", _("Balancing trade")
    PORTING = "porting", _("Porting")
    CLOSE_OUT = "close_out", _("Close-out netting")
    WATERFALL = "waterfall", _("Loss from a default")
    RECOVERY = "recovery", _("Recovery")
    DELIVERY = "delivery", _("Delivery of securities")
    T0 = "t0", _("Transfer to or from T0")
    PROFILE = "profile", _("Asset profile")
    CORPORATE = "corporate", _("Corporate action")
    INCOME = "income", _("Income during a REPO")
    EXECUTION = "execution", _("Urgent execution report")
    POOL = "pool", _("Pool of general collateral")


# What changes a trade's legs after it is made. The source of each is the trade.
RESTATEMENTS = (Cause.REVALUATION, Cause.OFFSET, Cause.AMENDMENT, Cause.EXECUTION)
LEG_CAUSES = (Cause.TRADE, *RESTATEMENTS)


class Amount(Register):
    """An amount in a slot. Only what is yet to be settled has a date and a pool."""

    seen_by = ITS_ACCOUNTS_MEMBERS

    # No account means the house. There is no constraint, which would cost a look-up for every row.
    account = models.ForeignKey(
        SettlementAccount,
        models.DO_NOTHING,
        verbose_name=_("account"),
        null=True,
        db_constraint=False,
        db_index=False,
        related_name="+",
    )
    book = models.CharField(_("book"), max_length=24, choices=BOOKS)
    asset = models.CharField(_("asset"), max_length=CODE_LENGTH)
    value_date = models.DateField(_("value date"), null=True)
    pool = models.SmallIntegerField(_("pool"), null=True)
    lane = models.CharField(_("lane"), max_length=CODE_LENGTH, blank=True)
    amount = ExactField(_("amount"))

    class Meta:
        abstract = True


class Movement(Amount):
    journal = models.BigIntegerField(_("journal number"))
    entry = models.IntegerField(_("entry"))  # counted within its command
    at = models.DateTimeField(_("time"))
    cause = models.CharField(_("cause"), max_length=16, choices=Cause)
    source = models.BigIntegerField(_("number"), null=True)  # of the trade, session, payment or the like
    reference = models.CharField(_("reference"), max_length=NAME_LENGTH, blank=True)

    class Meta:
        abstract = True


class Posting(Movement):
    """Real money: a level-1 account's, or the house's."""

    class Meta:
        verbose_name, verbose_name_plural = _("posting"), _("postings")
        constraints = [
            models.CheckConstraint(
                name="a_posting_is_in_its_holders_book",
                condition=Q(account__isnull=False, book__in=MEMBERS_BOOKS)
                | Q(account=None) & ~Q(book__in=MEMBERS_BOOKS),
            )
        ]
        indexes = [
            models.Index(name="posting_collateral", fields=["account", "journal"], condition=ON_COLLATERAL),
            models.Index(name="posting_by_date", fields=["account", "value_date"], condition=~ON_COLLATERAL),
            BrinIndex(name="posting_by_time", fields=["at"], autosummarize=True),
        ]
        triggers = [
            *append_only(),
            pgtrigger.Trigger(
                name="balanced",
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                level=pgtrigger.Statement,
                referencing=pgtrigger.Referencing(new="inserted"),
                func=REFUSE_UNBALANCED_ENTRIES,
            ),
        ]


class Record(Movement):
    """A member's record of a level-2 or level-3 account. It is no money, and has no other side."""

    class Meta:
        verbose_name, verbose_name_plural = _("record of level 2 or 3"), _("records of levels 2 and 3")
        indexes = [
            models.Index(name="record_collateral", fields=["account", "journal"], condition=ON_COLLATERAL),
            models.Index(name="record_by_date", fields=["account", "value_date"], condition=~ON_COLLATERAL),
            BrinIndex(name="record_by_time", fields=["at"], autosummarize=True),
        ]
        triggers = append_only()


class Balance(Amount):
    """The sum of an account's postings or records in one slot, if it is not zero. The house has none."""

    class Meta:
        verbose_name, verbose_name_plural = _("balance"), _("balances")
        constraints = [
            models.UniqueConstraint(
                name="one_balance",
                fields=["account", "book", "asset", "value_date", "pool", "lane"],
                nulls_distinct=False,
            )
        ]


class OpenOrderSums(Register):
    """`rules.open_orders.OpenOrders` of one account: its own orders and its descendants'."""

    account = models.OneToOneField(
        SettlementAccount, models.DO_NOTHING, primary_key=True, db_constraint=False, related_name="+"
    )
    sums = models.JSONField()
