"""What the deep sweeps have found, and the shallow ones would not."""

from tests.api.program import OFFER, Program, error_of


def field_of(response):
    assert error_of(response) == (400, "malformed")
    return response.json()["problems"][0]["field"]


def test_an_offer_with_no_size_makes_its_batch_malformed(house):
    alfa, sizeless = Program("alfa.dealer"), OFFER | {"lots": None}
    assert field_of(alfa.post("offers/batch/", {"offers": [OFFER, sizeless]})) == "offers.1"
    assert field_of(alfa.post("orders/batch/", {"commands": [{"order": sizeless}]})) == "commands.0"


def test_a_cursor_of_contracts_is_a_number(house):
    assert field_of(Program("alfa.dealer").get("contracts/", cursor="x")) == "cursor"


def test_key_terms_have_no_nul(house):
    sent = {"values": {"key_terms": "1\0"}}
    assert field_of(Program("risk").post("static-parameters/", sent)) == "values.key_terms"


def test_a_price_leaves_room_for_its_band(house):
    sent = {"prices": [{"date": "2026-03-02", "asset": "USD", "price": "9" * 18}]}
    assert field_of(Program("risk").post("prices/", sent)) == "prices.0.price"
