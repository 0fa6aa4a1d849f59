"""A real worker makes the evening's run. One of the risk staff approves a share, and two override another."""

from playwright.sync_api import expect

from clearing.models import Login
from tests.daily_run.evenings import compute_dollar_and_shares, import_closes, standing
from tests.house import MONDAY


def test_approval_and_an_override(house, served, window):
    compute_dollar_and_shares(house)
    Login.objects.filter(username="second").update(password=Login.objects.get(username="risk").password)
    import_closes(house, "SBER", 330, 331, 332)
    import_closes(house, "GAZP", 130, 131, 132)
    risk, second = window("risk"), window("second")
    risk.get_by_role("link", name="Daily run").click()
    house.clock(f"{MONDAY} 19:00")
    expect(risk.locator("#runs tbody")).to_contain_text("Calculated")
    risk.locator("#runs tbody a").click()

    risk.get_by_role("checkbox", name="GAZP").check()
    house.do("reject_proposals", run=1, assets=["USD"], reason="A holiday")  # the page is drawn again
    expect(risk.locator("#decided")).to_contain_text("USD")
    risk.get_by_role("button", name="Approve the ticked").click()
    risk.get_by_role("button", name="Publish 1 asset").click()
    expect(risk.locator("#decided")).to_contain_text("GAZP")
    assert standing("GAZP").price == 132

    risk.locator("#waiting").get_by_role("link", name="SBER").click()
    risk.get_by_role("link", name="Override").click()
    risk.get_by_label("Price, RUB").fill("325")
    risk.get_by_label("Reason").fill("A thin close")
    risk.get_by_role("button", name="Propose it").click()

    second.locator("#attention .note", has_text="override").get_by_role("link").click()
    second.locator("#overrides tbody a").click()
    expect(second.locator("#override")).to_contain_text("332.00")
    second.get_by_role("button", name="Approve and publish").click()
    expect(risk.locator("#actions")).to_contain_text("In force")
    assert (standing("SBER").price, standing("SBER").origin) == (325, "overridden")
