"""Logins. No one sets another's password: its owner does, at a link."""

from collections.abc import Collection, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.commands import Answer
from clearing.commands.logins import AddLogin, ChangeLogin, login_prefix, roles_open_to
from clearing.models import Member
from clearing.models.labels import ROLES
from clearing.models.members import LOGIN_LENGTH
from clearing.rules.roles import HOUSE_ROLES, MEMBER_ROLES, PROVIDER_ROLES, VENUE_ROLES, Role
from portal.admin.forms.base import ChangeForm, CommandForm
from portal.admin.forms.fields import RowField, name_field, switch, text_field
from portal.form_fields import AddressesField
from portal.rights_wording import waits_or


def _roles_field(**options: Any) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(label=_("Roles"), choices=ROLES, widget=forms.CheckboxSelectMultiple, **options)


def _offer_only(field: forms.Field, roles: Collection[Role]) -> None:
    assert isinstance(field, forms.ChoiceField)
    field.choices = [(role, label) for role, label in ROLES.items() if role in roles]


class _RightsForm(CommandForm):
    """One of the house's own logins is changed only once a second operator approves."""

    row_term = "username"
    is_waiting = False

    def confirmation(self, answers: Sequence[Answer]) -> str:
        return waits_or(super().confirmation(answers))(answers[0].result)

    def follow_up(self, answers: Sequence[Answer]) -> None:
        self.is_waiting = any("change" in answer.result for answer in answers)


def _email_field() -> forms.EmailField:
    help_text = _("The invitation, and any link to a new password, go here.")
    return forms.EmailField(label=_("E-mail"), required=False, help_text=help_text)


class AddLoginForm(_RightsForm):
    """A provider's or an outside exchange's is added from its page, and only there is its role offered."""

    command = AddLogin
    title, button = _("Add a login"), _("Add the login")
    done = _("{username} is added. Its owner chooses a password at the invitation's link.")

    username = text_field(
        _("Login"),
        _("Use small Latin letters, digits, and after the first of them . _ @ -"),
        max_length=LOGIN_LENGTH,
        help_text=_("Such as alfa.dealer. It cannot be changed later."),
    )
    name = name_field()
    email = _email_field()
    member = RowField(
        Member.objects.exclude(category=Member.Category.PROVIDER).exclude(is_venue=True),
        _("Member"),
        required=False,
        help_text=_("None for the house's own staff."),
    )
    roles = _roles_field(help_text=_("Operations and Risk are the house's roles; the others are members'."))
    addresses = AddressesField()

    def prepare(self) -> None:
        if member := self.initial.get("member"):
            self.initial.setdefault("username", login_prefix(member))
        provider = Member.objects.filter(code=member, category=Member.Category.PROVIDER)
        if provider:
            self.fields["member"] = RowField(provider, _("Provider"))
            self.fields["roles"].help_text = _("Provider quotes, with an API token; Treasurer moves its collateral.")
            self.initial["roles"] = [Role.PROVIDER.value]
        roles = PROVIDER_ROLES if provider else HOUSE_ROLES | MEMBER_ROLES
        if venue := Member.objects.filter(code=member, is_venue=True):
            self.fields["member"], self.fields["roles"].help_text = RowField(venue, _("Outside exchange")), ""
            roles, self.initial["roles"] = VENUE_ROLES, [Role.VENUE.value]
        _offer_only(self.fields["roles"], roles)

    def next_row(self) -> str | int | None:
        return None if self.is_waiting else super().next_row()


class ChangeLoginForm(_RightsForm, ChangeForm):
    command = ChangeLogin

    name = name_field()
    email = _email_field()
    roles = _roles_field()
    addresses = AddressesField()
    is_active = switch(_("May sign in"), _("Switching it off signs the login out, and stops its API tokens."))

    def prepare(self) -> None:
        _offer_only(self.fields["roles"], roles_open_to(self.row.member))
