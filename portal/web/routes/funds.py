"""The default fund, stress collateral and the house's capital."""

from django.urls import path

from portal.web.pages import funds

urlpatterns = [
    path("funds/", funds.funds, name="funds"),
    path("funds/pay/", funds.pay, name="pay-into-fund"),
    path("funds/take/", funds.take, name="take-from-fund"),
    path("funds/contribution/", funds.set_contribution, name="set-contribution"),
    path("funds/terms/", funds.set_terms, name="fund-terms"),
    path("funds/capital/add/", funds.add_capital, name="add-capital"),
    path("funds/capital/take-out/", funds.take_out_capital, name="take-out-capital"),
    path("funds/members/<printable:code>/", funds.member_funds, name="member-funds"),
]
