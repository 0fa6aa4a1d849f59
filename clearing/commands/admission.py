"""A member's particulars, and what the house may do about its admission (CR 4, 5, 7.6)."""

from typing import Annotated, Literal

from pydantic import Field

from clearing.commands import Books, Command, standing_notices
from clearing.commands.fund_calls import require
from clearing.commands.lookups import bad_terms, check_amount, find, not_open
from clearing.commands.path.terms import CodeOf, Figure, FullName, Name
from clearing.commands.restrictions import demand_cover, lift_restriction, record_change, stop_trading
from clearing.models import Member, StandingChange
from clearing.models.fund_calls import FundTerms
from clearing.queries.admission import check_may_leave, check_may_lift, firm_of
from clearing.rules.accounts import FULLY_COVERED
from clearing.rules.admission import Agency, Business, grade_of, unmet
from clearing.rules.money import RUB, ZERO
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

Kind = StandingChange.Kind


class _OnMember(Command):
    power = Power.OPERATE
    is_market_wide = True

    member: CodeOf


class RecordParticulars(_OnMember):
    """Replaces them all. If they fall short of its category the house is warned, and decides what follows (CR 5.2).

    From now on the member trades only those metals in which it has a bank account (CR 4.7).
    """

    business: Business
    own_funds: Figure | None = None
    agency: Agency | Literal[""] = ""
    rating: CodeOf = ""
    is_parents_rating: bool = False
    metal_accounts: Annotated[tuple[CodeOf, ...], Field(max_length=20)] = ()

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.member)
        if self.own_funds:
            check_amount(books, RUB, self.own_funds)
        if bool(self.agency) != bool(self.rating):
            raise bad_terms("CR 4.5.1", _("A rating goes with its agency."), _("Give both, or neither."))
        for metal in self.metal_accounts:
            if metal not in books.published.metals:
                raise bad_terms("CR 4.7", _("{asset} is no metal."), _("Use a listed asset's code."), asset=metal)
        member.business, member.own_funds, member.agency = self.business, self.own_funds, self.agency
        member.rating = grade_of(self.agency, self.rating) if self.agency else ""
        member.is_parents_rating, member.metal_accounts = self.is_parents_rating, sorted(set(self.metal_accounts))
        record_change(books, member, Kind.PARTICULARS)
        if member.status != Member.Status.APPLICANT:  # which is judged when it is admitted
            standing_notices.requirements_judged(books, member, unmet(member.usual_category, firm_of(member)))


class DowngradeMember(_OnMember):
    """From category B or B2 to C, for good (CR 5.2). Its positions stand, and each new offer needs full cover."""

    reason: FullName

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.member)
        if member.usual_category not in (Member.Category.B, Member.Category.B2):
            message = _("Only a member of category B or B2 is downgraded.")
            raise bad_terms("CR 5.2", message, _("Suspend it, or set prohibitions on its accounts."))
        member.category, member.former_category, member.restriction = FULLY_COVERED, "", ""
        demand_cover(books, member.code)
        record_change(books, member, Kind.DOWNGRADED, self.reason)
        standing_notices.requirements_judged(books, member, [])
        standing_notices.downgraded(books, member, self.reason)


class LiftMemberRestriction(_OnMember):
    """Takes it off full cover, once it has met its calls to the funds (CR 7.6)."""

    reason: Name = ""

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.member)
        if not member.is_restricted:
            raise not_open("CR 7.6", _("{member} is not restricted."), member=member.code)
        check_may_lift(member, books.now)
        lift_restriction(books, member.code, self.reason)


class TerminateMember(_OnMember):
    """Ends the admission of a member that has nothing left to settle.

    Its logins still read its records and take back its collateral. The funds no longer require anything of it.
    """

    reason: FullName

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.member)
        if member.is_terminated:
            raise not_open("CR 5", _("The admission of {member} is terminated already."), member=member.code)
        check_may_leave(member)
        stop_trading(books, member.code, Member.Status.TERMINATED, self.reason)
        for fund in member.funds.all():
            require(books, fund, ZERO, FundTerms.in_force())
