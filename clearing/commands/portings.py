"""Porting: a segregated client applies, the recipient consents, and the house moves it in one step (CR 20)."""

from typing import Annotated

from django.db.models import Q
from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.handing_over import hand_over
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import bad_terms, check_whole_member, find, not_found, not_open, own_account
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, FullName, Name, Number
from clearing.models import Client, Notice, SettlementAccount, Stream
from clearing.models.letters import Topic
from clearing.models.portings import PortedAccount, Porting
from clearing.queries import changes
from clearing.queries.portings import (
    CLAUSE,
    check_ready,
    check_recipient,
    check_target,
    nothing_to_port,
    portable_accounts,
    sources_of,
)
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

Status = Porting.Status

_APPLIED = _("{client} applies to be ported from {member} to {recipient}")
_ENDED = _("The porting of {client} will not go ahead")


class ApplyForPorting(Command):
    """Enters a client's application to take all its segregated accounts to the `recipient`.

    The `reference` names the paper that the client signed. Until it ends, the recipient sees what would come to it.
    """

    power = Power.KEEP_ACCOUNTS

    member: CodeOf = ""  # the base member: the caller's own, unless the house enters it
    client: CodeOf
    recipient: CodeOf
    reference: FullName

    def state_needs(self, needs: Needs) -> None:
        needs.members.update((self.member, self.recipient))

    def apply(self, books: Books) -> Result:
        check_whole_member(books)
        member = self.member or books.caller.member
        if not member:
            raise bad_terms(CLAUSE, _("A client is known by its member's code for it."), _("Name the base member."))
        client = Client.objects.filter(member=member, code=self.client).first()
        if client is None or not books.caller.acts_for(member):
            raise not_found(self.client)
        if not portable_accounts().filter(client=client).exists():
            raise nothing_to_port(client)
        if self.recipient == member:
            message, remedy = _("{client} is with {member} already."), _("The client must choose another recipient.")
            raise Refusal(Code.SAME_MEMBER, CLAUSE, message, remedy, client=client.code, member=member)
        check_recipient(books.present, self.recipient)
        if other := Porting.objects.filter(client=client, status__in=Porting.OPEN).first():
            message, remedy = _("Porting {number} of this client is still open."), _("It must be withdrawn first.")
            raise Refusal(Code.ALREADY_EXISTS, CLAUSE, message, remedy, number=other.number)
        porting = Porting(
            number=books.numbers.draw(Series.PORTING),
            at=books.now,
            member_id=member,
            client=client,
            recipient_id=self.recipient,
            reference=self.reference,
            is_by_house=books.caller.is_house,
        )
        _save(books, porting)
        asked = _("See what would come to you, then consent and name your accounts for it, or decline.")
        _write(books, porting, _APPLIED, asked, self.recipient, waits=True)
        _write(books, porting, _APPLIED, _("Nothing moves until the recipient has consented."), member, None)
        return {"porting": porting.number}


class _OnPorting(Command):
    power = Power.KEEP_ACCOUNTS

    porting: Number

    def state_needs(self, needs: Needs) -> None:
        needs.members.update(*Porting.objects.filter(number=self.porting).values_list("member", "recipient"))

    def _open(self, books: Books) -> Porting:
        porting = find(books, Porting, self.porting)
        if not porting.is_open:
            raise not_open(CLAUSE, _("Porting {number} has ended."), number=porting.number)
        return porting

    def _to_answer(self, books: Books) -> Porting:
        porting = self._open(books)
        if not books.caller.acts_for(porting.recipient_id):
            message, remedy = _("Only the recipient answers an application."), _("Ask {member} to do it.")
            raise Refusal(Code.NOT_ADMITTED, "CR 20.1", message, remedy, member=porting.recipient_id)
        return porting


class ConsentToPorting(_OnPorting):
    """Names one `account` of the recipient's for all the client's, or one for each in `targets` (CR 20.1).

    It may be given again, to name others. The limit is judged when the house makes the step.
    """

    account: CodeOf = ""
    targets: Annotated[dict[CodeOf, CodeOf], Field(max_length=100)] = {}

    def apply(self, books: Books) -> None:
        porting = self._to_answer(books)
        check_recipient(books.present, porting.recipient_id)
        if not (sources := [row.code for row in sources_of(porting)]):
            raise nothing_to_port(porting.client)
        for code in sorted(self.targets.keys() - sources):
            message, remedy = _("{code} is not being ported."), _("Choose from {accounts}.")
            raise bad_terms("CR 20.1", message, remedy, code=code, accounts=", ".join(sources))
        targets = {source: self._target(books, porting, source) for source in sources}
        porting.accounts.all().delete()
        PortedAccount.objects.bulk_create(
            PortedAccount(porting=porting, source_id=source, target_id=target) for source, target in targets.items()
        )
        is_first = porting.status == Status.APPLIED
        porting.status, porting.consented_at = Status.CONSENTED, books.now
        _save(books, porting)
        if is_first:
            close_matter(_matter(porting))
            subject = _("{recipient} consents to take {client}")
            _write(books, porting, subject, _("Check the client's application, and port it."), None, waits=True)
            _write(books, porting, subject, _("The clearing house may now port it."), porting.member_id)

    def _target(self, books: Books, porting: Porting, source: str) -> str:
        if not (code := self.targets.get(source) or self.account):
            message, remedy = _("The consent does not say where {account} goes."), _("Name an account for it.")
            raise bad_terms("CR 20.1", message, remedy, account=source)
        if own_account(books, code).member != porting.recipient_id:
            message, remedy = _("{account} is not an account of {member}."), _("Choose another account.")
            raise bad_terms("CR 20.1", message, remedy, account=code, member=porting.recipient_id)
        check_target(porting.client, SettlementAccount.objects.get(code=code))
        return code


class DeclinePorting(_OnPorting):
    """By the recipient or the house, until the step is made. Both members read the reason."""

    reason: FullName

    def apply(self, books: Books) -> None:
        _end(books, self._to_answer(books), Status.DECLINED, _("It was declined. The reason: {reason}"), self.reason)


class WithdrawPorting(_OnPorting):
    """At the client's wish. A member cannot keep a client that went to the house itself."""

    reason: Name = ""

    def apply(self, books: Books) -> None:
        porting = self._open(books)
        if not (books.caller.is_house or (books.caller.acts_for(porting.member_id) and not porting.is_by_house)):
            message = _("Only the clearing house, or the member that entered it, withdraws an application.")
            raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, _("Ask the clearing house."))
        _end(books, porting, Status.WITHDRAWN, _("The application was withdrawn. {reason}"), self.reason)


class ExecutePorting(_OnPorting):
    """Moves collateral, obligations, debts, contracts and the records of levels 2 and 3, or nothing."""

    power = Power.OPERATE
    is_market_wide = True

    def apply(self, books: Books) -> Result:
        porting = self._open(books)
        if porting.status != Status.CONSENTED:
            message, remedy = _("{member} has not consented."), _("Wait for its consent.")
            raise Refusal(Code.NOT_OPEN, "CR 20.1", message, remedy, member=porting.recipient_id)
        check_ready(books.present, porting)
        porting.contracts = hand_over(books, porting)
        porting.status, porting.ended_at = Status.DONE, books.now
        _save(books, porting)
        close_matter(_matter(porting))
        subject = _("{client} has been ported from {member} to {recipient}")
        gone = _("Its accounts are closed, and their open offers and pending returns are cancelled.")
        _write(books, porting, subject, gone, porting.member_id)
        come = _("Its collateral, obligations and contracts are on your accounts, and count in their limits.")
        _write(books, porting, subject, come, porting.recipient_id)
        return {"contracts": porting.contracts}


def lapse_portings(books: Books, member: str) -> None:
    """Of a member that is closed out: those from it, and those to it."""
    its_own = Q(member=member) | Q(recipient=member)
    for porting in Porting.objects.filter(its_own, status__in=Porting.OPEN).order_by("number"):
        _end(books, porting, Status.LAPSED, _("It lapsed, because one of the two members was closed out."))


def _end(books: Books, porting: Porting, status: Porting.Status, body: str, reason: str = "") -> None:
    porting.status, porting.ended_at, porting.reason = status, books.now, reason
    porting.accounts.all().delete()
    _save(books, porting)
    close_matter(_matter(porting))
    _write(books, porting, _ENDED, body, porting.member_id, porting.recipient_id, None)


def _save(books: Books, porting: Porting) -> None:
    porting.save()
    change = changes.mention("porting", porting.number)
    books.outbox.tell_members(change, porting.member_id, porting.recipient_id)
    books.outbox.tell(Stream.OPERATOR, change)


def _write(books: Books, porting: Porting, subject: str, body: str, *readers: str | None, waits: bool = False) -> None:
    """A notice that `waits` for its reader is closed by the next step."""
    for reader in readers:
        write(
            books,
            reader,
            Topic.APPROVAL if waits else Topic.NOTICE,
            _matter(porting) if waits else f"ported {porting.number}",
            subject,
            body,
            page=f"/portings/{porting.number}/",
            kind=Notice.Kind.PORTING,
            client=porting.client.name,
            member=porting.member_id,
            recipient=porting.recipient_id,
            reason=porting.reason,
        )


def _matter(porting: Porting) -> str:
    return f"porting {porting.number}"
