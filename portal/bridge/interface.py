"""Every table and transaction, by name. Their modules register themselves."""

from clearing.commands import Answer, submit
from clearing.queries.market import present
from clearing.rules.roles import Caller
from portal.bridge.table import Table
from portal.bridge.transaction import Sender, Transaction
from portal.modules import modules_of

TABLES: dict[str, Table] = {each.name: each for module in modules_of("portal.bridge.tables") for each in module.TABLES}
TRANSACTIONS: dict[str, type[Transaction]] = {
    each.name: each for module in modules_of("portal.bridge.transactions") for each in module.TRANSACTIONS
}


def send(transaction: Transaction, caller: Caller, key: str) -> Answer:
    """Its result is in the bridge's own fields."""
    answer = submit(transaction.command(Sender(caller, present(), key)), caller.login, key)
    return answer if answer.refusal else answer._replace(result=transaction.answer(answer.result))
