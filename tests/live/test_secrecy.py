"""Every byte that each party is sent, over its socket, the API and the pages, is searched for the others.

All that could give a party away has its word in it: its code, name, tax number, accounts, login, client and reference.
"""

import re
from html import unescape
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

from django.urls import reverse

from clearing import reactions
from clearing.models import Member, Order, SettlementAccount, Trade, TradeAccount
from clearing.rules.roles import MEMBER_ROLES
from otc.models import Auction, Batch, Quotation
from portal.api import urls
from tests.api.program import ROOT, Program
from tests.web.reading import content, press

HIDDEN, NAMED = "capybara", "narwhal"  # consumers; only the second shows its name
WINNER, FAILING = SUPPLIERS = "wolverine", "flamingo"
PROVIDER, RIVAL = PROVIDERS = "porcupine", "reindeer"
MEMBERS = (HIDDEN, NAMED, *SUPPLIERS)
WORDS = (*MEMBERS, *PROVIDERS)

DIRECTORY = re.compile(r'<select[^>]* name="(?:counterparty|informing_member|recipient)".*?</select>', re.DOTALL)
# The code and the name alone, not as part of an account, a login, a client or a tax number.
SHOWN_NAME = re.compile(rf"{NAMED.upper()}(?![\w.-])|{NAMED.title()} Bank")


class Party:
    def __init__(self, word, house, watch):
        self.word, login = word, f"{word}.desk"
        self.program, self.browser = Program(login), house.browser(login)
        self.screen = watch(self.program, dict.fromkeys(self.program.read("me/")["streams"], 0))
        self.own = {"trade_account": f"{word.upper()}-1T", "reference": f"{word} reference"}
        self.own |= {"client": f"{word}_client"} if word in MEMBERS else {}
        self.sent = {}

    def do(self, command, **terms):
        return self.screen.do(command, **self.own, **terms)

    def read_socket(self):
        self.screen.events_until(self.program.read("snapshot/")["positions"])
        self.sent["socket"] = "\n".join(self.screen.received)

    def read_api(self):
        for address in api_addresses(self.program.read("me/")["streams"]):
            self.keep(address, self.program.client.get(address, headers=self.program.headers))

    def read_pages(self):
        """Follows every link from the front page, and tries each auction's page too."""
        waiting = {"/", *(reverse("auction", args=[each.number]) for each in Auction.objects.all())}
        while waiting:
            address = waiting.pop()
            response = self.browser.get(address)
            links = re.findall(r'(?:href|hx-get)="([^"]*)"', self.keep(address, response))
            found = (followed(address, link) for link in (*links, response.get("Location", "")))
            waiting |= set(filter(None, found)) - self.sent.keys()

    def keep(self, address, response):
        assert response.status_code < 500, address
        self.sent[address] = f"{response.headers}\n{content(response).decode()}"
        return self.sent[address]


def followed(page, link):
    """Another order of the same rows, or the same export as a spreadsheet, has nothing new."""
    parts = urlsplit(urljoin(page, unescape(link)))
    if parts.netloc or parts.path.startswith(("/static/", ROOT)) or parts.query.endswith(".xlsx"):
        return None
    query = urlencode([(name, value) for name, value in parse_qsl(parts.query) if not name.endswith("sort")])
    return f"{parts.path}?{query}" if query else parts.path


def api_addresses(streams):
    """Every route that reads; one with a parameter is tried with every party's rows."""
    registers = {"auction": Auction, "quote": Quotation, "batch": Batch, "offer": Order, "trade": Trade}
    registers |= {"member": Member, "provider": Member, "account": SettlementAccount, "trade_account": TradeAccount}
    yield from (f"{ROOT}events/?stream={stream}&limit=1000" for stream in streams)
    for route in urls.urlpatterns:
        if "get" in getattr(getattr(route.callback, "cls", None), "operations", ()):
            match list(route.pattern.converters):
                case []:
                    yield reverse(route.name)
                case [name] if name in registers:
                    keys = registers[name].objects.values_list("pk", flat=True)
                    yield from (reverse(route.name, args=[key]) for key in keys)


def admit(house):
    for word in WORDS:
        code = word.upper()
        who = {"code": code, "name": f"{word.title()} Bank", "tax_number": f"{code}77"}
        if word in PROVIDERS:
            house.do("add_provider", **who)
        else:
            house.do("add_member", category="B", supplier=word in SUPPLIERS, **who)
            house.do("add_client", member=code, code=f"{word}_client")
            house.open_account(f"{code}-1", member=code)
            house.do("deposit", account=f"{code}-1", asset="RUB", amount=1 if word == FAILING else 10_000_000)
        roles = ["provider", "treasurer"] if word in PROVIDERS else sorted(MEMBER_ROLES)
        house.do("add_login", username=f"{word}.desk", name=f"{word.title()} Dealer", member=code, roles=roles)


def run_auctions(parties):
    """Each consumer ends one auction in a trade and leaves another open. Every door carries some of the commands."""
    for word, best_only in ((HIDDEN, False), (NAMED, True)):
        consumer = parties[word]
        terms = {"lots": 1, "seconds": 60, "show_name": word == NAMED}
        spot = consumer.do("open_auction", instrument="USDRUB_TOM", best_only=best_only, **terms)
        winning = parties[WINNER].do("quote_both_ways", **spot, bid="80.00", ask="80.20")
        failing = parties[FAILING].do("quote_both_ways", **spot, bid="79.90", ask="80.10")
        if word == HIDDEN:
            refused = consumer.program.post(f"quotations/{failing['ask']}/take/")
            assert "supplier_failed" in consumer.keep("taking", refused)
        else:
            refused = press(consumer.browser, reverse("take-quote", args=[failing["ask"]]), reverse("auctions"))
            assert "failed its check" in consumer.keep("taking", refused)
        consumer.screen.do("take_quote", quote=winning["ask"])

        for is_taken in (True, False):
            swap = consumer.do("open_auction", instrument="USD_TOM1M", best_only=not best_only, **terms)
            parties[WINNER].do("quote_both_ways", **swap, bid="0.90", ask="1.00")
            parties[RIVAL].do("quote", **swap, side="buy", price="0.91")
            best = parties[PROVIDER].do("quote", **swap, side="sell", price="0.99")
            if is_taken:
                consumer.screen.do("take_quote", **best)


def deal_with_providers(house, parties):
    for word, price in ((PROVIDER, "80.10"), (RIVAL, "80.20")):
        instruments = [{"instrument": "USDRUB_TOM", "asks": [{"price": price, "lots": 3}]}]
        parties[word].screen.do("stream_quotes", trade_account=f"{word.upper()}-1T", instruments=instruments)
    terms = {"instrument": "USDRUB_TOM", "side": "buy"}
    assert len(parties[HIDDEN].do("offer_to_providers", **terms, lots=4)["trades"]) == 2
    with reactions.offline():
        house.do("run_slice", **parties[NAMED].do("start_batch", **terms, lots=2, slices=2, seconds=60))
    assert Batch.objects.get().filled == 1


def without_directory(party, address, text, directory):
    """It is set aside only if it is just what it was before anyone took part."""
    if address == f"{ROOT}counterparties/":
        assert party.program.rows("counterparties/") == directory
        return ""
    if address == f"{ROOT}bridge/tables/FIRMS/":
        for each in directory:
            text = text.replace(f'{{"FIRMID":"{each["code"]}","FIRMNAME":"{each["name"]}","STATUS":"A"}}', "")
    for choice in DIRECTORY.findall(text):
        options = re.findall(r'<option value="([^"]+)"', choice)
        assert options == [each["code"] for each in directory], address
        assert not [word for word in PROVIDERS if word in choice.lower()], address
    return DIRECTORY.sub("", text)


def test_no_party_is_sent_anything_of_one_that_the_rules_hide(house, watch):
    with reactions.offline():
        admit(house)
    parties = {word: Party(word, house, watch) for word in WORDS}
    directories = {word: party.program.rows("counterparties/") for word, party in parties.items()}
    for word, directory in directories.items():
        everyone = {"ALFA", "BETA", "GAMA", *map(str.upper, MEMBERS)} - {word.upper()}
        assert {each["code"] for each in directory} == (everyone if word in MEMBERS else set())

    run_auctions(parties)
    deal_with_providers(house, parties)
    assert set(Trade.objects.values_list("member", flat=True)) == {word.upper() for word in WORDS if word != FAILING}

    for word, party in parties.items():
        party.read_socket()
        party.read_api()
        party.read_pages()
        for address, whole in party.sent.items():
            text = without_directory(party, address, whole, directories[word])
            text = SHOWN_NAME.sub("", text) if word in SUPPLIERS else text
            leaks = [other for other in WORDS if other != word and other in text.lower()]
            assert not leaks, (word, address)

        # The search would have found something: each door did carry the party's own dealings.
        exports = [text for address, text in party.sent.items() if address.endswith(".csv")]
        for door in (
            party.sent["socket"],
            party.sent[f"{ROOT}offers/"] + party.sent[f"{ROOT}quotations/"],
            "".join(exports),
        ):
            assert party.own["trade_account"] in door
    supplier = parties[WINNER].sent
    for door in ("socket", f"{ROOT}requests/", reverse("quoting")):
        assert SHOWN_NAME.search(supplier[door]), door
    assert {reverse(page) for page in ("auctions", "providers", "batches")} <= parties[HIDDEN].sent.keys()
    assert reverse("liquidity") in parties[PROVIDER].sent
