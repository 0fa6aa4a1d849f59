from playwright.sync_api import expect

from clearing.models import Trade
from tests.web.dealing import grant_supplier


def go(page, link):
    page.get_by_role("link", name=link).first.click()
    expect(page.get_by_role("heading", name=link, level=1)).to_be_visible()
    expect(page.locator("#connection")).to_have_text("Live")
    return page


def quote(page, bid, ask):
    """From the keyboard alone."""
    expect(page.locator(".request")).to_have_count(1)
    page.keyboard.press("q")
    page.keyboard.type(bid)
    page.keyboard.press("Tab")
    page.keyboard.type(ask)
    page.keyboard.press("Enter")


def test_a_consumer_and_two_suppliers_in_three_windows(served, house, window):
    for login in ("beta.dealer", "gama.dealer"):
        grant_supplier(house, login)
    alfa = go(window("alfa.dealer"), "Auctions")
    beta, gama = (go(window(f"{member}.dealer"), "Quoting") for member in ("beta", "gama"))
    best_bid, best_ask = alfa.locator("button.best.sell"), alfa.locator("button.best.buy")

    alfa.locator("[data-instrument=USDRUB_TOM]").click()
    alfa.keyboard.type("100\n")
    expect(alfa.get_by_role("timer")).to_have_text("1:00")  # the market's clock is frozen
    expect(gama.locator(".request")).to_contain_text("Name hidden")

    # What GAMA has half typed outlives the refresh that BETA's price brings.
    gama.keyboard.press("q")
    gama.keyboard.type("79,9")
    quote(beta, "79,90", "80,15")
    expect(gama.locator(".request")).to_contain_text("Best 80.1500")
    gama.keyboard.type("5")
    gama.keyboard.press("Tab")
    gama.keyboard.type("80,20\n")
    expect(best_bid).to_contain_text("79.9500")
    expect(best_ask).to_contain_text("80.1500")
    expect(alfa.locator(".rung")).to_have_text(["Sell at 79.9000", "Buy at 80.2000"])
    expect(alfa.locator(".middle")).to_contain_text("0.2000")
    expect(gama.locator(".leading label")).to_contain_text(["Your bid"])
    expect(beta.locator(".leading label")).to_contain_text(["Your ask"])

    # Four steps of ten ticks take GAMA's ask to 80.10. ALFA's window is slow, and still shows BETA's old price.
    for _ in range(4):
        gama.keyboard.press("Shift+ArrowDown")
    held = []
    alfa.route("**/auctions/", lambda route: held.append(route) if not held else route.continue_())
    beta.keyboard.press("ArrowUp")
    beta.keyboard.press("Enter")
    expect(beta.locator(".leading label")).to_contain_text(["80.1525"])
    best_ask.click()
    expect(alfa.locator("#toasts")).to_contain_text("The quotation of 80.15 has been changed or withdrawn")
    assert not Trade.objects.exists()
    alfa.unroute("**/auctions/")

    gama.keyboard.press("Enter")
    expect(best_ask).to_contain_text("80.1000")
    expect(best_ask).to_contain_text("A1 limit after: 9,192,279.85")
    alfa.wait_for_timeout(500)  # a click that comes sooner than a person could read the price is refused
    best_ask.click()
    expect(alfa.locator(".outcome")).to_contain_text("Buy 100,000 USD @ 80.1000")
    expect(alfa.locator("[data-limit=A1] b")).to_have_text("9,192,279.85 RUB")
    expect(gama.locator("#toasts")).to_contain_text("has traded")
    expect(beta.locator(".request:not([inert])")).to_have_count(0)
    expect(beta.locator("#quotations tbody tr").first).to_contain_text("Not taken")
    assert set(Trade.objects.values_list("member", "side")) == {("ALFA", "buy"), ("GAMA", "sell")}


def test_the_blotter_sends_what_was_last_entered_and_nothing_old(served, house, window):
    grant_supplier(house, "beta.dealer")
    opened = house.do("open_auction", trade_account="A1T", instrument="USDRUB_TOM", lots=1, seconds=60)
    beta = go(window("beta.dealer"), "Quoting")
    bid, ask = beta.locator("[name=bid]"), beta.locator("[name=ask]")
    quote(beta, "80", "80,1")
    for key in ("ArrowUp", "Enter", "ArrowUp", "Enter"):  # without waiting for an answer
        beta.keyboard.press(key)
    expect(beta.locator(".request")).to_contain_text("Your ask 80.1050")

    house.do("quote", trade_account="B1T", side="buy", price="79.9", **opened)
    expect(bid).to_have_value("79.9000")
    beta.once("dialog", lambda question: question.accept())
    ask.fill("83")
    beta.keyboard.press("Enter")
    expect(beta.locator(".request")).to_contain_text("Your ask 83.0000")
    beta.keyboard.press("Escape")
    expect(beta.locator(".leading")).to_have_count(0)
    expect(bid).to_have_value("")

    house.do("cancel_auction", **opened)
    expect(beta.locator(".request")).to_contain_text("This auction has ended.")
    expect(beta.locator(".request")).to_have_count(0)


def test_a_suppliers_price_goes_with_its_last_window(served, house, window):
    grant_supplier(house, "beta.dealer")
    house.do("open_auction", trade_account="A1T", instrument="USDRUB_TOM", lots=1, seconds=60)
    alfa, beta = go(window("alfa.dealer"), "Auctions"), go(window("beta.dealer"), "Quoting")
    quote(beta, "80", "80.10")
    expect(alfa.locator("button.best")).to_have_count(2)
    beta.close()
    expect(alfa.locator("button.best")).to_have_count(0)
