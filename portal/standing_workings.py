"""What members are shown behind an asset's standing parameters, and what follows from them."""

from clearing.rules.market import Publications
from portal.workings import Row, derived_rows, working_rows
from risk.queries.published_workings import published_workings
from risk.rules.subjects import SHARE

# A security's figures are also given for settlement in it (RM 11.2, 16.2).
SETTLEMENT_CURRENCY = "USD"


def standing_workings(published: Publications, asset: str) -> list[Row]:
    if (parameters := published.parameters.get(asset)) is None:
        return []
    workings = published_workings(asset)
    if asset in published.securities:  # typed figures have no workings to say so
        workings = {"kind": SHARE} | workings
    return [*working_rows(workings), *derived_rows(parameters, workings, published.parameters.get(SETTLEMENT_CURRENCY))]
