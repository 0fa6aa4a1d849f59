"""What surrounds every page: the navigation, and a header with the member, the clock and the planned limit."""

from functools import partial
from typing import Any, NamedTuple

from django.db.models import Count
from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models import SettlementAccount, Stream
from clearing.models.orders import OF_REPO
from clearing.queries.accounts import Standing, standings
from clearing.queries.inbox import headlines
from clearing.queries.scope import visible
from clearing.queries.sessions import running_session
from clearing.rules.roles import Power
from otc.queries.auctions import open_requests
from otc.queries.offers import incoming_offers
from portal.demo.guard import is_demo
from portal.web.access import Audience, Visit
from portal.web.drill import latest_drill
from portal.web.tables.exports import export
from portal.web.tables.listing import Listing
from reports.queries.archive import unread


class Link(NamedTuple):
    route: str
    label: Promise
    icon: str
    audience: Audience = Audience.BOTH
    power: Power = Power.KEEP_OWN  # which every role has

    @property
    def url(self) -> str:
        return reverse(self.route)


RISK, TRADING, ADMINISTRATION = _("Risk"), _("Trading"), pgettext_lazy("navigation", "Administration")
NAVIGATION = {
    "": [
        Link("home", _("Overview"), "overview", Audience.MEMBERS),
        Link("console", _("Console"), "overview", Audience.HOUSE),
        Link("sessions", _("Sessions"), "clock", Audience.HOUSE),
        Link("banks", _("Banks"), "bank", Audience.HOUSE),
        Link("corrections", _("Corrections"), "undo", Audience.HOUSE),
        Link("announcements", _("Announcements"), "horn", Audience.HOUSE),
    ],
    RISK: [
        Link("risk-console", _("Risk console"), "shield", Audience.HOUSE),
        Link("stress-tests", _("Stress tests"), "falls", Audience.HOUSE),
        Link("defaults", pgettext_lazy("of members", "Defaults"), "steps", Audience.HOUSE),
        Link("prices", _("Prices"), "upload", Audience.HOUSE),
        Link("runs", pgettext_lazy("navigation", "Daily run"), "gauge", Audience.HOUSE),
        Link("static-parameters", _("Static parameters"), "sliders", Audience.HOUSE),
        Link("backtests", _("Backtests"), "flask", Audience.HOUSE),
        Link("disclosures", _("Disclosures"), "horn", Audience.HOUSE),
    ],
    TRADING: [
        Link("books", _("Order books"), "chart"),
        Link("negotiated", _("Negotiated deals"), "people", Audience.CLEARING_MEMBERS),
        Link("repo", _("REPO"), "repo", Audience.FIRMS | Audience.HOUSE),
        Link("supervision", _("Supervision"), "search", Audience.HOUSE),
        Link("desk", pgettext_lazy("navigation", "OTC desk"), "desk", Audience.CLEARING_MEMBERS),
        Link("auctions", _("Auctions"), "timer", Audience.DEALING),
        Link("quoting", _("Quoting"), "tag", Audience.SUPPLIERS),
        Link("providers", _("Providers"), "layers", Audience.CLEARING_MEMBERS),
        Link("liquidity", _("Liquidity"), "layers", Audience.PROVIDERS | Audience.HOUSE),
        Link("batches", _("Batches"), "steps", Audience.DEALING),
        Link("forwarding", _("Forwarding"), "relay", Audience.DEALING),
    ],
    _("Registers"): [
        Link("offers", _("Offers"), "list"),
        Link("refusals", _("Refusals"), "refused"),
        Link("trades", _("Trades"), "tick"),
        Link("derivatives", _("Derivatives"), "curve"),
        Link("market", _("Market"), "chart"),
        Link("securities", _("Market data"), "layers"),
    ],
    _("Clearing"): [
        Link("own-limit", _("Single Limit"), "falls", Audience.FIRMS),
        Link("what-if", _("What if"), "flask", Audience.FIRMS | Audience.HOUSE),
        Link("accounts", _("Accounts"), "tree"),
        Link("client-risk", _("Client risk"), "gauge", Audience.FIRMS),
        Link("funding", _("Funding"), "ladder"),
        Link("calls", pgettext_lazy("navigation", "Margin calls"), "bell", Audience.DEALING | Audience.PROVIDERS),
        Link("collateral", _("Collateral"), "vault"),
        Link("depository", _("Depository"), "case", Audience.DEALING),
        Link("funds", _("Default fund"), "shield", Audience.DEALING),
        Link("returns", _("Returns"), "send", Audience.DEALING | Audience.PROVIDERS),
        Link("obligations", pgettext_lazy("navigation", "Net obligations"), "scales"),
        Link("fees", _("Fees"), "receipt", Audience.FIRMS | Audience.HOUSE),
        Link("statements", _("Statements"), "document"),
    ],
    ADMINISTRATION: [
        Link("own-standing", _("Admission"), "tick", Audience.FIRMS),
        Link("clients", _("Clients"), "case", Audience.FIRMS),
        Link("people", _("People"), "people", Audience.MEMBERS),
        Link("rights-changes", _("Changes of rights"), "people", Audience.HOUSE),
        Link("audit-trail", _("Audit trail"), "trail", Audience.MEMBERS),
        Link("security", _("Sign-ins"), "shield", power=Power.KEEP_LOGINS),
        Link("contacts", _("Contacts"), "letter"),
        Link("access", _("Access"), "key", Audience.DEALING),
        Link("exchange-settings", _("Exchange settings"), "sliders", Audience.FIRMS),
        Link("admin:index", _("Admin"), "sliders", Audience.HOUSE),
    ],
}


def show(visit: Visit, template: str, context: dict[str, Any], status: int = 200) -> HttpResponseBase:
    """The page or, if one of its tables is asked for as a file, that file."""
    name, _dot, file_type = visit.GET.get("export", "").partition(".")
    for each in context.values():
        if isinstance(each, Listing) and each.name == name:
            return export(each, file_type, visit.present.today)
    return render(
        visit,
        f"portal/{template}.html",
        _shell(visit, follows_depth=bool(context.get("follows_depth")), being_read=context.get("being_read")) | context,
        status=status,
    )


def top_standings(visit: Visit) -> list[Standing]:
    """A clearing member's level-1 accounts, its own first; a trading member's level 2; a limited login's topmost."""
    member = visit.present.reference.members.get(visit.caller.member or "")
    if member is None:
        return []
    seen = visible(SettlementAccount, visit.caller)
    if visit.caller.is_limited:
        accounts = seen.filter(is_closed=False).exclude(parent__in=seen)
    else:
        accounts = seen.filter(level=1 if member.is_clearing else 2, is_closed=False)
    return standings(visit.present, sorted(accounts, key=lambda each: each.purpose != each.Purpose.OWN))


def _shell(visit: Visit, *, follows_depth: bool, being_read: int | None) -> dict[str, Any]:
    visitor = Audience.of(visit.caller, visit.present)
    sections = {
        title: [link for link in links if link.audience & visitor and visit.caller.may(link.power)]
        for title, links in NAVIGATION.items()
    }
    followed = {name: last for name, last in visit.positions.items() if follows_depth or name != Stream.DEPTH}
    urls = [link.url for links in sections.values() for link in links]
    around = [url for url in urls if url == visit.path or (url != "/" and visit.path.startswith(url))]
    incoming = incoming_offers(visit.caller, visit.present.now)
    here = max(around, key=len, default="")
    is_used = {
        RISK: visit.caller.may(Power.SET_RISK),
        TRADING: visit.caller.may(Power.QUOTE),
        ADMINISTRATION: visit.caller.is_house or visit.caller.may(Power.KEEP_CLIENTS),
    }

    def is_open(title: Any, links: list[Link]) -> bool:
        """A section is folded away for those who have no work in it, so that the rest fits a laptop's screen."""
        return is_used.get(title, True) or any(link.url == here for link in links)

    return {
        "navigation": [(title, links, is_open(title, links)) for title, links in sections.items() if links],
        "here": here,
        "present": visit.present,
        "member": visit.present.reference.members.get(visit.caller.member or ""),
        "may": {power.value: visit.caller.may(power) for power in Power},
        "tops": top_standings(visit),
        "incoming_counts": incoming.aggregate(desk=Count("pk", filter=~OF_REPO), repo=Count("pk", filter=OF_REPO)),
        "unread_count": unread(visit.caller, visit.present.now).count(),
        "headlines": headlines(visit.caller, visit.present.now, being_read),
        "is_demo": is_demo(visit.present.market),
        "drill": latest_drill(visit.present) if visit.caller.is_house and is_demo(visit.present.market) else None,
        "running_session": running_session(),
        "last_events": ",".join(f"{stream}:{number}" for stream, number in followed.items()),
        "requests": partial(open_requests, visit.caller, visit.present.now),  # the blotter brings its own
        # A refresh must not use up a message that is meant for the answer to a click.
        "is_refresh": visit.htmx.trigger == "refresher",
    }
