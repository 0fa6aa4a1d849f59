"""Logins and their rights. Passwords and tokens are set beside these commands, never through them."""

from ipaddress import ip_network
from typing import Annotated, Any, Self

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.utils.translation import gettext
from pydantic import AfterValidator, Field, StringConstraints, model_validator

from clearing.commands import Books, Command, Result
from clearing.commands.contacts import Address
from clearing.commands.letters import write
from clearing.commands.lookups import bad_terms, check_new, check_prefix, find, not_found
from clearing.commands.path.terms import CodeOf, Name, Terms
from clearing.commands.rights import CLAUSE, ChangeOfRights, lapse_stale
from clearing.commands.rights import Username as Username
from clearing.models import Login, Member, SettlementAccount, Stream
from clearing.models.labels import POWER_NAMES
from clearing.models.letters import Topic
from clearing.queries import changes
from clearing.queries.rights import ENOUGH_ADMINISTRATORS, Rights, administrators_of
from clearing.queries.scope import visible
from clearing.reactions import Reaction
from clearing.rules.access import first_access
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import HOUSE_ROLES, MEMBER_ROLES, POWERS, PROVIDER_ROLES, SYSTEM, VENUE_ROLES, Power, Role
from clearing.rules.wording import gettext_noop as _

MOST_ACCOUNTS = 1000
MOST_ADDRESSES = 50


def _network(text: str) -> str:
    try:
        network = ip_network(text)
    except ValueError:
        network = None
    if network is None or "%" in text:  # a zone names an interface of one machine
        problem = gettext("{text} is not an address such as 203.0.113.7, or a network such as 203.0.113.0/24")
        raise ValueError(problem.format(text=text))
    return str(network)


def _withholdable(power: Power) -> Power:
    if power not in POWER_NAMES:
        raise ValueError(gettext("{power} cannot be withheld").format(power=power))
    return power


Roles = Annotated[tuple[Role, ...], Field(min_length=1)]
Withheld = Annotated[
    tuple[Annotated[Power, AfterValidator(_withholdable)], ...], Field(description="Powers of its roles that it lacks.")
]
Accounts = Annotated[
    tuple[CodeOf, ...], Field(max_length=MOST_ACCOUNTS, description="It sees these and those below; with none, all.")
]
Network = Annotated[str, StringConstraints(max_length=49), AfterValidator(_network)]
Networks = Annotated[
    tuple[Network, ...], Field(max_length=MOST_ADDRESSES, description="IP addresses and networks; with none, any.")
]
Email = Annotated[str, StringConstraints(max_length=0)] | Address

login_changed: Reaction[[Books, Login]] = Reaction()
login_changed.register(lapse_stale)

_RIGHTS = ("name", "email", "roles", "withheld", "accounts", "addresses", "is_active")
_WORK_IN_PAIRS = (Role.ADMINISTRATOR, Role.TREASURER, Role.OPERATIONS)


def login_prefix(member: str) -> str:
    return f"{member.lower()}."


class AddLogin(ChangeOfRights):
    """With no member it is the house's. It waits for a second person.

    The house adds one at once for a provider, or for a member that lacks two administrators.
    """

    shown = _RIGHTS

    roles: Roles
    member: CodeOf = ""
    name: Name = ""
    email: Email = ""
    withheld: Withheld = ()
    accounts: Accounts = ()
    addresses: Networks = ()

    def apply(self, books: Books) -> Result | None:
        leave_to_administrators(books, self.changed(books).member)
        return super().apply(books)

    def changed(self, books: Books) -> Login:
        if not (self.member or books.caller.is_house):
            message, remedy = _("A login with no member is the clearing house's."), _("Name your member.")
            raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, remedy)
        member = find(books, Member, self.member) if self.member else None
        check_prefix(books, self.username, login_prefix(self.member))
        check_new(Login, self.username)
        login = Login(username=self.username, member=member, password=UNUSABLE_PASSWORD_PREFIX)
        _give(books, login, self.model_dump(exclude={"username", "member"}))
        if member and not (member.is_provider or member.is_venue):
            kind = {"is_clearing": member.is_clearing, "is_supplier": member.is_supplier}
            login.access = first_access(by_house=books.caller.is_house, **kind)
        return login

    def carry_out(self, books: Books, login: Login, asked_by: str) -> None:
        login.save(force_insert=True)
        lapse_stale(books, login)
        _announce(books, login, _("The clearing house added the login {username}"))


class ChangeLogin(ChangeOfRights):
    """What is left out stays. Switching off and a new name alone act at once; the rest waits for a second person."""

    shown = _RIGHTS

    roles: Roles | None = None
    name: Name | None = None
    is_active: bool | None = None
    email: Email | None = None
    withheld: Withheld | None = None
    accounts: Accounts | None = None
    addresses: Networks | None = None

    def apply(self, books: Books) -> Result | None:
        changed = self.changed(books)
        if changed.username == books.caller.login and not changed.caller.may(Power.SET_RIGHTS):
            raise Refusal(Code.IN_USE, CLAUSE, _("You would lock yourself out."), _("Ask a colleague to do it."))
        if self.is_active is False and (login := find(books, Login, self.username)).is_active:
            login.is_active = False
            self.carry_out(books, login, books.caller.login)
            if self.after(login) == self.after(changed):
                return None
        if self.can_wait(self.after(find(books, Login, self.username)), self.after(changed)):
            leave_to_administrators(books, changed.member)
        return super().apply(books)

    def changed(self, books: Books) -> Login:
        login = find(books, Login, self.username)
        _give(books, login, self.model_dump(exclude={"username"}, exclude_none=True))
        return login

    def can_wait(self, before: Rights, after: Rights) -> bool:
        return before | {"name": after["name"]} != after

    def carry_out(self, books: Books, login: Login, asked_by: str) -> None:
        login.save(update_fields=[*_RIGHTS, "accounts_since"])
        login_changed(books, login)
        announce_change(books, login)


class Appointee(Terms):
    username: Username
    name: Name = ""
    email: Email = ""


class AppointAdministrators(Command):
    """Gives a member its first two administrators, or brings it back to two.

    A login that exists is switched on, and given the role, its powers, every account and any address.
    """

    power = Power.OPERATE
    is_market_wide = True

    member: CodeOf
    administrators: Annotated[tuple[Appointee, ...], Field(min_length=1, max_length=ENOUGH_ADMINISTRATORS)]

    @model_validator(mode="after")
    def _are_two_people(self) -> Self:
        names = [text.lower() for each in self.administrators for text in {each.username, each.email} if text]
        if len(set(names)) < len(names):
            raise ValueError(gettext("name two different people, each with a login and an e-mail address of their own"))
        return self

    def apply(self, books: Books) -> None:
        member = find(books, Member, self.member)
        most = max(administrators_of(member), ENOUGH_ADMINISTRATORS)
        for each in self.administrators:
            command = self._command_for(member, each)
            command.carry_out(books, command.changed(books), books.caller.login)
        if (able := administrators_of(member)) > most:
            message = _("{member} would have more than two administrators, and the house appoints only two.")
            remedy = _("Let them add the others, or first switch off one who has left.")
            raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, remedy, member=member.code)
        if able < ENOUGH_ADMINISTRATORS:
            message = _("{member} would have one administrator, who could approve nothing alone.")
            raise bad_terms(CLAUSE, message, _("Name a second."), member=member.code)

    def _command_for(self, member: Member, appointee: Appointee) -> ChangeOfRights:
        given = {name: text for name, text in appointee if text}
        if (login := member.logins.filter(username=appointee.username).first()) is None:
            return AddLogin(member=member.code, roles=(Role.ADMINISTRATOR,), **given)
        roles = (*map(Role, login.roles), Role.ADMINISTRATOR)
        withheld = tuple(set(map(Power, login.withheld)) - POWERS[Role.ADMINISTRATOR])
        return ChangeLogin(roles=roles, withheld=withheld, accounts=(), addresses=(), is_active=True, **given)


def roles_open_to(member: Member | None) -> frozenset[Role]:
    if member is None:
        return HOUSE_ROLES
    return PROVIDER_ROLES if member.is_provider else VENUE_ROLES if member.is_venue else MEMBER_ROLES


def leave_to_administrators(books: Books, member: Member | None) -> None:
    """An operator could otherwise give rights with no second person, to a member that has two of its own."""
    is_operator = books.caller.is_house and books.caller.login != SYSTEM
    if is_operator and member and administrators_of(member) >= ENOUGH_ADMINISTRATORS:
        message = _("{member} has two administrators, who set its logins' rights themselves.")
        remedy = _("Ask them. The house can still switch a login off.")
        raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, remedy, member=member.code)


def _give(books: Books, login: Login, terms: dict[str, Any]) -> None:
    """Lists are kept in one order, so that equal rights compare equal."""
    if "roles" in terms:
        terms["roles"] = _roles_for(login.member, terms["roles"])
    if "addresses" in terms:
        terms["addresses"] = sorted(set(terms["addresses"]))
    if "accounts" in terms:
        terms["accounts"] = _accounts_for(books, login.member, set(terms["accounts"]))
        if terms["accounts"] != login.accounts:
            login.accounts_since = books.journal
    for name, value in terms.items():
        setattr(login, name, value)
    # A power stays withheld even while no role gives it, so that a role given later does not bring it back unseen.
    login.withheld = [power.value for power in Power if power in login.withheld]
    _check_own_mailbox(login)


def _check_own_mailbox(login: Login) -> None:
    """Links to a new password go there, so whoever read a mailbox that two approvers shared could be both."""
    approving = [role for role in login.roles if role in _WORK_IN_PAIRS]
    peers = Login.objects.filter(member=login.member_id, email=login.email, is_active=True, roles__overlap=approving)
    if login.is_active and login.email and approving and peers.exclude(username=login.username).exists():
        message = _("{address} is the address of another login that could approve this one's requests.")
        raise Refusal(Code.IN_USE, CLAUSE, message, _("Give each person an address of their own."), address=login.email)


def _roles_for(member: Member | None, roles: tuple[Role, ...]) -> list[str]:
    allowed = roles_open_to(member)
    if not allowed.issuperset(roles):
        message = _("The house, members and liquidity providers each have their own roles.")
        raise bad_terms(CLAUSE, message, _("Choose from {roles}."), roles=", ".join(sorted(allowed)))
    return [role.value for role in Role if role in roles]


def _accounts_for(books: Books, member: Member | None, codes: set[str]) -> list[str]:
    if not codes:
        if books.caller.is_limited:
            message = _("You cannot give every account, since you do not see them all.")
            raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, _("Choose from your own accounts."))
        return []
    if member is None or member.is_provider:
        raise bad_terms(CLAUSE, _("Only a member's login is limited to some accounts."), _("Name none."))
    own = visible(SettlementAccount, books.caller).filter(SettlementAccount.rows_of(member.code), code__in=codes)
    if missing := codes - set(own.values_list("code", flat=True)):
        raise not_found(min(missing))
    return sorted(codes)


def announce_change(books: Books, login: Login) -> None:
    _announce(books, login, _("The clearing house changed the login {username}"))


def _announce(books: Books, login: Login, subject: str) -> None:
    """No second person has seen what an operator does to a member's login, so the member is written to."""
    member = login.member_id
    books.outbox.tell(Stream.of_member(member) if member else Stream.OPERATOR, changes.mention("login", login.username))
    if member and books.caller.is_house and books.caller.login != SYSTEM:
        body = _("See the rights of {username} under People. If you did not ask for this, switch the login off.")
        matter = f"login {books.journal}"
        write(books, member, Topic.NOTICE, matter, subject, body, page="/people/", username=login.username)
