"""Logins. A password is set beside its command, so that it never reaches the journal."""

from collections.abc import Collection, Sequence
from typing import Any

from axes.utils import reset as end_lockout
from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands import Answer
from clearing.commands.logins import AddLogin, ChangeLogin, login_prefix, roles_open_to
from clearing.models import Login, Member
from clearing.models.labels import ROLES
from clearing.models.members import LOGIN_LENGTH
from clearing.rules.roles import HOUSE_ROLES, MEMBER_ROLES, PROVIDER_ROLES, Role
from portal.admin.forms.base import ChangeForm, CommandForm
from portal.admin.forms.fields import RowField, name_field, switch, text_field


def _roles_field(**options: Any) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(label=_("Roles"), choices=ROLES, widget=forms.CheckboxSelectMultiple, **options)


def _offer_only(field: forms.Field, roles: Collection[Role]) -> None:
    assert isinstance(field, forms.ChoiceField)
    field.choices = [(role, label) for role, label in ROLES.items() if role in roles]


def _password_field(**options: Any) -> forms.CharField:
    return forms.CharField(strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"}), **options)


class _PasswordForm(CommandForm):
    row_term = "username"

    password = _password_field(
        label=_("Password"),
        help_text=_("At least 10 characters. Its owner can change it after signing in."),
        validators=[validate_password],
    )
    password_again = _password_field(label=_("Password again"))

    def clean_password_again(self) -> str:
        again: str = self.cleaned_data["password_again"]
        if again != self.data.get("password"):
            raise forms.ValidationError(gettext("The two passwords differ."))
        return again

    def follow_up(self, answers: Sequence[Answer]) -> None:
        """On a repeat too: the first request may have been cut off just after its command."""
        login = Login.objects.get(username=self.terms()["username"])
        if not login.check_password(self.cleaned_data["password"]):
            login.set_password(self.cleaned_data["password"])
            login.save(update_fields=["password"])
        end_lockout(username=login.username)


class AddLoginForm(_PasswordForm):
    """A provider's is added from that provider's page, and only there is its role offered."""

    command = AddLogin
    title, button = _("Add a login"), _("Add the login")
    done = _("{username} can now sign in.")
    sections = {_("First password"): ["password", "password_again"]}

    username = text_field(
        _("Login"),
        _("Use small Latin letters, digits, and after the first of them . _ @ -"),
        max_length=LOGIN_LENGTH,
        help_text=_("Such as alfa.dealer. It cannot be changed later."),
    )
    name = name_field()
    member = RowField(
        Member.objects.exclude(category=Member.Category.PROVIDER),
        _("Member"),
        required=False,
        help_text=_("None for the house's own staff."),
    )
    roles = _roles_field(help_text=_("Operations and Risk are the house's roles; the others are members'."))

    def prepare(self) -> None:
        if member := self.initial.get("member"):
            self.initial.setdefault("username", login_prefix(member))
        provider = Member.objects.filter(code=member, category=Member.Category.PROVIDER)
        if provider:
            self.fields["member"] = RowField(provider, _("Provider"))
            self.fields["roles"].help_text = _("Provider quotes, with an API token; Treasurer moves its collateral.")
            self.initial["roles"] = [Role.PROVIDER.value]
        _offer_only(self.fields["roles"], PROVIDER_ROLES if provider else HOUSE_ROLES | MEMBER_ROLES)


class ChangeLoginForm(ChangeForm):
    command = ChangeLogin
    row_term = "username"

    name = name_field()
    roles = _roles_field()
    is_active = switch(_("May sign in"), _("Switching it off signs the login out, and stops its API tokens."))

    def prepare(self) -> None:
        _offer_only(self.fields["roles"], roles_open_to(self.row.member))


class SetPasswordForm(_PasswordForm):
    """Its command changes nothing: it checks the power, and notes in the journal who did this, and when."""

    command = ChangeLogin
    title = button = _("Set a password")
    lead = _("The login is signed out everywhere, and a lockout after wrong passwords ends.")
    done = _("{username} has a new password.")

    def clean(self) -> None:
        if self.row.username == self.caller.login:
            raise forms.ValidationError(gettext("Change your own under Password, which asks for the old one."))
