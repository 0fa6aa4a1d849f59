"""The house's backtests."""

from django.urls import path

from portal.web.pages import backtests

urlpatterns = [
    path("backtests/", backtests.backtests, name="backtests"),
    path("backtests/new/", backtests.new_backtest, name="new-backtest"),
    path("backtests/<serial:number>/", backtests.backtest, name="backtest"),
    path("backtests/<serial:number>/pdf/", backtests.pdf, name="backtest-pdf"),
    path("backtests/<serial:number>/cancel/", backtests.cancel, name="cancel-backtest"),
    path("backtests/results/<serial:number>/", backtests.result, name="backtest-result"),
]
