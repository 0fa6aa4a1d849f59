"""Signing in with a password or, in the demo, with one click."""

from typing import Any

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from clearing.models import Login, Market
from portal.demo.cast import GUIDES
from portal.demo.guard import lets_in


class SignIn(LoginView):
    template_name = "portal/sign_in.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs) | {"market": Market.objects.get()}
        context["form"].label_suffix = ""
        return context | {"guides": GUIDES} if lets_in(self.request) else context


@login_not_required
@require_POST
def demo_sign_in(request: HttpRequest) -> HttpResponseBase:
    if not lets_in(request):
        raise Http404
    chosen = get_object_or_404(Login, username=request.POST.get("login", "").replace("\0", ""), is_active=True)
    login(request, chosen, "django.contrib.auth.backends.ModelBackend")
    return redirect("home")
