"""The picture of the waterfall is to scale, and says its figures."""

from decimal import Decimal

import pytest
from defusedxml.ElementTree import fromstring

from reports.renderers.waterfall_picture import Tread, waterfall_picture


def drawn(loss, *treads):
    treads = [Tread(label, *map(Decimal, amounts)) for label, *amounts in treads]
    return fromstring(waterfall_picture(Decimal(loss), treads, name="The waterfall", loss_label="Loss"))[0]


def bars(picture, whole):
    """Each as its kind, its start and its end, in the roubles of a first bar that is `whole` long."""
    found = [(each.get("class"), float(each.get("x")), float(each.get("width"))) for each in picture.iter("rect")]
    _kind, left, width = found[0]
    return [(kind, round((x - left) * whole / width), round((x + w - left) * whole / width)) for kind, x, w in found]


def test_each_layer_begins_where_the_last_ends_and_the_loss_stops_in_one():
    picture = drawn(50, ("Collateral", 30, 30), ("Capital", 20, 40), ("Fund", 0, 30))
    assert bars(picture, 50) == [
        ("loss", 0, 50),
        ("borne", 0, 30),
        ("untouched", 30, 70),
        ("borne", 30, 50),
        ("untouched", 70, 100),
    ]
    assert (
        picture.get("aria-label")
        == "The waterfall. Loss: 50.00; 1. Collateral: 30.00; 2. Capital: 20.00; 3. Fund: 0.00"
    )


def test_what_no_layer_bears_is_a_last_row():
    picture = drawn(50, ("Collateral", 30))
    assert bars(picture, 50)[-1] == ("loss", 30, 50)
    assert [each.text for each in picture.iter("text")][-2:] == ["Left uncovered", "20.00"]  # 50 − 30


def test_a_kopeck_beside_a_billion_is_still_seen():
    picture = drawn("1000000000.01", ("Fund", 1_000_000_000), ("Capital", "0.01"))
    assert min(float(each.get("width")) for each in picture.iter("rect")) >= 1


@pytest.mark.parametrize("label", ["<script>", "Fund"])
def test_with_no_money_it_has_only_its_words(label):
    picture = drawn(0, (label, 0, 0))
    assert not list(picture.iter("rect"))
    assert f"1. {label}" in [each.text for each in picture.iter("text")]
