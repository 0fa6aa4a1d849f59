"""New accounts, trade accounts and clients: checked against the registers and each other, then saved together."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db.models import Q
from django.db.models.functions import Lower

from clearing.commands import Books
from clearing.models import Client, SettlementAccount, TradeAccount
from clearing.models.base import Register
from clearing.queries import changes
from clearing.queries.scope import visible
from clearing.rules.accounts import CLEARS_FOR_OTHERS, Account, Flag
from clearing.rules.money import ZERO, round_down_to_kopeck
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _


class Opening:
    """It reads what it needs at the start, so ten thousand accounts take as many queries as one.

    It is given the `codes` to be opened, the accounts that they go `under`, and the codes of the `clients` named.
    """

    def __init__(
        self, books: Books, codes: Iterable[str], under: Collection[str], clients: Collection[str] = ()
    ) -> None:
        self._books = books
        wanted = {code.lower() for code in codes}
        self._taken = {model: _among(model, wanted) for model in (SettlementAccount, TradeAccount)}
        self._trade_accounts: dict[str, list[TradeAccount]] = defaultdict(list)
        above = SettlementAccount.objects.filter(code__in=under).values("parent")
        for row in TradeAccount.objects.filter(Q(account__in=under) | Q(account__in=above), is_closed=False):
            self._trade_accounts[row.account_id].append(row)
        named = Client.objects.alias(lower=Lower("code")).filter(lower__in={code.lower() for code in clients})
        if books.caller.is_limited:  # opening an account for a colleague's client would show it that client
            named = named.filter(~Q(member=books.caller.member) | Q(pk__in=visible(Client, books.caller)))
        self._clients: dict[str, Client] = {client.key.lower(): client for client in named}
        self._served: dict[tuple[str, str], bool] = {}
        self.accounts: list[SettlementAccount] = []
        self.trade_accounts: list[TradeAccount] = []
        self.clients: list[Client] = []

    def check_new(self, model: type[SettlementAccount | TradeAccount], code: str) -> None:
        """Codes that differ only in case would be mistaken for each other."""
        if code.lower() in self._taken[model]:
            raise Refusal(Code.ALREADY_EXISTS, "CR 3.1", _("{code} is taken."), _("Choose another code."), code=code)

    def client(self, member: str, code: str) -> Client | None:
        return self._clients.get(Client.key_of(member, code).lower())

    def trade_accounts_of(self, account: str) -> list[TradeAccount]:
        """The open ones."""
        return self._trade_accounts[account]

    def is_served(self, member: str, firm: str) -> bool:
        if (member, firm) not in self._served:
            accounts = SettlementAccount.objects.filter(member=member, trading_member=firm, is_closed=False)
            self._served[member, firm] = accounts.exists()
        return self._served[member, firm]

    def add_client(self, client: Client) -> None:
        self._clients[client.key.lower()] = client
        self.clients.append(client)

    def add_account(self, row: SettlementAccount) -> None:
        self._taken[SettlementAccount].add(row.code.lower())
        if row.level == 1 and self._is_prohibited(row.member_id):
            row.house_flags = sorted({*row.house_flags, Flag.NO_UNSECURED_PURCHASES})
        self.accounts.append(row)
        self._books.admit(Account(row.code, row.member_id, row.trading_member_id, row.parent_id, row.level))

    def add_trade_account(self, row: TradeAccount) -> None:
        self._taken[TradeAccount].add(row.code.lower())
        self._trade_accounts[row.account_id].append(row)
        self.trade_accounts.append(row)
        account = self._books.account(row.account_id)
        if account and account.level == 1 and self._is_prohibited(account.member):
            row.house_flags = sorted({*row.house_flags, Flag.NO_SHORT_SALES})

    def _is_prohibited(self, member: str) -> bool:
        """A new account is no way round a restriction (CR 7.4)."""
        row = self._books.members[member]
        return row.is_restricted and row.category == CLEARS_FOR_OTHERS

    def save(self) -> None:
        for row in (*self.clients, *self.accounts, *self.trade_accounts):
            self._books.add(row)
        tell, nothing = self._books.outbox.tell_members, round_down_to_kopeck(ZERO)
        for row in self.accounts:
            tell(changes.mention("account", row.code), row.member_id, row.trading_member_id)
            tell(changes.limit(row.code, nothing, nothing), row.member_id, row.trading_member_id)


def _among(model: type[Register], codes: Collection[str]) -> set[str]:
    rows = model._default_manager.annotate(lower=Lower("pk")).filter(lower__in=codes)
    return set(rows.order_by().values_list("lower", flat=True))
