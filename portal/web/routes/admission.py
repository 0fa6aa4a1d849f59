"""A member's admission."""

from django.urls import path

from portal.web.pages import admission

urlpatterns = [
    path("members/", admission.own_standing, name="own-standing"),
    path("members/<printable:code>/", admission.standing, name="standing"),
]
