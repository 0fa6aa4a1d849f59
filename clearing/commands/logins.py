"""Logins and their roles. Passwords and tokens are set beside these commands, never through them."""

from typing import Annotated

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from pydantic import Field, StringConstraints

from clearing.commands import Books, Command
from clearing.commands.lookups import bad_terms, check_new, check_prefix, find
from clearing.commands.path.terms import CodeOf, Name
from clearing.models import Login, Member
from clearing.models.members import LOGIN_LENGTH
from clearing.reactions import Reaction
from clearing.rules.access import first_access
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import HOUSE_ROLES, MEMBER_ROLES, PROVIDER_ROLES, Power, Role
from clearing.rules.wording import gettext_noop as _

Username = Annotated[str, StringConstraints(max_length=LOGIN_LENGTH, pattern=r"^[a-z0-9][a-z0-9_.@-]*$")]
Roles = Annotated[tuple[Role, ...], Field(min_length=1)]

login_changed: Reaction[[Books, Login]] = Reaction()


def login_prefix(member: str) -> str:
    return f"{member.lower()}."


class AddLogin(Command):
    """With no member it is the house's. It cannot sign in until it is given a password."""

    power = Power.KEEP_LOGINS
    is_market_wide = True

    username: Username
    roles: Roles
    member: CodeOf = ""
    name: Name = ""

    def apply(self, books: Books) -> None:
        if not (self.member or books.caller.is_house):
            message, remedy = _("A login with no member is the clearing house's."), _("Name your member.")
            raise Refusal(Code.NOT_ADMITTED, "OTC 7.1", message, remedy)
        member = find(books, Member, self.member) if self.member else None
        check_prefix(books, self.username, login_prefix(self.member))
        check_new(Login, self.username)
        login = Login(username=self.username, member=member, name=self.name, password=UNUSABLE_PASSWORD_PREFIX)
        login.roles = _roles_for(member, self.roles)
        if member and member.is_clearing and not member.is_provider:
            login.access = first_access(by_house=books.caller.is_house, is_supplier=member.is_supplier)
        login.save(force_insert=True)


class ChangeLogin(Command):
    """What is left out stays."""

    power = Power.KEEP_LOGINS
    is_market_wide = True

    username: Username
    roles: Roles | None = None
    name: Name | None = None
    is_active: bool | None = None

    def apply(self, books: Books) -> None:
        login = find(books, Login, self.username)
        login.roles = _roles_for(login.member, self.roles) if self.roles else login.roles
        login.name = login.name if self.name is None else self.name
        login.is_active = login.is_active if self.is_active is None else self.is_active
        if login.username == books.caller.login and not login.caller.may(Power.KEEP_LOGINS):
            raise Refusal(Code.IN_USE, "OTC 7.1", _("You would lock yourself out."), _("Ask a colleague to do it."))
        login.save(update_fields=["roles", "name", "is_active"])
        login_changed(books, login)


def roles_open_to(member: Member | None) -> frozenset[Role]:
    return HOUSE_ROLES if member is None else PROVIDER_ROLES if member.is_provider else MEMBER_ROLES


def _roles_for(member: Member | None, roles: tuple[Role, ...]) -> list[str]:
    allowed = roles_open_to(member)
    if not allowed.issuperset(roles):
        message = _("The house, members and liquidity providers each have their own roles.")
        raise bad_terms("OTC 7.1", message, _("Choose from {roles}."), roles=", ".join(sorted(allowed)))
    return [role.value for role in Role if role in roles]
