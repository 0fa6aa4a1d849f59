from playwright.sync_api import expect

from tests.browser.test_an_auction import go
from tests.exchange.trading import stage


def test_two_dealers_meet_on_a_live_book(served, house, window):
    stage(house)
    alfa, beta = (go(go(window(f"{member}.dealer"), "Order books"), "OKA_T1") for member in ("alfa", "beta"))
    beta.get_by_text("Sell", exact=True).click()
    beta.get_by_label("Price", exact=True).fill("100,50")
    beta.get_by_label("Lots", exact=True).fill("12")
    beta.keyboard.press("Enter")
    expect(alfa.locator(".ask")).to_contain_text("12")

    alfa.locator(".ask button").click()
    alfa.keyboard.type("5\n")
    expect(alfa.locator("#fills")).to_contain_text("100.50")
    expect(beta.locator("#tape")).to_contain_text("100.50")
    expect(beta.locator(".ask")).to_contain_text("7")
    expect(beta.get_by_role("img", name="The day's prices and volume")).to_be_visible()

    beta.get_by_role("button", name="Withdraw", exact=True).click()
    expect(alfa.locator("#ladder")).to_contain_text("The book is empty.")
