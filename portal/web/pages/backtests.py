"""The house's backtests: asking for one, and what it found."""

from io import BytesIO
from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import get_language, gettext
from django_htmx.http import HttpResponseClientRefresh

from clearing.queries.scope import visible
from clearing.rules.roles import Power
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import attempt
from portal.web.forms.backtests import BacktestForm, as_initial
from portal.web.shell import show
from portal.web.tables import backtests as tables
from portal.web.tables.listing import Listing
from reports.renderers import backtest_words as words
from reports.renderers.backtest_charts import cover_chart, value_chart
from risk.commands.backtests import CancelBacktest
from risk.models import Backtest, BacktestResult, BacktestWork
from risk.models.backtests import BASES, SIDES
from risk.queries.backtests import BASIS_ORDER, breaches_of, finished, summaries, verdicts_of, worst_first

MOST_CHARTS = 4


@page(Audience.HOUSE)
def backtests(visit: Visit) -> HttpResponseBase:
    rows = visible(Backtest, visit.caller).select_related("work")
    context = {
        "listing": Listing(visit, "backtests", tables.Backtests, rows),
        "is_working": rows.filter(work__status__in=BacktestWork.UNFINISHED).exists(),
    }
    return show(visit, "backtests", context)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def new_backtest(visit: Visit) -> HttpResponseBase:
    like = visit.GET.get("like", "")
    earlier = own_or_404(visit, Backtest, int(like)) if like.isdecimal() and len(like) < 18 else None
    form = BacktestForm(visit, initial=as_initial(earlier) if earlier else {"assets": visit.GET.get("assets", "")})
    if (result := form.send()) is not None:
        return redirect("backtest", result["backtest"])
    return show(visit, "backtest_form", {"form": form})


@page(Audience.HOUSE)
def backtest(visit: Visit, number: int) -> HttpResponseBase:
    asked = get_object_or_404(visible(Backtest, visit.caller).select_related("work"), number=number)
    if visit.htmx.trigger == "awaiting" and not asked.work.is_unfinished:
        return HttpResponseClientRefresh()
    context = {"backtest": asked, "work": asked.work, "scope": words.scope_of(asked), "period": words.period_of(asked)}
    is_done = asked.work.status == BacktestWork.Status.DONE
    return show(visit, "backtest", context | (_findings(visit, asked) if is_done else {}))


def _findings(visit: Visit, asked: Backtest) -> dict[str, Any]:
    assets, accounts = (asked.results.filter(is_account=each) for each in (False, True))
    listings = {
        "assets": Listing(visit, "assets", tables.AssetVerdicts, verdicts_of(assets), per_page=24),
        "accounts": Listing(visit, "accounts", tables.AccountVerdicts, verdicts_of(accounts), per_page=24),
        "breaches": Listing(visit, "breaches", tables.AssetBreaches, breaches_of(assets), per_page=12),
        "losses": Listing(visit, "losses", tables.AccountBreaches, breaches_of(accounts), per_page=12),
    }
    live = listings | {"is_done": True, "has_accounts": accounts.exists()}
    if visit.htmx or "export" in visit.GET:  # neither needs the charts, which take long to draw
        return live
    of_assets, of_accounts = (summaries(asked, is_account=each) for each in (False, True))
    charted = worst_first(asked, is_account=False).prefetch_related("breaches")[:MOST_CHARTS]
    return live | {
        "findings": words.findings(asked, of_assets),
        "of_assets": [(BASES[each.basis], each, tables.grade_badge(each.grade)) for each in of_assets],
        "of_accounts": [(BASES[each.basis], each, tables.grade_badge(each.grade)) for each in of_accounts],
        "charts": [(each, cover_chart(each, list(each.breaches.all()))) for each in charted],
        "has_more_charts": bool(of_assets) and of_assets[0].tried > MOST_CHARTS,
        "settings": words.settings_of(asked.parameters, assets.values_list("parameters", flat=True)),
        "method": words.method(),
    }


@page(Audience.HOUSE)
def result(visit: Visit, number: int) -> HttpResponseBase:
    """One asset's or one account's."""
    results = BacktestResult.objects.filter(backtest__in=finished(visit.caller), pk=number)
    found = get_object_or_404(results.select_related("backtest"))
    breaches = tables.AccountBreaches if found.is_account else tables.AssetBreaches
    verdicts = list(found.verdicts.order_by("side", BASIS_ORDER))
    context: dict[str, Any] = {
        "result": found,
        "period": words.period_of(found.backtest),
        "breaches": Listing(visit, "breaches", breaches, breaches_of(results), per_page=20),
        "days": Listing(
            visit, "days", tables.AccountDays if found.is_account else tables.AssetDays, tables.day_rows(found), 20
        ),
        "verdicts": [(SIDES[each.side], BASES[each.basis], each, tables.grade_badge(each.grade)) for each in verdicts],
        "settings": words.settings_of(found.backtest.parameters, [found.parameters]),
    }
    if not (visit.htmx or "export" in visit.GET):
        context |= {"cover_chart": cover_chart(found, list(found.breaches.all())), "value_chart": value_chart(found)}
    return show(visit, "backtest_result", context)


@page(Audience.HOUSE)
def pdf(visit: Visit, number: int) -> HttpResponseBase:
    """In the language that is asked for, or else the reader's."""
    files = get_object_or_404(finished(visit.caller), number=number).files
    language = visit.GET.get("language") or get_language() or ""
    file = get_object_or_404(files, language=language if language.isalpha() else "")
    return FileResponse(BytesIO(file.pdf), as_attachment=True, filename=file.name)


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def cancel(visit: Visit, number: int) -> HttpResponse:
    work = own_or_404(visit, Backtest, number).work
    if attempt(visit, CancelBacktest, backtest=number) is not None and not work.is_unfinished:
        messages.info(visit, gettext("It had already ended."))
    return redirect("backtest", number)
