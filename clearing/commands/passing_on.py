"""Nothing stays on a ported account: what reaches it afterwards goes on to the account that took its place."""

from collections.abc import Iterable

from clearing.commands import Books
from clearing.commands.path.ledger import Line
from clearing.models import Cause
from clearing.queries.audit import AUDITS
from clearing.queries.audit_of_portings import audit_portings
from clearing.queries.successors import Successors

AUDITS.append(audit_portings)


def pass_on(books: Books, accounts: Iterable[str], successors: Successors) -> None:
    """Every amount keeps its slot, so the house's books do not move. An account that was never ported is let be."""
    lines = []
    for code in sorted(successors.of.keys() & set(accounts)):
        balances, chain = books.lineage(code)[0].portfolio.balances, successors.chain(code)
        for giver in chain[:-1]:
            taker, porting = successors.of[giver]
            for account, sign in ((books.lineage(giver)[0], -1), (books.lineage(taker)[0], 1)):
                lines += [
                    Line(account, slot, sign * amount, Cause.PORTING, porting)
                    for slot, amount in sorted(balances.items())
                ]
    if lines:
        books.post(lines)
