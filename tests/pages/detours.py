"""What a walk's rules alone do not reach: previews of files, forms with errors, and pages in an uncommon state."""

from django.urls import reverse

from clearing.models import Login
from portal.models import SecondFactor
from tests.banks.files import Paid, statement
from tests.pages.stops import Stop, Upload
from tests.signing_in.people import give_password, knock

# These never draw a page: each redirects to one that is toured, or gives a file.
LEAD_ELSEWHERE = {"own-limit", "statements-of-day", "follow-notice", "drill"}


def _stop(name, visitors, visitor, *arguments, query="", sent=None):
    return Stop(name, visitor, visitors[visitor], reverse(name.partition(": ")[0], args=arguments) + query, sent)


def _dealing(house, things, visitors):
    prices = Upload("prices.csv", b"date,asset,price\n2026-03-02,USD,81\n2026-03-02,XYZ,5\n")
    yield _stop("prices: previewed", visitors, "house", sent={"file": prices})
    yield _stop("announce: with errors", visitors, "member", sent={"amount": "much"})
    yield _stop("trades: with no match", visitors, "member", query="?trades-q=nothing")
    yield _stop("admin:clearing_member_add: with errors", visitors, "house", sent={"code": "?"})
    yield Stop("forbidden", "viewer", visitors["viewer"], reverse("console"), status=403)
    yield Stop("not-found", "stranger", visitors["stranger"], "/nowhere/", status=404)


def _day(house, things, visitors):
    yield _stop("home: called", visitors, "member")
    yield _stop("console: with calls", visitors, "house")
    yield _stop("account: called", visitors, "member", "A5")
    yield _stop("limit: called", visitors, "member", "A5")
    yield _stop("trade: unsettled", visitors, "member", things["trade"])


def _repo(house, things, visitors):
    yield _stop("trade: of a REPO", visitors, "member", things["trade"])
    yield _stop("depository: with transfers", visitors, "member")
    yield _stop("what-if: with REPO", visitors, "member")
    yield _stop("repo-book: of certificates", visitors, "member", "GC_1W")


def _banks(house, things, visitors):
    file = Upload(
        "statement.xml", statement(Paid(7, "COLLATERAL A1", "R7"), Paid(8, "Unknown", "R8"), name="S2").encode()
    )
    yield _stop("bank-upload: previewed", visitors, "house", sent={"file": file})


def _breaks(house, things, visitors):
    file = Upload("trades.csv", b"TradeNo,TradeDate,Price\n1,2026-03-02,1\n9,2026-03-02,1\n")
    yield _stop("breaks: compared", visitors, "member", sent={"file": file})


def _statements(house, things, visitors):
    yield _stop("check-statement: checked", visitors, "member", sent={"file": Upload("report.csv", b"a,b\n")})


def _signing_in(house, things, visitors):
    stranger, login = visitors["stranger"], Login.objects.get(username="alfa.back_office")
    SecondFactor.objects.create(login=login, sealed_key=SecondFactor.new_sealed_key())
    give_password(login.username)
    knock(stranger, login.username)
    yield _stop("sign-in-code", visitors, "stranger")
    yield _stop("sign-in: with errors", visitors, "stranger", sent={"username": "nobody", "password": "a guess"})
    yield _stop("issue-token: issued", visitors, "member", sent={"name": "Blotter", "days": "30"})
    yield _stop("login-security: with a link", visitors, "house", "alfa.treasurer", sent={})


def _notices(house, things, visitors):
    house.trade("A1T", "B1T", reference="R7")
    yield _stop("search: with hits", visitors, "member", query="?q=R7")
    yield _stop("search: with none", visitors, "member", query="?q=999")


def _static_parameters(house, things, visitors):
    file = Upload("limits.csv", b"asset,s1,lk2,note\nSBER,0.5,900,x\nXYZ,1,2,\n")
    yield _stop("static-table: previewed", visitors, "house", sent={"file": file})
    yield _stop("static-asset: with errors", visitors, "house", "SBER", sent={"q": "much"})
    yield _stop("static-asset: switching", visitors, "house", "USD", query="?switch")


def _market_data(house, things, visitors):
    book = b"date,asset,price\n2026-03-02,ELM28,98\n2026-03-02,OAK,12\n2026-03-03,OAK,1200\n"
    yield _stop("prices: with flags", visitors, "house", sent={"file": Upload("prices.csv", book)})
    file = Upload("securities.csv", b"asset,lot\nASH,10\nUSD,1\n")
    yield _stop("prices: with securities", visitors, "house", sent={"file": file, "list_new": "on"})
    yield _stop("listed-security: a bond", visitors, "member", "ELM28")


def _daily_run(house, things, visitors):
    yield _stop("console: with a run", visitors, "house")
    yield _stop("propose-override: of an asset", visitors, "house", query="?asset=SBER")
    yield _stop("propose-override: with errors", visitors, "house", query="?asset=USD", sent={"price": "much"})


def _backtests(house, things, visitors):
    yield _stop("new-backtest: with errors", visitors, "house", sent={"q": "much"})
    yield _stop("backtest: waiting", visitors, "house", things["waiting"])
    yield _stop("backtest-result: of an account", visitors, "house", things["accounts_result"])


def _defaults(house, things, visitors):
    house.do("execute_porting", porting=things["porting"])
    house.do("close_out", default=things["default"])
    house.do("apply_waterfall", default=things["default"])
    for visitor in ("house", "member"):
        yield _stop("default: completed", visitors, visitor, things["default"])


# By the subject of the walk whose things they need.
DETOURS = {
    "dealing_pages": _dealing,
    "day": _day,
    "repo": _repo,
    "banks": _banks,
    "breaks": _breaks,
    "statements": _statements,
}
DETOURS["signing_in"] = _signing_in
DETOURS["market_data"] = _market_data
DETOURS["daily_run"] = _daily_run
DETOURS["backtests"] = _backtests
DETOURS["notices"] = _notices
DETOURS["defaults"] = _defaults
DETOURS["static_parameters"] = _static_parameters
