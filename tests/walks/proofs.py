"""The journal's seals and the record of an order, which no member sees."""

from reports.tasks.seals import seal_journal
from tests.walks import HOUSE, MARKUP, Pages, Registers, Routes, Rule


def make(house):
    offer, _other = house.trade("A1T", "B1T", reference=MARKUP[:20])
    house.clock("2026-03-03 10:00")
    seal_journal()
    return {"offer": offer}


PAGES = Pages(make, {"order-record": Rule(HOUSE, "offer")})
ROUTES = Routes(make, houses={"journal-seals"}, others={"offer-record"})
REGISTERS = Registers(make, {"journalseal"})
