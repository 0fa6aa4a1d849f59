"""Setting static parameters (RM 3.4)."""

from clearing.commands import Books, Command
from clearing.commands.path.terms import CodeOf
from clearing.models import Asset
from clearing.rules.roles import Power
from risk.models import StaticVersion


class SetStaticParameters(Command):
    """For one asset, or for a kind. It replaces all that was set for it, and applies from the next run."""

    power = Power.SET_RISK
    is_market_wide = True

    kind: Asset.Kind | None = None
    asset: CodeOf | None = None
    values: dict[str, str]

    def apply(self, books: Books) -> None:
        StaticVersion.objects.create(
            kind=self.kind or "", asset_id=self.asset, values=self.values, journal=books.journal, at=books.now
        )
