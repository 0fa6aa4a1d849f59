"""A dealer's cap holds at the price that would be traded, and for whoever makes the trade happen."""

from tests.web.dealing import add_provider

SALE = {"trade_account": "A1T", "instrument": "USDRUB_TOM", "side": "sell", "lots": 10}


def test_a_low_limit_price_does_not_shrink_a_sale(house):
    add_provider(house)  # it bids 80 for 10 lots, which is 800,000
    house.do("set_deal_cap", username="alfa.dealer", cap=770_000)
    offer = house.ask("offer_to_providers", "alfa.dealer", price="76.5", **SALE)
    batch = house.ask("start_batch", "alfa.dealer", price="76.5", seconds=60, slices=2, **SALE)
    assert (offer.refusal.code, offer.refusal.figures["needed"], batch.refusal.code) == (
        "deal_cap",
        800_000,
        "deal_cap",
    )


def test_readiness_is_within_the_cap_of_the_dealer_who_declares_it(house):
    house.do("add_login", username="alfa.junior", member="ALFA", roles=["dealer"])
    house.do("set_deal_cap", username="alfa.junior", cap=80_000)
    code = house.do("apply_for_forwarding", trade_account="B1T", informing_member="ALFA")
    forwarded = house.do("forward_offer", "alfa.dealer", price="80", **SALE, **code)
    assert house.ask("declare_ready", "alfa.junior", **forwarded).refusal.code == "deal_cap"
    assert house.do("declare_ready", "alfa.junior", lots=1, **forwarded) == {"filled": 1}
