import os

from playwright.sync_api import expect, sync_playwright

from tests.api.program import ROOT, Program
from tests.live.server import serving


def test_a_stranger_with_a_token_can_try_a_call_under_the_content_security_policy(house):
    token = Program("alfa.dealer").headers["Authorization"].removeprefix("Bearer ")
    complaints = []
    with serving() as host, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=os.environ.get("NOVATE_CHROMIUM")).new_page()
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        response = page.goto(f"http://{host}{ROOT}docs/")
        assert "default-src 'self'" in response.headers["content-security-policy"]

        page.get_by_role("button", name="Authorize", exact=True).click()
        page.locator(".modal-ux input").fill(token)
        page.locator(".modal-ux button[type=submit]").click()
        page.locator(".modal-ux .btn-done").click()
        page.get_by_text("Get me", exact=True).click()
        page.get_by_role("button", name="Try it out").click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text('"login": "alfa.dealer"', timeout=30_000)
    assert complaints == []
