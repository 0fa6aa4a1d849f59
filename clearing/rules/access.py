"""The ways of trading OTC. The house grants each to a login, for some instruments or for all (OTC 7, 8)."""

from enum import StrEnum, auto

ALL_INSTRUMENTS = "*"


class Access(StrEnum):
    OFFERS = auto()  # "Trades with CCP", forwarded offers too
    CONSUMER = auto()  # opening auctions
    SUPPLIER = auto()  # quoting in them
    PROVIDERS = auto()  # offers to liquidity providers, and batches of them


def first_access(*, by_house: bool, is_supplier: bool) -> dict[str, list[str]]:
    """A consumer needs no application (OTC 7.3). A login that the house makes counts as applied for and granted."""
    granted = [Access.CONSUMER]
    if by_house:
        granted += [Access.OFFERS, Access.PROVIDERS, *([Access.SUPPLIER] if is_supplier else [])]
    return {access.value: [ALL_INSTRUMENTS] for access in sorted(granted)}
