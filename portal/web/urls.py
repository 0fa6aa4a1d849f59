"""The portal's pages. Each route's rule of access is tested in tests/web/test_access.py."""

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path, register_converter
from django.urls.converters import IntConverter, StringConverter

from portal.web.pages import (
    accounts,
    collateral,
    console,
    desk,
    keeping,
    market,
    overview,
    people,
    prices,
    profile,
    registers,
    sessions,
    sign_in,
)


class _Code(StringConverter):
    regex = r"[^/\x00-\x1f]{1,64}"


class _Serial(IntConverter):
    regex = "[0-9]{1,18}"


register_converter(_Code, "printable")
register_converter(_Serial, "serial")

urlpatterns = [
    path("", overview.home, name="home"),
    path("sign-in/", sign_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/demo/", sign_in.demo_sign_in, name="demo-sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("profile/", profile.profile, name="profile"),
    path("profile/password/", profile.password, name="password"),
    path("profile/tokens/<serial:number>/revoke/", profile.revoke_token, name="revoke-token"),
    path("desk/", desk.desk, name="desk"),
    path("desk/preview/", desk.preview, name="preview"),
    path("offers/", registers.offers, name="offers"),
    path("offers/withdraw/", desk.withdraw_all, name="withdraw-all"),
    path("offers/<serial:number>/", registers.offer, name="offer"),
    path("offers/<serial:number>/accept/", desk.accept, name="accept"),
    path("offers/<serial:number>/decline/", desk.decline, name="decline"),
    path("offers/<serial:number>/withdraw/", desk.withdraw, name="withdraw-offer"),
    path("refusals/", registers.refusals, name="refusals"),
    path("trades/", registers.trades, name="trades"),
    path("trades/<serial:number>/", registers.trade, name="trade"),
    path("accounts/", accounts.accounts, name="accounts"),
    path("accounts/<printable:code>/", accounts.account, name="account"),
    path("accounts/<printable:code>/entries/", accounts.entries, name="entries"),
    path("accounts/<printable:code>/new-account/", keeping.open_account, name="open-account"),
    path("accounts/<printable:code>/new-trade-account/", keeping.open_trade_account, name="open-trade-account"),
    path("accounts/<printable:code>/rename/", keeping.rename_account, name="rename-account"),
    path("accounts/<printable:code>/flag/", keeping.account_flag, name="account-flag"),
    path("accounts/<printable:code>/close/", keeping.close_account, name="close-account"),
    path("trade-accounts/<printable:code>/flag/", keeping.trade_account_flag, name="trade-account-flag"),
    path("trade-accounts/<printable:code>/close/", keeping.close_trade_account, name="close-trade-account"),
    path("collateral/", collateral.collateral, name="collateral"),
    path("collateral/announce/", collateral.announce, name="announce"),
    path("collateral/withdraw/", collateral.withdraw, name="withdraw"),
    path("collateral/allocate/", collateral.allocate, name="allocate"),
    path("collateral/payments/<serial:number>/credit/", collateral.credit, name="credit"),
    path("collateral/payments/<serial:number>/dismiss/", collateral.dismiss, name="dismiss"),
    path("obligations/", sessions.obligations, name="obligations"),
    path("sessions/<serial:number>/", sessions.session, name="session"),
    path("statements/", sessions.statements, name="statements"),
    path("statements/<serial:number>/", sessions.statement, name="statement"),
    path("market/", market.market, name="market"),
    path("clients/", people.clients, name="clients"),
    path("clients/new/", people.add_client, name="add-client"),
    path("clients/<printable:code>/rename/", people.rename_client, name="rename-client"),
    path("people/", people.people, name="people"),
    path("people/new/", people.add_login, name="add-login"),
    path("people/<printable:code>/change/", people.change_login, name="change-login"),
    path("console/", console.console, name="console"),
    path("console/usual-market/", console.list_usual_market, name="usual-market"),
    path("console/clock/", console.move_clock, name="move-clock"),
    path("console/sessions/", console.sessions, name="sessions"),
    path("console/sessions/begin/", console.begin_session, name="begin-session"),
    path("console/sessions/<serial:number>/resume/", console.resume_session, name="resume-session"),
    path("console/prices/", prices.prices, name="prices"),
    path("console/prices/import/", prices.import_prices, name="import-prices"),
]
