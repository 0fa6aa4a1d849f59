"""One asset's risk parameters, and their widening during the day."""

from django.urls import path

from portal.web.pages import parameters, widenings

urlpatterns = [
    path("market/assets/<printable:code>/", parameters.asset, name="asset"),
    path("market/assets/<printable:code>/widen/", widenings.widen, name="widen"),
    path("market/assets/<printable:code>/dismiss/", widenings.dismiss, name="dismiss-band-alert"),
    path("market/widenings/", widenings.widenings, name="widenings"),
]
