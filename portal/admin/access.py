"""Who is asking, and the admin's addresses."""

from urllib.parse import urlencode

from django.contrib.admin.utils import quote
from django.db.models import Model
from django.http import HttpRequest
from django.urls import reverse

from clearing.models import Login
from clearing.rules.roles import STRANGER, Caller


def caller_of(request: HttpRequest) -> Caller:
    return request.user.caller if isinstance(request.user, Login) else STRANGER


def url_of(model: type[Model], view: str = "changelist", key: object = None, /, **query: object) -> str:
    name = f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}"
    path = reverse(name, args=[] if key is None else [quote(str(key))])
    return f"{path}?{urlencode(query)}" if query else path
