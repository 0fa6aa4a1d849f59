"""A list takes as many queries with three times the rows."""

from statistics import mode

from django.urls import reverse

from clearing.rules.roles import HOUSE_ROLES, MEMBER_ROLES
from portal.admin import site
from tests.banks.files import Paid, load, notice, open_bank_account
from tests.house import SPOT, USD
from tests.otc import dealing
from tests.pages.queries import queries_of
from tests.pages.stops import Stop
from tests.pages.tours import PAGES
from tests.returns import parties
from tests.walks.statements import REQUEST
from tests.web.dealing import grant_supplier

MUST_GROW = {
    *("accounts", "offers", "trades", "refusals", "collateral", "obligations", "returns", "bank-details", "fees"),
    *("statements", "clients", "people", "contacts", "market", "batches", "forwarding", "bank-entries", "sessions"),
    *("entries", "admin:clearing_order_changelist", "admin:clearing_member_changelist"),
}


def add_one_of_everything(house, n):
    member, account, asset = f"MEM{n}", f"A1{n}", ("EUR", "CNY", "GBP")[n]
    house.do("add_asset", code=asset, kind="currency", name=asset)
    house.do("publish_risk", **USD | {"asset": asset})
    house.do("add_instrument", code=f"{asset}RUB_TOM", base=asset, near="T+1", **SPOT)
    house.do("add_member", code=member, category="B", name=member)
    house.do("add_login", username=f"alfa.{n}", member="ALFA", roles=["dealer"])
    house.do("apply_for_access", username=f"alfa.{n}", access="supplier")
    house.do("add_client", member="ALFA", code=f"C{n}", name="Client")
    house.do("add_contact", member="ALFA", name="Desk", address=f"desk{n}@example.org", topics=["notice"])
    house.open_account(account, member="ALFA")
    house.open_account(f"A2{n}", parent=account)
    for owner in (account, "A1"):
        house.do("deposit", account=owner, asset=asset, amount=100_000)
    house.do("deposit", account=account, asset="RUB", amount=1_000_000)
    house.do("announce_payment", account=account, asset="RUB", amount=5)
    house.do("levy_charge", account=account, kind="tax", amount=5, reason="Tax")
    house.trade(f"{account}T", "B1T", instrument="USDRUB_TOD")
    house.run()
    house.trade("A1T", "B1T", instrument=f"{asset}RUB_TOM")
    house.offer(f"{account}T", "buy", price="79")
    house.offer("B1T", "sell", price="81", counterparty="ALFA")
    house.ask("offer", trade_account=f"{account}T", instrument=dealing.TOM, side="buy", lots=1, price=1)
    dealing.quote(house, dealing.open_auction(house, f"{account}T", lots=1), "G1T", "80")
    dealing.open_auction(house, "B1T", lots=n + 1)
    house.do(
        "start_batch", trade_account=f"{account}T", instrument=dealing.TOM, side="buy", lots=2, seconds=60, slices=2
    )
    dealing.forward(house, dealing.forwarding_code(house, f"{account}T"), lots=1).or_raise()
    details = parties.details(house, account)
    parties.waiting(house, details, 10)
    parties.approved(house, details, 11)
    house.do("request_standing_return", parties.FIRST, details=details)
    house.do("request_report", **REQUEST, accounts=[account])
    load(notice(Paid(n + 1, "Unknown", f"R{n}"), name=f"N{n}"))


def lists(house):
    """Every page whose address names nothing, or an account, and every list in admin."""
    member, chief = house.browser("alfa.all"), house.browser("house.all")
    for walk in PAGES.values():
        for route, rule in walk.rules.items():
            if rule.of in ("", "account"):
                url = reverse(route, args=["A1"] if rule.of else [])
                yield from (Stop(route, "member", member, url), Stop(route, "house", chief, url))
    for model in site._registry:
        route = f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist"
        yield Stop(route, "house", chief, reverse(route))


def test_queries_do_not_grow_with_rows(house):
    house.do("add_login", username="alfa.all", member="ALFA", roles=sorted(MEMBER_ROLES))
    house.do("add_login", username="house.all", roles=sorted(HOUSE_ROLES))
    for supplier in ("alfa.all", "gama.dealer"):
        grant_supplier(house, supplier)
    parties.prepare(house)
    open_bank_account(house)
    add_one_of_everything(house, 0)
    stops = [stop for stop in lists(house) if (page := stop.fetch()).status_code == 200 and not page.streaming]
    short = [queries_of(stop) for stop in stops]
    for n in (1, 2):
        add_one_of_everything(house, n)
    stops[0].client.get(reverse("books"))  # the reference data and the exchange's settings are read once
    long = [queries_of(stop) for stop in stops]

    compared = list(zip(stops, short, long, strict=True))
    slower = [
        f"{stop}: from {len(few.statements)} to {len(many.statements)}, most often {mode(many.statements)}"
        for stop, few, many in compared
        if len(many.statements) > len(few.statements)
    ]
    assert not slower, "\n".join(slower)
    grown = {stop.name for stop, few, many in compared if many.html.count("<tr") > few.html.count("<tr")}
    assert MUST_GROW - grown == set()
