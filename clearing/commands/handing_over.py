"""The step of a porting: a client's accounts are wound up with one member, and go on with another (CR 20)."""

from collections.abc import Collection, Iterator
from itertools import count

from django.db.models import Q

from clearing.commands import Books, Needs, bank_details
from clearing.commands.accounts import account_prefix, tell_of_account
from clearing.commands.certificates import empty_pools
from clearing.commands.depository import cancel_deliveries
from clearing.commands.flags import Stop, stopped
from clearing.commands.opening import Opening
from clearing.commands.orders import cancel, open_orders
from clearing.commands.outgoing import give_back
from clearing.commands.passing_on import pass_on
from clearing.commands.reminders import call_off
from clearing.commands.t0 import gather
from clearing.models import (
    Client,
    Contract,
    Debt,
    Instruction,
    Order,
    Payment,
    SettlementAccount,
    StandingReturn,
    TradeAccount,
)
from clearing.models.base import CODE_LENGTH
from clearing.models.portings import PortedAccount, Porting
from clearing.queries.portings import family_of, named_targets, receiving_trade_account
from clearing.queries.successors import Successor, Successors
from clearing.rules.accounts import Flag


def hand_over(books: Books, porting: Porting) -> int:
    """It has passed `check_ready`. Returns how many contracts moved."""
    tops = named_targets(porting)
    porting.accounts.exclude(source__in=tops).delete()  # closed since the consent
    family = list(family_of(list(tops)))
    codes = [row.code for row in family]
    books.load(Needs(accounts={*codes, *tops.values()}))
    _end_business(books, porting, codes)
    places = _Places(books, porting, tops, family)

    successors = Successors()
    successors.of |= {source: Successor(target.code, porting.number) for source, target in places.accounts.items()}
    pass_on(books, codes, successors)
    contracts = list(Contract.objects.filter(account__in=codes, status=Contract.Status.OPEN))
    for contract in contracts:
        target = places.accounts[contract.account_id]
        contract.account_id, contract.client = target.code, places.client_of(target).code
        contract.trade_account_id = places.trade_account_for(contract.trade_account_id, target)
    Contract.objects.bulk_update(contracts, ["account", "trade_account", "client"], 500)
    places.save()
    _move_debts(books, tops)

    SettlementAccount.objects.filter(code__in=codes).update(is_closed=True, short_days=0)
    TradeAccount.objects.filter(account__in=codes).update(is_closed=True)
    for row in family:
        tell_of_account(books, row)
    for code in tops:
        call_off(books.lineage(code)[0])
    return len(contracts)


def _end_business(books: Books, porting: Porting, codes: Collection[str]) -> None:
    """Whatever the base member has open on the accounts. What it had reserved to pay out is collateral again."""
    stop = Stop(Q(trade_account__account__in=codes, member=porting.member_id))
    cancel(books, open_orders(books, stop.instructions), Order.Reason.PORTED)
    stopped(books, stop)
    cancel_deliveries(books, Q(account__in=codes))
    gather(books, codes)
    empty_pools(books, codes)
    touching = Q(account__in=codes) | Q(to_account__in=codes)
    for instruction in Instruction.objects.filter(touching, status__in=Instruction.RESERVED).order_by("number"):
        give_back(books, instruction, Instruction.Status.CANCELLED)
    for standing in StandingReturn.objects.filter(account__in=codes).exclude(status=StandingReturn.Status.STOPPED):
        bank_details.stop(books, standing)
    Payment.objects.filter(account__in=codes, status=Payment.Status.ANNOUNCED).update(status=Payment.Status.DISMISSED)


def _move_debts(books: Books, tops: dict[str, str]) -> None:
    """Each keeps its date, so its penalty runs on. The base member's row ends, and stays in its own history."""
    for debt in Debt.objects.filter(account__in=tops, ended_at=None).order_by("pk"):
        same = {name: getattr(debt, name) for name in ("session_id", "date", "amount", "penalty")}
        Debt.objects.create(account_id=tops[debt.account_id], **same)
        debt.ended_at = books.now
        debt.save(update_fields=["ended_at"])


class _Places:
    """The recipient's account for each of the client's. Levels 2 and 3 are opened anew, under the recipient's codes."""

    def __init__(self, books: Books, porting: Porting, tops: dict[str, str], family: list[SettlementAccount]) -> None:
        self._books, self._porting, self._opening = books, porting, Opening(books, (), ())
        self._client: Client | None = None
        named = SettlementAccount.objects.select_related("client").in_bulk(tops.values())
        self.accounts = {source: named[target] for source, target in tops.items()}
        self._firsts = {code: first.code for code in named if (first := receiving_trade_account(code))}
        self._trade_accounts: dict[str, str] = {}
        self._codes = self._free_codes()
        for row in family:
            if row.parent_id:
                self._open_account(row, self.accounts[row.parent_id])
        # Closed ones too, since one may still hold a contract.
        under = TradeAccount.objects.filter(account__in=self.accounts, account__level__gt=1).select_related("account")
        for each in under.order_by("account__level", "code"):
            self._open_trade_account(each)

    def client_of(self, target: SettlementAccount) -> Client:
        """The one that the account is kept for. On an account that clients share, the one with that tax number."""
        if target.client:
            return target.client
        self._client = self._client or self._find_or_register_client()
        return self._client

    def trade_account_for(self, source: str, target: SettlementAccount) -> str:
        return self._firsts.get(target.code) or self._trade_accounts[source]

    def save(self) -> None:
        self._opening.save()
        for source, target in self.accounts.items():
            if target.level > 1:
                self._books.add(PortedAccount(porting=self._porting, source_id=source, target_id=target.code))

    def _open_account(self, row: SettlementAccount, parent: SettlementAccount) -> None:
        self.accounts[row.code] = account = SettlementAccount(
            code=next(self._codes),
            name=row.name,
            member_id=self._porting.recipient_id,
            parent_id=parent.code,
            level=row.level,
            purpose=SettlementAccount.Purpose.CLIENTS,
            client=self.client_of(parent),
            member_flags=_carried(row.member_flags),
        )
        self._opening.add_account(account)

    def _open_trade_account(self, row: TradeAccount) -> None:
        parent = self.trade_account_for(row.parent_id or "", self.accounts[row.account.parent_id or ""])
        self._trade_accounts[row.code] = code = next(self._codes)
        terms = {"member_flags": _carried(row.member_flags), "is_closed": row.is_closed}
        account = self.accounts[row.account_id].code
        self._opening.add_trade_account(TradeAccount(code=code, account_id=account, parent_id=parent, **terms))

    def _free_codes(self) -> Iterator[str]:
        stem = f"{account_prefix(self._porting.recipient_id)}P{self._porting.number}-"
        taken = {
            code.lower()
            for model in (SettlementAccount, TradeAccount)
            for code in model.objects.filter(code__istartswith=stem).values_list("code", flat=True)
        }
        return (f"{stem}{each}" for each in count(1) if f"{stem}{each}".lower() not in taken)

    def _find_or_register_client(self) -> Client:
        client, recipient = self._porting.client, self._porting.recipient_id
        known = Client.objects.filter(member=recipient)
        if client.tax_number and (same := known.filter(tax_number=client.tax_number).first()):
            return same
        taken = {code.lower() for code in known.values_list("code", flat=True)}
        numbered = (f"{client.code[: CODE_LENGTH - 8]}-{each}" for each in count(2))
        code = (
            next(each for each in numbered if each.lower() not in taken)
            if client.code.lower() in taken
            else client.code
        )
        facts = {name: getattr(client, name) for name in ("name", "tax_number", "is_individual")}
        copy = Client(key=Client.key_of(recipient, code), member_id=recipient, code=code, **facts)
        self._opening.add_client(copy)
        return copy


def _carried(flags: Collection[str]) -> list[str]:
    """Limit control and prohibitions go on protecting the record. A block was the base member's own affair."""
    return [flag for flag in flags if flag != Flag.BLOCKED]
