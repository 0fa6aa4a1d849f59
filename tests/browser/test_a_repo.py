from playwright.sync_api import expect

from tests.browser.test_an_auction import go
from tests.repo_desk.market import stage


def test_two_dealers_agree_a_repo_settle_it_early_and_meet_on_its_book(served, house, window):
    stage(house)
    alfa, beta = (go(go(window(f"{member}.dealer"), "REPO"), "OKA_1W") for member in ("alfa", "beta"))
    expect(alfa.get_by_label("Discount, %")).to_be_hidden()
    alfa.get_by_label("Negotiated").check()
    alfa.get_by_label("Counterparty").select_option("BETA")
    alfa.get_by_label("Discount, %").fill("5")
    alfa.get_by_label("Rate, %").fill("21")
    alfa.get_by_label("Value, RUB").fill("100 000")
    alfa.keyboard.press("Enter")
    expect(alfa.locator("#ticket .note")).to_contain_text("Give a rate from")

    alfa.get_by_label("Rate, %").fill("7,30")
    expect(alfa.locator("#preview")).to_contain_text("−99,889.65")
    alfa.keyboard.press("Enter")
    expect(alfa.locator("#ticket .note")).to_contain_text("far from the central rate")
    alfa.keyboard.press("Enter")
    expect(beta.locator("#incoming")).to_contain_text("99,889.65")
    expect(beta.locator("#repo-count")).to_have_text("1")
    beta.get_by_role("button", name="Accept").click()
    expect(alfa.locator("#trades")).to_contain_text("99,750.00")

    beta.get_by_label("Lend cash").check()
    beta.get_by_label("Rate, %").fill("2")
    beta.get_by_label("Lots", exact=True).fill("12")
    beta.keyboard.press("Enter")
    alfa.get_by_label("On the book").check()
    alfa.locator(".ask button").click()
    alfa.keyboard.type("5000\n")
    expect(beta.locator(".ask")).to_contain_text("7")

    for page in (alfa, beta):
        page.get_by_role("link", name="Maturities").click()
        expect(page.locator("#ladder")).to_contain_text("1,100")
        page.get_by_role("link", name="Execution reports").click()
        expect(page.locator("#connection")).to_have_text("Live")
    alfa.get_by_role("button", name="Tick all that are shown").click()
    alfa.get_by_role("button", name="Report one urgently").click()
    beta.on("dialog", lambda question: question.accept())
    beta.get_by_role("button", name="Answer").click()
    expect(alfa.locator("#legs")).to_contain_text("At once")
