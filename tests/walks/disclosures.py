"""Quarterly disclosures, which are the house's alone until they are published."""

from unittest.mock import patch

from clearing import reactions
from reports.tasks.disclosures import make_disclosure
from tests.walks import ANYONE, HOUSE, Pages, Registers, Routes, Rule


def prepared(house, quarter="2026-Q1"):
    """A PDF takes a second to make, so each of its files holds only its format's name."""
    with reactions.offline(), patch("reports.renderers.write", lambda format, _, file: file.write(format.encode())):
        number = house.do("prepare_disclosure", by="risk", quarter=quarter)["disclosure"]
        make_disclosure(number)
    return number


def make(house):
    house.clock("2026-04-01 10:00")
    house.do("publish_disclosure", disclosure=prepared(house))
    return {"disclosure": prepared(house)}


PAGES = Pages(
    make,
    {
        "disclosures": Rule(HOUSE),
        "new-disclosure": Rule(HOUSE, sent={"quarter": "2026-Q2"}),
        "disclosure": Rule(HOUSE, "disclosure"),
        "disclosure-file": Rule(HOUSE, "disclosure"),
        "publish-disclosure": Rule(HOUSE, "disclosure", sent={}),
        "public-disclosures": Rule(ANYONE),
    },
)
ROUTES = Routes(
    make,
    houses={"disclosures"},
    others={"disclosure", "disclosure-file"},
    actions={"disclosures": ("risk", {"quarter": "2026-Q2"}), "disclosure-publish": ("risk", {})},
    hidden={"disclosure-publish"},
)
REGISTERS = Registers(make, {"disclosure"})
