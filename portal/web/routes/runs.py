"""The daily run, and overrides."""

from django.urls import path

from portal.web.pages import overrides, runs

urlpatterns = [
    path("console/runs/", runs.runs, name="runs"),
    path("console/runs/start/", runs.start, name="start-run"),
    path("console/runs/<serial:number>/", runs.run, name="run"),
    path("console/runs/<serial:number>/repeat/", runs.repeat, name="repeat-run"),
    path("console/runs/<serial:number>/choose/", runs.choose, name="choose-proposals"),
    path("console/runs/<serial:number>/approve/", runs.approve, name="approve-proposals"),
    path("console/runs/<serial:number>/reject/", runs.reject, name="reject-proposals"),
    path("console/runs/proposals/<serial:number>/", runs.proposal, name="proposal"),
    path("console/runs/overrides/new/", overrides.propose, name="propose-override"),
    path("console/runs/overrides/<serial:number>/", overrides.override, name="override"),
    path("console/runs/overrides/<serial:number>/approve/", overrides.approve, name="approve-override"),
    path("console/runs/overrides/<serial:number>/decline/", overrides.decline, name="decline-override"),
    path("console/runs/overrides/<serial:number>/withdraw/", overrides.withdraw, name="withdraw-override"),
]
