"""Short ways to hold auctions, stream quotations and forward offers in the usual market."""

from collections import Counter

from clearing.models import Event, Login, Stream

TOM = "USDRUB_TOM"


def caller(username):
    return Login.objects.get(pk=username).caller


def outcomes(answers):
    return Counter(answer.refusal.code if answer.refusal else "done" for answer in answers)


def told(stream, kind):
    """The changes of one kind that a stream, or a member's, has carried."""
    events = Event.objects.filter(stream=Stream.of_member(stream) if stream.isupper() else stream).order_by("number")
    return [change for event in events for change in event.changes if change["kind"] == kind]


def make_suppliers(house, *dealers):
    for username in dealers:
        house.do("grant_application", **house.do("apply_for_access", username=username, access="supplier"))


def open_auction(house, trade_account="A1T", lots=10, instrument=TOM, seconds=60, **terms):
    terms |= {"trade_account": trade_account, "instrument": instrument, "lots": lots, "seconds": seconds}
    return house.do("open_auction", **terms)["auction"]


def quote(house, auction, trade_account, price, side="sell", **terms):
    return house.do("quote", auction=auction, trade_account=trade_account, side=side, price=price, **terms)["quote"]


def add_provider(house, code="LP", **terms):
    house.do("add_provider", code=code, **terms)
    house.do("add_login", username=f"{code.lower()}.feed", member=code, roles=["provider"])


def levels(bids=(), asks=(), instrument=TOM):
    """Each side is given as {price: lots}."""
    sides = {"bids": bids, "asks": asks}
    return {"instrument": instrument} | {
        side: [{"price": price, "lots": lots} for price, lots in dict(given).items()] for side, given in sides.items()
    }


def stream(house, provider="LP", seconds=300, **prices):
    terms = {"trade_account": f"{provider}-1T", "instruments": [levels(**prices)], "seconds": seconds}
    house.do("stream_quotes", by=f"{provider.lower()}.feed", **terms)


def from_providers(house, trade_account, lots, side="buy", instrument=TOM, **terms):
    """The answer, refused or not."""
    terms |= {"trade_account": trade_account, "instrument": instrument, "side": side, "lots": lots}
    return house.ask("offer_to_providers", **terms)


def forwarding_code(house, trade_account, informing_member="GAMA"):
    return house.do("apply_for_forwarding", trade_account=trade_account, informing_member=informing_member)["code"]


def forward(house, code, **terms):
    """GAMA's dealer forwards a purchase, by default from GAMA itself. The answer, refused or not."""
    other_side = {} if "counter_code" in terms else {"trade_account": "G1T"}
    usual = {"instrument": TOM, "side": "buy", "lots": 10, "price": "80.10"}
    return house.ask("forward_offer", "gama.dealer", code=code, **usual | other_side | terms)
