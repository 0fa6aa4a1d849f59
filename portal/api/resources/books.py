"""The journal of commands and the ledger."""

from django.db.models import QuerySet

from clearing.commands.path.terms import CodeOf, Name, Number
from clearing.models import Cause, JournalEntry, Posting
from clearing.queries.scope import visible
from clearing.rules.portfolio import Book
from portal.api.operations import Call
from portal.api.paging import Listing, TimedPage
from portal.api.routes import Routes
from portal.api.shapes import register_shape

ENTRY = register_shape(
    "JournalEntry", JournalEntry, ("number", "at", "caller", "key", "command", "version", "terms", "outcome", "answer")
)
_SLOT = ("account", "book", "asset", "value_date", "pool")
POSTING = register_shape(
    "Posting", Posting, ("id", "at", "journal", "entry", *_SLOT, "amount", "cause", "source", "reference")
)


class JournalFilter(TimedPage):
    caller: Name | None = None
    command: Name | None = None
    outcome: JournalEntry.Outcome | None = None


class PostingFilter(TimedPage):
    journal: Number | None = None
    account: CodeOf | None = None
    book: Book | None = None
    asset: CodeOf | None = None
    cause: Cause | None = None


def list_journal(call: Call) -> QuerySet[JournalEntry]:
    """Who asked what, when, and the answer. Only the house sees any."""
    return visible(JournalEntry, call.caller)


def list_postings(call: Call) -> QuerySet[Posting]:
    """The double-entry ledger of level 1. A posting with no account is the house's, which only the house sees."""
    return visible(Posting, call.caller)


routes = Routes("Books")
routes.add("journal/", "journal", Listing(list_journal, ENTRY, JournalFilter))
routes.add("postings/", "postings", Listing(list_postings, POSTING, PostingFilter))
