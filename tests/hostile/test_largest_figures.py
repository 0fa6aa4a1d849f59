"""The largest figures that a door takes make larger sums and products, which the rest of the day must bear."""

from clearing.models import Trade
from reports.models import Report
from tests.api.program import Program
from tests.hostile.sweeping import LARGEST
from tests.house import SPOT
from tests.path.audits import assert_right_and_replayable
from tests.reports.reading import Format, file_of


def test_a_trade_beyond_any_term_is_settled_shown_and_reported(house, faults):
    most, lots = int(LARGEST), 10**12
    for _ in range(9):
        house.do("deposit", account="A1", asset="RUB", amount=most)
    house.do("deposit", account="B1", asset="USD", amount=most)
    house.do("add_instrument", code="USD_LARGE", base="USD", near="T+0", **SPOT | {"lot": "100000"})
    house.trade("A1T", "B1T", lots, "80", "USD_LARGE")
    house.run()
    assert Trade.objects.get(member="ALFA").value == lots * 100_000 * 80 > most
    assert house.held("A1", "USD") == lots * 100_000

    alfa, browser = Program("alfa.treasurer"), house.browser("beta.treasurer")
    for address in ("trades/", "obligations/", "accounts/A1/limit/", "accounts/A1/funding/", "accounts/A1/outlook/"):
        alfa.read(address)
    for address in ("/", "/accounts/B1/", "/trades/"):
        assert browser.get(address, follow=True).status_code == 200
    assert Report.objects.filter(member="BETA")
    for report in Report.objects.filter(member="BETA"):
        assert all(file_of(report, format).read() for format in (Format.XML, Format.XLSX))
    assert not faults.found, faults.report()
    assert_right_and_replayable()
