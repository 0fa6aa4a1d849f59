"""Quarterly disclosures: the house's pages, and the public's."""

from django.urls import path

from portal.web.pages import disclosures

urlpatterns = [
    path("disclosures/", disclosures.disclosures, name="disclosures"),
    path("disclosures/new/", disclosures.new_disclosure, name="new-disclosure"),
    path("disclosures/<serial:number>/", disclosures.disclosure, name="disclosure"),
    path("disclosures/<serial:number>/file/", disclosures.draft_file, name="disclosure-file"),
    path("disclosures/<serial:number>/publish/", disclosures.publish, name="publish-disclosure"),
    path("public/disclosures/", disclosures.public_list, name="public-disclosures"),
    path("public/disclosures/<serial:number>/", disclosures.public_file, name="public-disclosures"),
]
