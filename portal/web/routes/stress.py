"""Stress tests, their scenarios, and the house's liquidity sources."""

from django.urls import path

from portal.web.pages import stress

urlpatterns = [
    path("stress-tests/", stress.stress_tests, name="stress-tests"),
    path("stress-tests/run/", stress.run, name="run-stress-test"),
    path("stress-tests/scenario/", stress.set_scenario, name="set-stress-scenario"),
    path("stress-tests/scenario/<printable:code>/remove/", stress.remove_scenario, name="remove-stress-scenario"),
    path("stress-tests/source/", stress.set_source, name="set-liquidity-source"),
    path("stress-tests/source/<printable:code>/remove/", stress.remove_source, name="remove-liquidity-source"),
    path("stress-tests/<serial:number>/", stress.stress_test, name="stress-test"),
    path("funds/stress/<serial:number>/", stress.stress_result, name="stress-result"),
]
