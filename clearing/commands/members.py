"""Members, their admission (CR 4, 5), and their clients."""

from dataclasses import replace
from typing import Annotated

from pydantic import AfterValidator, StringConstraints

from clearing.commands import Books, Command, Needs, standing_notices
from clearing.commands.lookups import bad_terms, check_new, find, not_found, not_open
from clearing.commands.path.terms import CodeOf, FullName, Name, NewCode, TaxNumber
from clearing.commands.restrictions import demand_cover, record_change, stop_trading
from clearing.models import Client, Member, SettlementAccount, StandingChange
from clearing.models.base import CODE_LENGTH
from clearing.queries.admission import check_may_return, firm_of
from clearing.reactions import Reaction
from clearing.rules.accounts import CLEARS_FOR_OTHERS, FULLY_COVERED
from clearing.rules.admission import check_requirements
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

# No dot or dash: those end the member's prefix in its logins and account codes.
MemberCode = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_]{1,16}$")]
# In capitals, lest "Neva" and "NEVA" be taken for two groups.
Group = Annotated[CodeOf, AfterValidator(lambda name: " ".join(name.upper().split())[:CODE_LENGTH])]
Kind = StandingChange.Kind

supplier_dismissed: Reaction[[Books, str]] = Reaction()


class AddMember(Command):
    """With no category it is a trading member."""

    power = Power.OPERATE
    is_market_wide = True

    code: MemberCode
    category: Member.Category = Member.Category.NONE
    name: Name = ""
    tax_number: TaxNumber = ""
    group: Group = ""  # of affiliates
    may_cross: bool = False
    admitted: bool = True
    supplier: bool = False  # the logins that the house then makes for it may quote in auctions

    def apply(self, books: Books) -> None:
        check_new(Member, self.code)
        if self.category == Member.Category.PROVIDER:
            raise _not_a_category()
        status = Member.Status.ADMITTED if self.admitted else Member.Status.APPLICANT
        terms = self.model_dump(exclude={"admitted", "name", "supplier"})
        member = Member(name=self.name or self.code, status=status, is_supplier=self.supplier, **terms)
        record_change(books, member, Kind.ADMITTED if self.admitted else Kind.APPLIED)


class ChangeMember(Command):
    """What is left out stays."""

    power = Power.OPERATE
    is_market_wide = True

    code: CodeOf
    category: Member.Category | None = None
    name: FullName | None = None
    tax_number: TaxNumber | None = None
    group: Group | None = None
    may_cross: bool | None = None
    supplier: bool | None = None  # switching it off takes that access from all its logins (OTC 8.6)

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.code)
        if self.category is not None and self.category != member.category:
            _recategorise(books, member, self.category)
        terms = self.model_dump(exclude_none=True)
        is_supplier = terms.pop("supplier", member.is_supplier)
        Member.objects.filter(code=self.code).update(is_supplier=is_supplier, **terms)
        if member.is_supplier and not is_supplier:
            supplier_dismissed(books, self.code)


class AdmitMember(Command):
    """Admits an applicant, or takes back one that was stopped, if it meets what its category asks (CR 4.3)."""

    power = Power.OPERATE
    is_market_wide = True

    code: CodeOf

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.code)
        if member.is_admitted:
            return
        check_may_return(member)
        check_requirements(member.code, member.usual_category, firm_of(member))
        member.status, member.status_reason = Member.Status.ADMITTED, ""
        record_change(books, member, Kind.ADMITTED)
        standing_notices.admitted(books, member)


class SuspendMember(Command):
    """It loses its open offers, and can neither offer nor withdraw. What it owes still settles."""

    power = Power.OPERATE
    is_market_wide = True

    code: CodeOf
    reason: Name = ""

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.code)
        if member.status not in (Member.Status.ADMITTED, Member.Status.SUSPENDED):
            raise not_open("CR 5.1", _("{member} has no admission to suspend."), member=self.code)
        if member.is_public_body:
            message = _("A member of category {category} is not suspended.")
            remedy = _("Block its accounts, or suspend its access.")
            raise bad_terms("CR 5.1", message, remedy, category=member.category)
        stop_trading(books, self.code, Member.Status.SUSPENDED, self.reason)


class AddClient(Command):
    """Its tax number says who it is, across members, and is not changed afterwards."""

    power = Power.KEEP_CLIENTS

    member: CodeOf
    code: NewCode
    name: Name = ""
    tax_number: TaxNumber = ""
    is_individual: bool = False  # no auction is for an individual (OTC 3.2)

    def state_needs(self, needs: Needs) -> None:
        needs.members.add(self.member)
        # Its clearing members' offers read a trading member's clients under their own locks.
        accounts = SettlementAccount.objects.filter(trading_member=self.member)
        needs.members.update(accounts.values_list("member", flat=True))

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.member)
        key = Client.key_of(self.member, self.code)
        check_new(Client, key)
        terms = self.model_dump(exclude={"member", "name"})
        Client.objects.create(key=key, member=member, name=self.name or self.code, **terms)


class RenameClient(Command):
    power = Power.KEEP_CLIENTS

    member: CodeOf
    code: CodeOf
    name: FullName

    def state_needs(self, needs: Needs) -> None:
        needs.members.add(self.member)

    def apply(self, books: Books) -> None:
        clients = find(books, Member, self.member).clients
        if not clients.filter(code=self.code).update(name=self.name):
            raise not_found(self.code)


def _recategorise(books: Books, member: Member, category: str) -> None:
    code = member.code
    if member.is_provider or category == Member.Category.PROVIDER:
        raise _not_a_category()
    if member.is_restricted or member.is_defaulted:
        message = _("{member} keeps its category while it is restricted or in default.")
        raise Refusal(Code.IN_USE, "CR 7.6", message, _("Change it once that has ended."), member=code)
    accounts = SettlementAccount.objects.filter(member=member)
    if not category and accounts.exists():
        message = _("{member} has accounts, which only a clearing member can have.")
        raise Refusal(Code.IN_USE, "CR 4.1", message, _("Keep a category."), member=code)
    if category and SettlementAccount.objects.filter(trading_member=member, is_closed=False).exists():
        message = _("{member} runs accounts as a trading member.")
        raise Refusal(Code.IN_USE, "CR 4.1", message, _("Close those accounts first."), member=code)
    if category != CLEARS_FOR_OTHERS and accounts.filter(is_closed=False, trading_member__isnull=False).exists():
        message = _("{member} clears for trading members, which only category O may do.")
        raise Refusal(Code.IN_USE, "CR 4.1", message, _("Close their accounts first."), member=code)
    if member.status != Member.Status.APPLICANT:  # which is judged when it is admitted
        # A trading member can have no account until it has a category.
        check_requirements(code, category, replace(firm_of(member), has_account=True))
        standing_notices.requirements_judged(books, member, [])
    member.category = category
    if category == FULLY_COVERED:
        demand_cover(books, code)
    record_change(books, member, Kind.CATEGORY)
    standing_notices.recategorised(books, member)


def _not_a_category() -> Refusal:
    message = _("A liquidity provider is no member, and neither becomes the other.")
    return bad_terms("CR 8.1", message, _("Add it as a provider, or choose another category."))
