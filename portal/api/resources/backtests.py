"""Backtests: asking for one, and what it found. Only the house sees any."""

from io import BytesIO
from typing import Any, NamedTuple

from django.db.models import F, QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _

from clearing.commands.path.terms import CodeOf, Number, Terms
from clearing.queries.scope import visible
from clearing.rules.notation import Language
from clearing.rules.roles import Caller
from portal.api.errors import DoorCode, TurnedAway
from portal.api.operations import Action, Call, Operation, Read
from portal.api.paging import DatedPage, Detail, Listing, Page
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape
from risk.commands.backtests import CancelBacktest, RequestBacktest
from risk.models import Backtest, BacktestBreach, BacktestResult, BacktestVerdict, BacktestWork
from risk.queries.backtests import breaches_of, finished, verdicts_of
from risk.rules.backtest import Grade, Side
from risk.rules.backtest_days import Basis, TriedDay

BACKTEST = register_shape(
    "Backtest",
    Backtest,
    ("number", "at", "requested_by", "name", "assets", "date_from", "date_to", "positions", "accounts"),
    kind=field_of(str, help_text="Empty for every kind, or if the assets are named."),
    parameters=field_of(dict[str, str]),
    status=field_of(BacktestWork.Status),
    percent_done=field_of(int),
    error=field_of(str, help_text="Why it failed; or, if it is done, why it has no PDF."),
    left_out=field_of(list[str], help_text="The assets that had no day to try."),
)


def _finding_shape(name: str, model: Any, fields: tuple[str, ...]) -> Any:
    named = {"backtest": int, "is_account": bool, "code": str, "basis": Basis, "side": Side}
    named |= {"grade": Grade} if model is BacktestVerdict else {}
    return register_shape(name, model, ("result", *named, *fields), **{k: field_of(v) for k, v in named.items()})


VERDICT = _finding_shape(
    "BacktestVerdict", BacktestVerdict, ("days", "breaches", "coverage", "kupiec", "mean_rate", "largest_jump")
)
BREACH = _finding_shape("BacktestBreach", BacktestBreach, ("date", "cover", "move", "excess"))


class RequestedBacktest(NamedTuple):
    backtest: int


class BacktestDays(NamedTuple):
    backtest: int
    is_account: bool
    code: str
    parameters: dict[str, str]
    days: dict[str, list[TriedDay]]


class FindingFilter(Page):
    backtest: Number | None = None
    is_account: bool | None = None
    code: CodeOf | None = None
    basis: Basis | None = None
    side: Side | None = None


class BreachFilter(FindingFilter, DatedPage):
    lookups = DatedPage.lookups


class LanguageQuery(Terms):
    language: Language = "en"


def list_backtests(call: Call) -> QuerySet[Backtest]:
    """Each has its verdicts, its breaches and its PDF once its `status` is `done`."""
    progress = {name: F(f"work__{name}") for name in ("status", "percent_done", "error", "left_out")}
    return visible(Backtest, call.caller).annotate(**progress)


def list_backtest_verdicts(call: Call) -> QuerySet[BacktestVerdict]:
    """For each asset and side, and each account, under each set of rates. An account has only the side `down`."""
    return verdicts_of(_results(call.caller))


def list_backtest_breaches(call: Call) -> QuerySet[BacktestBreach]:
    """An asset's figures are in per cent, and an account's in RUB."""
    return breaches_of(_results(call.caller))


def get_backtest_result(call: Call) -> BacktestDays:
    """Every day of one asset or account, by basis, and the asset's current parameters as they were."""
    found: BacktestResult = call.subject
    days = {basis.value: tried for basis, tried in found.tried.items()}
    return BacktestDays(found.backtest_id, found.is_account, found.code, found.parameters, days)


class DownloadBacktest(Operation):
    name = "download_backtest"
    media_type = "application/pdf"
    query = LanguageQuery

    def run(self, call: Call) -> FileResponse:
        file = call.subject.files.filter(language=call.query.language, backtest__in=finished(call.caller)).first()
        if file is None:
            remedy = _("Ask again once it is done. If it has ended, see its error.")
            raise TurnedAway(DoorCode.NOT_READY, _("This backtest has no PDF."), remedy)
        return FileResponse(BytesIO(file.pdf), as_attachment=True, filename=file.name)


def _results(caller: Caller) -> QuerySet[BacktestResult]:
    return BacktestResult.objects.filter(backtest__in=finished(caller))


_backtests = Listing(list_backtests, BACKTEST)

routes = Routes("Backtests")
routes.add("backtests/", "backtests", _backtests, Action("request_backtest", RequestBacktest, RequestedBacktest))
routes.add("backtests/verdicts/", "backtest-verdicts", Listing(list_backtest_verdicts, VERDICT, FindingFilter))
routes.add("backtests/breaches/", "backtest-breaches", Listing(list_backtest_breaches, BREACH, BreachFilter))
result = routes.under(
    "backtests/results/<int:result>/", "backtest-result", lambda caller, key: _results(caller).filter(pk=key).first()
)
result("", Read(get_backtest_result))
backtest = routes.under("backtests/<int:backtest>/", "backtest", among(Backtest))
backtest("", Detail("get_backtest", _backtests))
backtest("pdf", DownloadBacktest())
backtest("cancel", Action("cancel_backtest", CancelBacktest))
