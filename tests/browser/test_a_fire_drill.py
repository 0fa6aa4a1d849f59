from playwright.sync_api import expect

from clearing.queries.audit import first_difference


def test_an_operator_is_walked_from_the_shock_to_a_recovery(launched, window):
    page = window()
    page.on("dialog", lambda dialog: dialog.accept())
    page.locator("button[value=operator]").click()

    def step(title, label):
        """The banner on every page leads back to the drill."""
        page.get_by_role("link", name=f"Fire drill. Next: {title}").click()
        page.locator("[aria-current=step]").get_by_text(label, exact=True).last.click()

    def press(name, done):
        page.get_by_role("button", name=name).first.click()
        expect(page.locator(".toast").last).to_contain_text(done)

    page.get_by_role("button", name="Start a fire drill").click()
    expect(page.locator("#drill")).to_contain_text("the dollar has jumped by 25 per cent")
    page.get_by_role("link", name="Risk console").last.click()
    expect(page.locator("#calls")).to_contain_text("DESNA-OWN")
    step("The margin call goes unmet", "Let the deadline pass")

    step("Close what you can", "Close positions")
    expect(page.locator("#effect")).to_contain_text("this is a default")
    page.locator("#positions").get_by_role("link", name="Hold an auction").click()
    page.get_by_label("Lots").fill("1000")
    page.get_by_role("button", name="Open the auction").click()
    press("Take it", "Traded")

    step("Propose a default", "Propose a default")
    page.get_by_role("button", name="Propose it").click()
    expect(page.locator(".next-step")).to_contain_text("You proposed this yourself")
    step("A second operator declares it", "Ask your colleague")
    step("Its client finds another member", "Take the application")
    step("Port the client", "To the porting")
    press("Port the client", "The client is ported")

    step("Close the member out", "To the default")
    press("Close out", "The member is closed out")
    press("Apply the waterfall", "The waterfall is applied")
    for bearer in ("The defaulter's contribution", "The house's dedicated capital", "VOLGA"):
        expect(page.locator("#shares")).to_contain_text(bearer)
    expect(page.locator("#shares")).not_to_contain_text("DESNA-SEG")
    expect(page.locator(".waterfall")).to_be_visible()

    step("Record a recovery", "Record a recovery")
    page.get_by_label("Amount, RUB").fill("1 000 000")
    page.get_by_role("button", name="Record it").click()
    expect(page.locator("#recoveries")).to_contain_text("1,000,000.00")
    expect(page.locator("#alarm")).not_to_contain_text("Fire drill")

    page.get_by_role("button", name="Switch role").click()
    page.locator("button[value='volga.treasurer']").click()
    page.get_by_role("link", name="Default fund").first.click()
    expect(page.locator("#standing")).to_contain_text("Replenishment")
    page.get_by_role("link", name="Defaults").click()
    page.locator("#defaults tbody a").first.click()
    page.locator(".papers a").first.click()
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").first.click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    assert first_difference() is None
