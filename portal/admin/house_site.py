"""The admin's site: for the house's staff alone, who sign in through the portal."""

from collections.abc import Callable, Mapping
from functools import partial, wraps
from typing import Any, TypeVar, cast

from django.contrib.admin import AdminSite
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import BadRequest, PermissionDenied
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, include, path, reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import RedirectView
from django_stubs_ext import StrOrPromise

from clearing.models import SettlementAccount
from clearing.queries.market import present
from portal.admin.access import caller_of
from portal.admin.forms.collateral import DepositForm
from portal.admin.pages.base import Link, RegisterAdmin

View = TypeVar("View", bound=Callable[..., HttpResponse])
Sections = Mapping[StrOrPromise, Mapping[type[Model], type[RegisterAdmin]]]

PORTAL = {"sign_in": "/sign-in/", "sign_out": "/sign-out/", "password": "/profile/password/", "console": "/console/"}


class HouseSite(AdminSite):
    def __init__(self, sections: Sections) -> None:
        super().__init__()
        self._sections = sections
        for registers in sections.values():
            for model, admin in registers.items():
                self.register(model, admin)

    def has_permission(self, request: HttpRequest) -> bool:
        return caller_of(request).is_house

    def admin_view(self, view: View, cacheable: bool = False) -> View:  # type: ignore[override]
        """Django would send a member to sign in, which it has done already."""
        checked = super().admin_view(view, cacheable)

        @wraps(checked)
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
            if not self.has_permission(request):
                raise PermissionDenied
            if "%00" in request.get_full_path():  # PostgreSQL's text cannot hold it
                raise BadRequest("The address holds a null character.")
            return checked(request, **arguments)

        guarded.login_url = PORTAL["sign_in"]  # type: ignore[attr-defined]  # for LoginRequiredMiddleware
        return cast(View, guarded)

    def get_urls(self) -> list[URLPattern | URLResolver]:
        """Of Django's own routes only those that mean something here: none deletes, and history is the journal."""
        sign_in = RedirectView.as_view(url=PORTAL["sign_in"], query_string=True)
        deposit = partial(self._admin_of(SettlementAccount).form_view, DepositForm)
        return [
            path("", self.admin_view(self.index), name="index"),
            path("login/", login_not_required(sign_in), name="login"),
            path("deposit/", self.admin_view(deposit), name="deposit"),
            *(
                path(f"{model._meta.app_label}/{model._meta.model_name}/", include(admin.urls))
                for model, admin in self._registry.items()
            ),
        ]

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        return {
            "portal": PORTAL,
            "present": present(),
            "sections": [(title, [*map(self._admin_of, models)]) for title, models in self._sections.items()],
        }

    def index(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> TemplateResponse:
        context = self.each_context(request)
        cards = [
            (title, [(admin, admin.register_buttons(request)[-1:]) for admin in admins])
            for title, admins in context["sections"]
        ]
        deposit = Link(DepositForm.title, reverse("admin:deposit"), DepositForm)
        buttons = [deposit] if DepositForm.allows(caller_of(request)) else []
        cautions = [each for model in self._registry for each in self._admin_of(model).cautions()]
        context |= {"title": _("Admin"), "cards": cards, "buttons": buttons, "cautions": cautions}
        return TemplateResponse(request, "admin/index.html", context)

    def _admin_of(self, model: type[Model]) -> RegisterAdmin:
        return cast(RegisterAdmin, self.get_model_admin(model))
