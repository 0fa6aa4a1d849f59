"""Word of a change in a member's standing (CR 4, 5, 7.4-7.6)."""

from clearing.commands import Books
from clearing.commands.letters import close_matter, write
from clearing.models import Member, Notice, SettlementAccount
from clearing.models.notices import Topic
from clearing.rules.admission import AMOUNTS, Requirement
from clearing.rules.phrases import Listed, Phrase, Value
from clearing.rules.wording import gettext_noop as _


def admitted(books: Books, member: Member) -> None:
    _tell(books, member, _("{member} is admitted"), _("The clearing house has admitted {member} to clearing."))
    text = _("{member}, which clears for you, is admitted again. Your accounts under it take offers.")
    _tell_those_served(books, member, _("{member} is admitted"), text)


def stopped(books: Books, member: Member) -> None:
    reason = member.status_reason
    if member.status == Member.Status.SUSPENDED:
        if reason:
            text = _("{member} can neither offer nor withdraw. What it owes still settles. The reason: {reason}")
        else:
            text = _("{member} can neither offer nor withdraw. What it owes still settles.")
        _tell(books, member, _("{member} is suspended"), text, reason=reason)
    elif member.is_terminated:
        text = _("{member} trades no more. It can read its records, and take back what is left. The reason: {reason}")
        _tell(books, member, _("The admission of {member} is terminated"), text, reason=reason)
    text = _("{member}, which clears for you, is no longer admitted. Your accounts under it take no offers.")
    _tell_those_served(books, member, _("{member} cannot clear for you now"), text)


def restricted(books: Books, member: Member) -> None:
    if member.former_category:
        text = _("{reason} {member} is in category C until the restriction is lifted. Its open offers are cancelled.")
    else:
        text = _(
            "{reason} Short sales and unsecured purchases are prohibited on all accounts of {member} until the "
            "restriction is lifted. Its open offers are cancelled."
        )
    _tell(books, member, _("{member} is put on full cover"), text, reason=Phrase(member.restriction))


def lifted(books: Books, member: Member) -> None:
    text = _("{member} trades on the usual terms of category {category}.")
    _tell(books, member, _("The restriction on {member} is lifted"), text, category=member.category)


def recategorised(books: Books, member: Member) -> None:
    if member.is_clearing:
        text = _("{member} trades on the usual terms of category {category}.")
        _tell(books, member, _("{member} is given category {category}"), text, category=member.category)


def downgraded(books: Books, member: Member, reason: str) -> None:
    text = _("{member} must cover every offer in full. Its open offers are cancelled. The reason: {reason}")
    _tell(books, member, _("{member} is given category {category}"), text, category=member.category, reason=reason)


def requirements_judged(books: Books, member: Member, unmet: list[Requirement]) -> None:
    """The house is warned, and decides what follows (CR 5.2)."""
    matter = f"requirements {member.code}"
    close_matter(matter)
    if unmet:
        subject = _("{member} falls short of category {category}")
        text = _("By its particulars, {member} does not meet what category {category} asks: {requirements}")
        asked = Listed([Phrase(each.asks, **AMOUNTS) for each in unmet], " ")
        values: dict[str, Value] = {"member": member.code, "category": member.usual_category, "requirements": asked}
        page, kind = _page(member), Notice.Kind.ADMISSION
        write(books, None, Topic.NOTICE, matter, subject, text, page=page, kind=kind, **values)  # type: ignore[arg-type]


def _page(member: Member) -> str:
    return "" if member.is_provider else f"/members/{member.code}/"


def _tell(books: Books, member: Member, subject: str, text: str, *, category: str = "", reason: Value = "") -> None:
    kind, code = Notice.Kind.ADMISSION, member.code
    write(
        books,
        code,
        Topic.NOTICE,
        "",
        subject,
        text,
        page=_page(member),
        kind=kind,
        member=code,
        category=category,
        reason=reason,
    )


def _tell_those_served(books: Books, member: Member, subject: str, text: str) -> None:
    """Its trading members learn that it has happened, but not why."""
    accounts = SettlementAccount.objects.filter(member=member, is_closed=False, trading_member__isnull=False)
    for firm in sorted(set(accounts.values_list("trading_member", flat=True))):
        write(books, firm, Topic.NOTICE, "", subject, text, page="", kind=Notice.Kind.ADMISSION, member=member.code)
