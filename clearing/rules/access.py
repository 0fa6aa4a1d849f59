"""The ways of trading. The house grants each to a login, for some instruments or for all (OTC 7, 8)."""

from enum import StrEnum, auto

ALL_INSTRUMENTS = "*"


class Access(StrEnum):
    OFFERS = auto()  # "Trades with CCP", forwarded offers too
    CONSUMER = auto()  # opening auctions
    SUPPLIER = auto()  # quoting in them
    PROVIDERS = auto()  # offers to liquidity providers, and batches of them
    BOOK = auto()  # the exchange's order books


def first_access(*, by_house: bool, is_clearing: bool, is_supplier: bool) -> dict[str, list[str]]:
    """Neither a consumer (OTC 7.3) nor a dealer on the exchange needs an application.

    A login that the house makes counts as applied for and granted. Only clearing members trade OTC.
    """
    granted = [Access.BOOK, Access.CONSUMER] if is_clearing else [Access.BOOK]
    if by_house and is_clearing:
        granted += [Access.OFFERS, Access.PROVIDERS, *([Access.SUPPLIER] if is_supplier else [])]
    return {access.value: [ALL_INSTRUMENTS] for access in sorted(granted)}
