"""One's own password and API tokens."""

from datetime import timedelta

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from portal.models import ApiToken
from portal.web.access import ACTION, FORM, Visit, page
from portal.web.actions import back
from portal.web.forms.people import TokenForm
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.people import Tokens


@page(methods=FORM)
def profile(visit: Visit) -> HttpResponseBase:
    form, secret = TokenForm(visit), ""
    if form.is_valid():
        days = form.cleaned_data["days"]
        expires_at = timezone.now() + timedelta(days=days) if days else None
        _token, secret = ApiToken.issue(visit.user, form.cleaned_data["name"], expires_at)
        form = TokenForm(visit, data=None, files=None)
    tokens = Listing(visit, "tokens", Tokens, ApiToken.objects.filter(login=visit.user).select_related("login"))
    return show(visit, "profile", {"form": form, "secret": secret, "tokens": tokens})


@page(methods=ACTION)
def revoke_token(visit: Visit, number: int) -> HttpResponseBase:
    get_object_or_404(ApiToken, login=visit.user, pk=number).revoke()
    messages.success(visit, gettext("The token is revoked."))
    return back(visit)


@page(methods=FORM)
def password(visit: Visit) -> HttpResponseBase:
    form = PasswordChangeForm(visit.user, visit.POST if visit.method == "POST" else None, label_suffix="")
    form.fields["new_password1"].help_text = gettext("At least 10 characters. It signs you out everywhere else.")
    if form.is_valid():
        # Only the password: the login's other columns belong to commands.
        form.save(commit=False).save(update_fields=["password"])
        update_session_auth_hash(visit, visit.user)
        messages.success(visit, gettext("Your password is changed."))
        return redirect("profile")
    context = {"title": gettext("Change your password"), "button": gettext("Save"), "cancel": reverse("profile")}
    return show(visit, "form", {"form": form, **context})
