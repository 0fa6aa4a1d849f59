"""Word of each step of a default. A member is told its own part, and no one else's."""

from collections.abc import Mapping
from decimal import Decimal

from clearing.commands import Books
from clearing.commands.letters import close_matter, write
from clearing.models import Default, Notice, Stream
from clearing.models.notices import Topic
from clearing.queries import changes
from clearing.queries.defaults import owed_to_others
from clearing.rules.money import ZERO
from clearing.rules.phrases import Amount
from clearing.rules.wording import gettext_noop as _


def proposed(books: Books, default: Default) -> None:
    subject = _("The default of {member} is proposed")
    _write(books, default, None, subject, _("A second operator must declare it, or withdraw it. {reason}"))


def withdrawn(books: Books, default: Default) -> None:
    close_matter(_matter(default))
    books.outbox.tell(Stream.OPERATOR, changes.mention("default", default.number))


def declared(books: Books, default: Default) -> None:
    close_matter(_matter(default))
    subject = _("{member} is declared in default")
    _write(books, default, None, subject, _("Port its segregated clients, and then close it out."))
    text = _(
        "{member} can neither offer nor withdraw, and the clearing house will close its positions. "
        "Until then its segregated clients may be ported. The reason: {reason}"
    )
    _write(books, default, default.member_id, subject, text)


def closed_out(books: Books, default: Default) -> None:
    text = _("Each account is now one sum in roubles. Their collateral left {amount} RUB unpaid.")
    _write(books, default, default.member_id, _("{member} has been closed out"), text, default.deficit)


def met(books: Books, default: Default, bearers: Mapping[str, Decimal]) -> None:
    close_matter(_matter(default))
    subject = _("The default of {member} has cost you {amount} RUB")
    text = _("The defaulter's own money did not meet its loss. Whatever is recovered from it comes back to you.")
    for member, amount in sorted(bearers.items()):
        if member != default.member_id:
            _write(books, default, member, subject, text, amount)
    subject, text = _("The waterfall has been applied to {member}"), _("It still owes {amount} RUB that others bore.")
    _write(books, default, default.member_id, subject, text, owed_to_others(default.member_id))
    if capital := sum((each.amount for each in default.shares.filter(member=None)), ZERO):
        subject = _("The default of {member} took {amount} RUB of the house's capital")
        _write(books, default, None, subject, _("Add capital, or the next default reaches members sooner."), capital)


def recovered(books: Books, default: Default, repaid: Mapping[str, Decimal]) -> None:
    books.outbox.tell(Stream.OPERATOR, changes.mention("default", default.number))
    subject = _("{amount} RUB comes back from the default of {member}")
    for member, amount in sorted(repaid.items()):
        _write(books, default, member, subject, _("It is back where it was taken from."), amount)


def _write(books: Books, default: Default, reader: str | None, subject: str, text: str, amount: Decimal = ZERO) -> None:
    """Only the house and the defaulter are given the reason."""
    write(
        books,
        reader,
        Topic.MARGIN_CALL if reader else Topic.APPROVAL,
        "" if reader else _matter(default),
        subject,
        text,
        page=default.page,
        kind=Notice.Kind.DEFAULT,
        member=default.member_id,
        amount=Amount(amount, 2),
        reason=default.reason if reader in (None, default.member_id) else "",
    )


def _matter(default: Default) -> str:
    return f"default {default.number}"
