"""A member's clients and logins."""

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.models import Client, Login
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from portal.web.access import FORM, Audience, Visit, own_or_404, page
from portal.web.forms.accounts import AddClientForm, RenameClientForm
from portal.web.forms.base import form_page
from portal.web.forms.people import AddLoginForm, ChangeLoginForm
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.people import Clients, Logins


@page(Audience.MEMBERS)
def clients(visit: Visit) -> HttpResponseBase:
    return show(visit, "clients", {"clients": Listing(visit, "clients", Clients, visible(Client, visit.caller))})


@page(Audience.MEMBERS, Power.KEEP_CLIENTS, FORM)
def add_client(visit: Visit) -> HttpResponseBase:
    return form_page(
        AddClientForm(visit, {"member": visit.caller.member}),
        title=gettext("Register a client"),
        button=gettext("Register"),
        done=gettext("The client is registered."),
        to=reverse("clients"),
    )


@page(Audience.MEMBERS, Power.KEEP_CLIENTS, FORM)
def rename_client(visit: Visit, code: str) -> HttpResponseBase:
    client = own_or_404(visit, Client, Client.key_of(visit.caller.member or "", code))
    return form_page(
        RenameClientForm(visit, {"member": client.member_id, "code": code}, initial={"name": client.name}),
        title=gettext("Rename client {code}").format(code=code),
        button=gettext("Save"),
        done=gettext("The name is saved."),
        to=reverse("clients"),
    )


@page(Audience.MEMBERS)
def people(visit: Visit) -> HttpResponseBase:
    return show(visit, "people", {"logins": Listing(visit, "logins", Logins, visible(Login, visit.caller))})


@page(Audience.MEMBERS, Power.KEEP_LOGINS, FORM)
def add_login(visit: Visit) -> HttpResponseBase:
    return form_page(
        AddLoginForm(visit, {"member": visit.caller.member}),
        title=gettext("Add a login"),
        button=gettext("Add the login"),
        done=gettext("The login is added."),
        to=reverse("people"),
    )


@page(Audience.MEMBERS, Power.KEEP_LOGINS, FORM)
def change_login(visit: Visit, code: str) -> HttpResponseBase:
    login = own_or_404(visit, Login, code)
    initial = {"name": login.name, "roles": login.roles, "is_active": login.is_active}
    return form_page(
        ChangeLoginForm(visit, {"username": code}, initial=initial),
        title=gettext("Change {login}").format(login=code),
        button=gettext("Save"),
        done=gettext("The login is saved."),
        to=reverse("people"),
    )
