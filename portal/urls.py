from django.urls import include, path

from portal.admin import site

urlpatterns = [
    path("admin/", site.urls),
    path("api/v1/", include("portal.api.urls")),
    path("", include("portal.web.urls")),
]
handler500 = "portal.outage.server_error"
