"""Accounts by limit use, their alerts and multipliers, and the stop button."""

from django.contrib import messages
from django.db.models import Func, IntegerField, OuterRef, Q, QuerySet, Subquery
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext

from clearing.commands import Result
from clearing.commands.alerts import SetThresholds
from clearing.commands.stops import ResumeAccount, StopAccount, StopLogin
from clearing.models import Login, Order, SettlementAccount
from clearing.models.client_risk import Alert, Multiplier, Thresholds
from clearing.queries.alerts import Watch
from clearing.queries.orders import open_at
from clearing.queries.scope import visible
from clearing.rules.accounts import LOWEST_LEVEL
from clearing.rules.calendars import DAY
from clearing.rules.figures import format_date
from clearing.rules.money import ONE
from clearing.rules.multipliers import Party, by_party, in_force
from clearing.rules.roles import Power
from otc.models import Auction, Batch, Quotation
from otc.queries.auctions import is_live
from portal.client_risk import exposure_of, exposures
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act, attempt, back
from portal.web.forms.base import form_page
from portal.web.forms.client_risk import MultiplierForm, ThresholdsForm
from portal.web.shell import show
from portal.web.tables import client_risk as tables
from portal.web.tables.listing import Listing


@page(Audience.FIRMS)
def client_risk(visit: Visit) -> HttpResponseBase:
    rows = exposures(visit.present, visit.caller)
    context = {
        "accounts": tables.ExposureListing(visit, "accounts", rows),
        "count": len(rows),
        "states": [
            (name, label, sum(1 for row in rows if holds(row))) for name, (label, holds) in tables.STATES.items()
        ],
        "default": tables.listed(_watch(visit, None).default),
    }
    return show(visit, "client_risk", context)


@page(Audience.FIRMS)
def account_risk(visit: Visit, code: str) -> HttpResponseBase:
    account = own_or_404(visit, SettlementAccount, code)
    if (row := exposure_of(visit.present, visit.caller, account)) is None:
        return redirect("account", code)
    context = {
        "row": row,
        "meter": tables.use_meter(row),
        "badges": tables.state_badges(row),
        "stop_button": tables.stop_button(visit, row),
        "thresholds": tables.listed(row.thresholds),
        "has_own_thresholds": code in _watch(visit, code).own,
        "is_kept": visit.caller.acts_for(row.member) or row.level == LOWEST_LEVEL,
        "multipliers": Listing(visit, "multipliers", tables.AssetMultipliers, _multipliers(visit, account)),
        "alerts": Listing(visit, "alerts", tables.AccountAlerts, visible(Alert, visit.caller).filter(account=code), 10),
    }
    return show(visit, "account_risk", context)


def _watch(visit: Visit, account: str | None) -> Watch:
    return Watch(visible(Thresholds, visit.caller).filter(Q(account=None) | Q(account=account)))


def _multipliers(visit: Visit, account: SettlementAccount) -> list[tables.AssetMultiplier]:
    published, today = visit.present.published, visit.present.today
    settings, next_day = published.multipliers.get(account.code, ()), published.good_day(today + DAY)
    now, then, parties = in_force(settings, today), in_force(settings, next_day), by_party(settings, next_day)
    party = Party.CLEARING_MEMBER if visit.caller.member == account.member_id else Party.TRADING_MEMBER
    rows = []
    for asset in sorted({each.asset for each in settings} & published.parameters.keys()):
        first = published.parameters[asset].levels[0]
        rate, factor = max(first.rate_down, first.rate_up), then.get(asset, ONE)  # the wider side, after a widening
        own = parties.get((asset, party))
        rows.append(tables.AssetMultiplier(asset, rate, now.get(asset, ONE), factor, rate * factor, own))
    return rows


@page(Audience.FIRMS)
def alerts(visit: Visit) -> HttpResponseBase:
    own = visible(Thresholds, visit.caller).exclude(account=None).select_related("account")
    context = {
        "alerts": Listing(visit, "alerts", tables.Alerts, visible(Alert, visit.caller).select_related("account")),
        "thresholds": Listing(visit, "thresholds", tables.OwnThresholds, own, 20),
        "default": tables.listed(_watch(visit, None).default),
    }
    return show(visit, "limit_alerts", context)


@page(Audience.FIRMS)
def multipliers(visit: Visit) -> HttpResponseBase:
    same = {name: OuterRef(name) for name in ("account", "asset", "party")}
    later = Multiplier.objects.filter(journal__gt=OuterRef("journal"), **same).order_by("effective")
    rows = visible(Multiplier, visit.caller).annotate(replaced_from=Subquery(later.values("effective")[:1]))
    listing = Listing(visit, "multipliers", tables.Multipliers, rows.select_related("account"))
    return show(visit, "multipliers", {"multipliers": listing})


@page(Audience.FIRMS)
def dealers(visit: Visit) -> HttpResponseBase:
    caller, now = visit.caller, visit.present.now

    def count(rows: QuerySet) -> Subquery:  # type: ignore[type-arg]
        own = rows.filter(member=caller.member, login=OuterRef("username")).order_by()
        return Subquery(own.values(count=Func("pk", function="count", output_field=IntegerField())))

    rows = visible(Login, caller).annotate(
        offers=count(visible(Order, caller).filter(open_at(now))),
        auctions=count(visible(Auction, caller).filter(is_live(now))),
        quotations=count(visible(Quotation, caller).filter(is_live(now))),
        batches=count(visible(Batch, caller).filter(status=Batch.Status.RUNNING, expires_at__gt=now)),
    )
    return show(visit, "stop_logins", {"logins": Listing(visit, "logins", tables.Dealers, rows)})


@page(Audience.FIRMS, Power.SET_FLAGS, FORM)
def default_thresholds(visit: Visit) -> HttpResponseBase:
    first = " ".join(map(str, _watch(visit, None).default))
    return form_page(
        ThresholdsForm(visit, {"member": visit.caller.member}, initial={"per_cents": first}),
        title=gettext("Default thresholds"),
        lead=gettext("For every account with none of its own. Each alerts once, and again only after use falls back."),
        button=gettext("Save"),
        done=gettext("The thresholds are saved."),
        to=reverse("client-risk"),
    )


@page(Audience.FIRMS, Power.SET_FLAGS, FORM)
def account_thresholds(visit: Visit, code: str) -> HttpResponseBase:
    own_or_404(visit, SettlementAccount, code)
    first = " ".join(map(str, _watch(visit, code).on(code)))
    return form_page(
        ThresholdsForm(visit, {"member": visit.caller.member, "account": code}, initial={"per_cents": first}),
        title=gettext("Thresholds of {account}").format(account=code),
        lead=gettext("On this account they stand in place of your default."),
        button=gettext("Save"),
        done=gettext("The thresholds are saved."),
        to=reverse("account-risk", args=[code]),
    )


@page(Audience.FIRMS, Power.SET_FLAGS, ACTION)
def drop_thresholds(visit: Visit, code: str) -> HttpResponseBase:
    done = gettext("The account has your default thresholds.")
    return act(visit, done, SetThresholds, member=visit.caller.member, account=code, per_cents=None)


@page(Audience.FIRMS, Power.SET_FLAGS, FORM)
def set_multiplier(visit: Visit, code: str) -> HttpResponseBase:
    account, present = own_or_404(visit, SettlementAccount, code), visit.present
    day = format_date(present.published.good_day(present.today + DAY))
    if account.level == 1:
        lead = gettext(
            "From {day} it stretches the risk ranges of this account. Its margin calls are made on them too."
        )
    else:
        lead = gettext("From {day} it stretches the risk ranges of this account, and of no other.")
    return form_page(
        MultiplierForm(visit, {"account": code}),
        title=gettext("Set a multiplier on {account}").format(account=code),
        lead=lead.format(day=day),
        button=gettext("Set the multiplier"),
        done=gettext("The multiplier takes effect on {day}.").format(day=day),
        to=reverse("account-risk", args=[code]),
    )


@page(Audience.FIRMS, Power.SET_FLAGS, ACTION)
def stop_account(visit: Visit, code: str) -> HttpResponseBase:
    return _stopped(visit, code, attempt(visit, StopAccount, account=code))


@page(Audience.FIRMS, Power.SET_FLAGS, ACTION)
def resume_account(visit: Visit, code: str) -> HttpResponseBase:
    return act(visit, gettext("The stop is lifted."), ResumeAccount, account=code)


@page(Audience.MEMBERS, Power.SET_RIGHTS, ACTION)
def stop_login(visit: Visit, username: str) -> HttpResponseBase:
    return _stopped(visit, username, attempt(visit, StopLogin, username=username))


def _stopped(visit: Visit, name: str, counts: Result | None) -> HttpResponseBase:
    if counts is not None:
        done = gettext(
            "{name} is stopped. Cancelled: offers {offers}, auctions {auctions}, quotations {quotations}, "
            "batches {batches}."
        )
        messages.success(visit, done.format(name=name, **counts))
    return back(visit)
