"""Word of who may use the system, and of whether it is working (OTC 4.1)."""

from clearing.commands import Books
from clearing.commands.letters import close_matter, post, write
from clearing.models import Notice
from clearing.models.notices import Topic
from clearing.rules.access import Access
from clearing.rules.phrases import Phrase, keep
from clearing.rules.wording import gettext_noop as _

ACCESS_PAGE = "/access/"
_WAYS = {
    Access.OFFERS: _("Offers to members"),
    Access.CONSUMER: _("Opening auctions"),
    Access.SUPPLIER: _("Quoting in auctions"),
    Access.PROVIDERS: _("Dealing with providers"),
    Access.BOOK: _("Order book"),
}


def applied(books: Books, member: str, login: str, access: str, application: int) -> None:
    words = _("{member} applies for access"), _("{member} asks that {login} be given access: {way}.")
    matter, way = f"application {application}", Phrase(_WAYS[Access(access)])
    write(books, None, Topic.APPROVAL, matter, *words, page=ACCESS_PAGE, member=member, login=login, way=way)


def answered(books: Books, member: str, login: str, access: str, application: int, *, is_granted: bool) -> None:
    close_matter(f"application {application}")
    if is_granted:
        subject, text = _("{login} is granted access"), _("The clearing house has given {login} access: {way}.")
    else:
        subject, text = _("{login} is denied access"), _("The clearing house has denied {login} access: {way}.")
    _of_access(books, member, subject, text, access, login)


def revoked(books: Books, member: str, login: str, access: str) -> None:
    subject = _("{login} has lost access")
    text = _("{login} has lost this access, in some instruments or in all: {way}. An application renews it.")
    _of_access(books, member, subject, text, access, login)


def suspended(books: Books, member: str, access: str, *, is_suspended: bool) -> None:
    if is_suspended:
        subject = _("Access is suspended: {way}")
        text = _("The clearing house has suspended this access for all your logins: {way}.")
    else:
        subject, text = _("Access is restored: {way}"), _("Your logins have this access again, as it was: {way}.")
    _of_access(books, member, subject, text, access)


def market_suspended(books: Books, reason: str) -> None:
    text = _("No offer, auction or quotation is taken until it is resumed. The reason: {reason}")
    _to_everyone(books, "suspension", _("The market is suspended"), text, reason)


def market_resumed(books: Books) -> None:
    close_matter("suspension")
    _to_everyone(books, "", _("The market is resumed"), _("Offers, auctions and quotations are taken again."))


def _of_access(books: Books, member: str, subject: str, text: str, access: str, login: str = "") -> None:
    """One that names no login is the whole member's news, and so its limited logins' too."""
    kind, way = Notice.Kind.ACCESS if login else Notice.Kind.ADMISSION, Phrase(_WAYS[Access(access)])
    write(books, member, Topic.NOTICE, "", subject, text, page=ACCESS_PAGE, kind=kind, login=login, way=way)


def _to_everyone(books: Books, matter: str, subject: str, text: str, reason: str = "") -> None:
    terms = {"kind": Notice.Kind.MARKET, "topic": Topic.ANNOUNCEMENT, "matter": matter, "page": "/market/"}
    words = {"heading": subject, "wording": text, "values": keep({"reason": reason})}
    post(books, [Notice(member_id=member, **terms, **words) for member in (None, *sorted(books.members))])
