"""Static parameters."""

from django.urls import path

from portal.web.pages import static_parameters as pages

urlpatterns = [
    path("static-parameters/", pages.static_parameters, name="static-parameters"),
    path("static-parameters/versions/", pages.versions, name="static-versions"),
    path("static-parameters/table/", pages.load_table, name="static-table"),
    path("static-parameters/table/confirm/", pages.confirm_table, name="confirm-static-table"),
    path("static-parameters/kinds/<slug:kind>/", pages.of_kind, name="static-kind"),
    path("static-parameters/assets/<printable:code>/", pages.of_asset, name="static-asset"),
]
