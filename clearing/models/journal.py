"""The journal of commands, and the events that screens follow."""

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import BrinIndex, GinIndex
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.base import Register, append_only
from clearing.models.members import LOGIN_LENGTH

KEY_LENGTH = 128


class JournalEntry(Register):
    """Who asked what, when, and the answer. In order of number, the entries rebuild every register."""

    class Outcome(models.TextChoices):
        DONE = "done", _("Done")
        REFUSED = "refused", _("Refused")

    number = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    caller = models.CharField(_("caller"), max_length=LOGIN_LENGTH)
    key = models.CharField(_("key"), max_length=KEY_LENGTH)
    command = models.CharField(_("command"), max_length=48)
    version = models.PositiveSmallIntegerField(_("version"))
    terms = models.JSONField(_("terms"))
    numbers = models.JSONField(_("numbers drawn"))
    outcome = models.CharField(_("outcome"), max_length=8, choices=Outcome)
    answer = models.JSONField(_("answer"))  # the result, or the refusal
    # The members in whose audit trails an act of the house appears. Members' own commands are found by `caller`.
    concerns = ArrayField(models.CharField(max_length=16), verbose_name=_("concerns"), null=True)

    class Meta:
        ordering = ["-number"]
        verbose_name, verbose_name_plural = _("journal entry"), _("journal")
        constraints = [models.UniqueConstraint(name="one_answer_to_a_key", fields=["caller", "key"])]
        # Neither costs an offer anything to speak of: the first leaves it out, and the second sums up whole pages.
        indexes = [
            GinIndex(name="journal_by_concern", fields=["concerns"], condition=models.Q(concerns__isnull=False)),
            BrinIndex(name="journal_by_time", fields=["at"], autosummarize=True),
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.number} {self.command}"


class Stream(Register):
    """The number of a stream's last event. Its row lock keeps the numbers in commit order, with no gaps."""

    MARKET = "market"
    OPERATOR = "operator"
    AUCTIONS = "auctions"  # to those who answer them
    DEPTH = "depth"  # providers' quotations

    name = models.CharField(primary_key=True, max_length=48, db_collation="C")
    last = models.BigIntegerField()

    @staticmethod
    def of_member(code: str) -> str:
        return f"member.{code}"

    @staticmethod
    def of_book(instrument: str) -> str:
        """It is the name of that order book's lock, too."""
        return f"book.{instrument}"


class Event(Register):
    """What one transaction changed, for the readers of one stream."""

    pk = models.CompositePrimaryKey("stream", "number")
    stream = models.CharField(max_length=48, db_collation="C")
    number = models.BigIntegerField()
    at = models.DateTimeField()
    changes = models.JSONField()
