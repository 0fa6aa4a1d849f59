"""Logins, and one's own API tokens. A password is set beside the command, so it never reaches the journal."""

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands import Result
from clearing.commands.logins import AddLogin, ChangeLogin, login_prefix
from clearing.models import Login
from clearing.models.base import NAME_LENGTH
from clearing.models.members import LOGIN_LENGTH
from clearing.rules.roles import Role
from portal.web.access import own_or_404
from portal.web.forms.base import CommandForm, PortalForm

MEMBER_ROLES = {
    Role.ADMINISTRATOR.value: _("Administrator: keeps accounts, flags, clients and logins"),
    Role.DEALER.value: _("Dealer: enters, accepts and withdraws offers"),
    Role.TREASURER.value: _("Treasurer: announces, withdraws and allocates collateral"),
    Role.BACK_OFFICE.value: _("Back office: keeps clients"),
    Role.VIEWER.value: _("Viewer: sees everything of the member's, and changes nothing"),
}


class _LoginForm(CommandForm):
    name = forms.CharField(label=_("Name"), required=False, max_length=NAME_LENGTH)
    roles = forms.MultipleChoiceField(label=_("Roles"), choices=MEMBER_ROLES, widget=forms.CheckboxSelectMultiple)

    def send(self) -> Result | None:
        result = super().send()
        if result is not None and self.cleaned_data["password"]:
            login = own_or_404(self.visit, Login, self.terms()["username"])
            login.set_password(self.cleaned_data["password"])
            login.save(update_fields=["password"])
        return result


class AddLoginForm(_LoginForm):
    command = AddLogin

    username = forms.RegexField(
        r"^[a-z0-9_.@-]+$",
        label=_("Login"),
        strip=True,
        max_length=LOGIN_LENGTH,
        error_messages={"invalid": _("Use small Latin letters, digits and . _ @ -")},
    )
    password = forms.CharField(
        label=_("First password"),
        help_text=_("At least 10 characters. Its owner can change it after signing in."),
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    field_order = ["username"]

    def prepare(self) -> None:
        prefix = self.initial["username"] = login_prefix(self.fixed["member"])
        self.fields["username"].help_text = gettext("It begins with {prefix}").format(prefix=prefix)


class ChangeLoginForm(_LoginForm):
    command = ChangeLogin

    is_active = forms.BooleanField(label=_("May sign in"), required=False)
    password = forms.CharField(
        label=_("New password"),
        help_text=_("Leave it empty to keep the old one. A new one signs its owner out everywhere."),
        required=False,
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


class TokenForm(PortalForm):
    name = forms.CharField(label=_("What it is for"), max_length=64)
    days = forms.TypedChoiceField(
        label=_("Expires"),
        choices={30: _("In 30 days"), 365: _("In a year"), 0: _("Never")},
        initial=365,
        coerce=int,
    )
