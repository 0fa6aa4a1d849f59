"""A small market for tests, and short ways to act in it. Every action is a real command."""

from datetime import datetime
from decimal import Decimal

from django.test import Client

from clearing import reactions
from clearing.commands import COMMANDS, submit
from clearing.models import Login, SettlementAccount
from clearing.queries.accounts import standings
from clearing.queries.market import present
from clearing.rules.calendars import MOSCOW
from clearing.rules.roles import MEMBER_ROLES, SYSTEM
from clearing.tasks.sessions import run_inline

MONDAY = "2026-03-02"
# For tomorrow: mid = 80 × 14.6 / 36500 = 0.032, low = 0.024, high = 0.040.
USD = {
    "asset": "USD",
    "price": "80",
    "rates": ["10", "12", "14"],
    "limits": ["1000000", "5000000"],
    "band": ["76", "84"],
    "carry": [{"days": 1, "rate": "14.6", "up": "3.65", "down": "3.65"}],
}
SPOT = {"kind": "spot", "quote": "RUB", "lot": "1000", "tick": "0.0025", "fee": "0.0015", "fee_min": "25"}


def moscow(text):
    return datetime.fromisoformat(text).replace(tzinfo=MOSCOW)


def command(verb, /, **terms):
    return COMMANDS[verb].model_validate(terms)


def offer(trade_account, side, lots=1, price="80.10", instrument="USDRUB_TOM", **terms):
    return command(
        "offer", trade_account=trade_account, instrument=instrument, side=side, lots=lots, price=price, **terms
    )


class House:
    @classmethod
    def usual(cls):
        """Monday 10:00, frozen. USD is 80; USDRUB_TOD, USDRUB_TOM and USD_TOM1M have lots of 1,000.

        ALFA (category O) has A1 with 10,000,000 RUB, A2 under it, run with the trading member TRAD, with
        3,000,000 RUB, and A3 under that with 1,000,000 RUB. BETA (B) has B1 with 10,000,000 RUB and 200,000
        USD. GAMA (B) has G1 with 10,000,000 RUB. An account's trade account is its code and T. Each member has
        a login for each role, as `alfa.dealer`; the house has `operator` (operations) and `risk`.
        """
        house = cls()
        house.do("open_market", simulated_from=moscow(f"{MONDAY} 10:00"))
        house.do("add_login", username="operator", roles=["operations"])
        house.do("add_login", username="risk", roles=["risk"])
        house.do("add_asset", code="USD", kind="currency", name="US dollar")
        house.do("publish_risk", **USD)
        house.do("add_instrument", code="USDRUB_TOD", base="USD", near="T+0", **SPOT)
        house.do("add_instrument", code="USDRUB_TOM", base="USD", near="T+1", **SPOT)
        swap = SPOT | {"kind": "swap", "tick": "0.0001"}
        house.do("add_instrument", code="USD_TOM1M", base="USD", near="T+1", far="1M", **swap)
        for code, category in (("ALFA", "O"), ("BETA", "B"), ("GAMA", "B"), ("TRAD", "")):
            house.do("add_member", code=code, category=category, name=f"{code.title()} Bank")
            logins = [
                command("add_login", username=f"{code.lower()}.{role}", member=code, roles=[role])
                for role in sorted(MEMBER_ROLES)
            ]
            for login in logins:
                submit(login).or_raise()
        for code, member in (("A1", "ALFA"), ("B1", "BETA"), ("G1", "GAMA")):
            house.open_account(code, member=member)
            house.do("deposit", account=code, asset="RUB", amount=10_000_000)
        house.do("deposit", account="B1", asset="USD", amount=200_000)
        house.open_account("A2", parent="A1", trading_member="TRAD")
        house.open_account("A3", parent="A2")
        house.do("allocate", account="A2", asset="RUB", amount=3_000_000)
        house.do("allocate", account="A3", asset="RUB", amount=1_000_000)
        return house

    def ask(self, verb, /, by=SYSTEM, key=None, **terms):
        """The answer, refused or not."""
        return submit(command(verb, **terms), by, key)

    def do(self, verb, /, by=SYSTEM, **terms):
        """The result; a refusal is raised."""
        return self.ask(verb, by, **terms).or_raise()

    def open_account(self, code, **terms):
        self.do("add_account", code=code, **terms)
        self.do("add_trade_account", code=f"{code}T", account=code)

    def offer(self, *terms, by=SYSTEM, **more):
        """The offer's number."""
        return submit(offer(*terms, **more), by).or_raise()["offer"]

    def trade(self, buyer, seller, *terms, **more):
        return self.offer(buyer, "buy", *terms, **more), self.offer(seller, "sell", *terms, **more)

    def clock(self, to):
        self.do("set_clock", to=moscow(to), frozen=True)

    def run(self, kind="netting_and_settlement"):
        """Runs a session inline, and returns its number."""
        with reactions.offline():
            number = self.do("begin_session", kind=kind)["session"]
            run_inline(number)
        return number

    def standing(self, code):
        [standing] = standings(present(), SettlementAccount.objects.filter(code=code))
        return standing

    def held(self, code, asset="RUB") -> Decimal:
        return self.standing(code).account.portfolio.collateral(asset)

    def browser(self, username):
        """A test client that is signed in."""
        client = Client()
        client.force_login(Login.objects.get(username=username), "django.contrib.auth.backends.ModelBackend")
        return client
