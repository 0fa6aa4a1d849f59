from playwright.sync_api import expect


def test_one_person_trades_and_moves_the_day_on(launched, window):
    page = window()
    page.locator("button[value='volga.dealer']").click()
    page.get_by_role("link", name="OTC desk").click()
    page.get_by_role("button", name="Accept").first.click()
    expect(page.locator(".toast")).to_contain_text("Traded")

    page.locator("[data-instrument=CNYRUB_TOD]").click()
    page.keyboard.type("777")
    page.get_by_label("Counterparty").select_option("URAL")
    page.get_by_label("Counterparty").press("Enter")
    expect(page.locator("#trades")).to_contain_text("777,000")

    page.get_by_role("link", name="Auctions").click()
    page.locator("[data-instrument=USD_TOM1M]").click()
    page.keyboard.type("100\n")
    # Three suppliers and two providers answer a swap: the best, and four more on each side.
    expect(page.locator(".auction .rung")).to_have_count(8)

    page.get_by_role("button", name="Switch role").click()
    page.locator("button[value=operator]").click()
    page.get_by_role("button", name="Jump to the next session, 14:00").click()
    expect(page.locator("#day li", has_text="Preliminary")).to_contain_text("done")
    today = page.locator("#day .toolbar span").inner_text()
    page.get_by_role("button", name="Jump to the next day").click()
    expect(page.locator(".toast", has_text="The clock has moved on.")).to_be_visible()
    expect(page.locator("#day .toolbar span")).not_to_have_text(today)
    expect(page.locator("#clock")).to_contain_text("10:0")

    page.get_by_role("link", name="Statements").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").first.click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
