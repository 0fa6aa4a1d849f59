"""Tariff plans for a new house to start from. Their figures are examples, for the operator to review."""

from collections.abc import Iterator
from decimal import Decimal

from clearing.commands.tariffs import AddTariffPlan, KindRate
from clearing.models.tariffs import TariffPlan
from clearing.rules.instruments import Kind
from clearing.rules.money import round_to

# The spot rates, the minimum and the clearing share are Moscow Exchange's. The rest is ours.
CLEARING_SHARE = Decimal("0.425")
MINIMUM = Decimal(25)
# Code: name, per cent of a spot trade, RUB a month, bonus in per cent.
PLANS = {
    "BASIC": ("Basic", "0.0015", 0, 0),
    "ACTIVE": ("Active", "0.0010", 100_000, 5),
    "PRIME": ("Prime", "0.0008", 200_000, 10),
}
# Of the spot rate.
SHARES = {Kind.SPOT: "1", Kind.SWAP: "0.2", Kind.SWAP_CONTRACT: "0.2", Kind.FUTURE: "0.5", Kind.REPO: "0.2"}


def usual_tariffs() -> Iterator[AddTariffPlan]:
    """Those that the house does not have yet. No member is put on one."""
    for code, (name, spot_rate, monthly, bonus_rate) in PLANS.items():
        if not TariffPlan.objects.filter(code__iexact=code).exists():
            house_monthly = round_to(monthly * CLEARING_SHARE, 2)
            yield AddTariffPlan(
                code=code,
                name=name,
                rates=[_shared(kind, Decimal(spot_rate) * Decimal(share)) for kind, share in SHARES.items()],
                house_monthly=house_monthly,
                exchange_monthly=monthly - house_monthly,
                quarterly=Decimal(30_000),
                level_3_opening=Decimal(500),
                level_3_monthly=Decimal(100),
                free_orders=30_000,
                order_fee=Decimal("0.10"),
                bonus_threshold=Decimal(5 * monthly),
                bonus_rate=Decimal(bonus_rate),
            )


def _shared(kind: Kind, rate: Decimal) -> KindRate:
    house_rate, house_min = rate * CLEARING_SHARE, round_to(MINIMUM * CLEARING_SHARE, 2)
    return KindRate(
        kind=kind,
        house_rate=house_rate,
        house_min=house_min,
        exchange_rate=rate - house_rate,
        exchange_min=MINIMUM - house_min,
    )
