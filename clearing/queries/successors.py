"""Where a ported account's business has gone. A trade stays on the account that made it, so its changes follow."""

from datetime import datetime
from typing import NamedTuple

from clearing.models.portings import PortedAccount, Porting


class Successor(NamedTuple):
    account: str
    porting: int


class Successors:
    def __init__(self) -> None:
        links = PortedAccount.objects.filter(porting__status=Porting.Status.DONE)
        rows = links.values_list("source", "target", "porting", "porting__ended_at")
        self.of = {source: Successor(target, number) for source, target, number, _at in rows}
        self._ported_at = {source: at for source, _target, _number, at in rows if at}

    def chain(self, account: str) -> list[str]:
        """The account, and each that it has been ported to in turn."""
        successor = self.of.get(account)
        return [account, *(self.chain(successor.account) if successor else ())]

    def holder(self, account: str) -> str:
        return self.chain(account)[-1]

    def holder_at(self, account: str, moment: datetime) -> str:
        return next(code for code in self.chain(account) if code not in self.of or self._ported_at[code] > moment)

    def before(self, account: str) -> list[str]:
        """Those whose business it now holds."""
        return [source for source in self.of if self.holder(source) == account]
