"""Posting a default's loss to those who bear it, and a recovery back to them (house rules 9)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from clearing.commands import Books
from clearing.commands.fund_calls import call_funds
from clearing.commands.fund_movements import move_fund
from clearing.commands.lookups import own_account
from clearing.commands.notices import News
from clearing.commands.orders import open_orders
from clearing.commands.parameters import restore_limits
from clearing.commands.path.ledger import Line, with_house
from clearing.commands.reminders import call_off_if_covered
from clearing.commands.restrictions import restrict
from clearing.models import Cause, Default, LayerUse, Notice, Recovery, Repayment, SettlementAccount, Share
from clearing.queries.resources import FUND_OF, waterfall_of
from clearing.rules.default_waterfall import Bearer, Layer, return_recovery
from clearing.rules.money import RUB, ZERO
from clearing.rules.portfolio import Book, Slot
from clearing.rules.wording import gettext_noop as _

FUNDS_USED = _("Its contribution or stress collateral was used to meet its default.")
BELOW_ZERO = News(
    Notice.Kind.NEGATIVE_LIMIT,
    _(
        "A haircut on collateral put the planned limit of {account} {missing} {asset} below zero. "
        "Open offers, if any, were cancelled, newest first, to restore it."
    ),
    _("The planned limit of {account} is below zero"),
)
_ROUBLES, _LOSS = Slot(Book.COLLATERAL, RUB), Slot(Book.DEFAULT_LOSS, RUB)


def meet_loss(books: Books, default: Default) -> dict[str, Decimal]:
    """Returns what each member bore, beyond the collateral that the close-out has taken already."""
    waterfall = waterfall_of(books.present, default)
    default.uncovered = waterfall.uncovered
    LayerUse.objects.bulk_create(
        LayerUse(default=default, layer=layer, held=waterfall.held(layer), taken=waterfall.taken(layer))
        for layer in Layer
    )
    shares = Share.objects.bulk_create(
        Share(
            default=default,
            layer=layer,
            member_id=bearer.member,
            account_id=bearer.account,
            held=waterfall.stakes[layer][bearer],
            amount=amount,
        )
        for layer in Layer
        for bearer, amount in waterfall.shares[layer].items()
    )
    later = [each for each in shares if each.layer != Layer.COLLATERAL]
    met = Line(None, _LOSS, default.deficit - default.uncovered, Cause.WATERFALL, default.number)
    books.post([met, *(line for each in later for line in _take(books, each))])

    call_funds(books, _fund_holders(later))
    if cut := [each.account_id for each in later if each.layer == Layer.HAIRCUT and each.account_id]:
        restore_limits(books, open_orders(books), cut, BELOW_ZERO)
    if default.member_id in _fund_holders(later):
        restrict(books, default.member_id, FUNDS_USED)  # CR 7.5
    return _by_member((each, each.amount) for each in later)


def _take(books: Books, share: Share) -> Iterator[Line]:
    """Collateral in other assets is not seized: what the account lacks in roubles falls due today."""
    about = Cause.WATERFALL, share.default_id
    if share.account_id is None:
        yield move_fund(books, share.member_id, FUND_OF[Layer(share.layer)], -share.amount, Cause.WATERFALL)
        return
    account = own_account(books, share.account_id)
    at_once = min(share.amount, account.portfolio.collateral(RUB))
    yield Line(account, _ROUBLES, -at_once, *about)
    due = Slot(Book.OBLIGATIONS, RUB, books.market.open_pool(books.today))
    yield from with_house(account, due, at_once - share.amount, *about)
    yield Line(None, Slot(Book.LIQUIDITY, RUB), at_once - share.amount, *about)


def return_to_bearers(books: Books, recovery: Recovery) -> dict[str, Decimal]:
    """Returns what each member got back."""
    default, about = recovery.default, (Cause.RECOVERY, recovery.default_id, recovery.reference)
    shares = {(Layer(each.layer), Bearer(each.member_id, each.account_id)): each for each in default.shares.all()}
    outstanding: dict[Layer, dict[Bearer, Decimal]] = defaultdict(dict)
    for (layer, bearer), share in shares.items():
        outstanding[layer][bearer] = share.outstanding
    returns = return_recovery(recovery.amount, default.still_uncovered, outstanding)
    parts = [(shares[layer, bearer], amount) for layer, each in returns.items() for bearer, amount in each.items()]

    payer = own_account(books, recovery.account_id) if recovery.account_id else None
    lines = [
        Line(payer, _ROUBLES if payer else Slot(Book.BANK, RUB), -recovery.amount, *about),
        Line(None, _LOSS, min(recovery.amount, default.still_uncovered), *about),
    ]
    for share, amount in parts:
        share.returned += amount
        share.save(update_fields=["returned"])
        Repayment.objects.create(recovery=recovery, share=share, amount=amount)
        lines.append(_give_back(books, share, amount))
    books.post(lines)
    for line in lines:
        if line.account and line.amount > 0:
            call_off_if_covered(books, line.account)
    call_funds(books, _fund_holders(share for share, _amount in parts))
    return _by_member(parts)


def _give_back(books: Books, share: Share, amount: Decimal) -> Line:
    """An account that has been closed since opens again for it."""
    if share.account_id is None:
        return move_fund(books, share.member_id, FUND_OF[Layer(share.layer)], amount, Cause.RECOVERY)
    SettlementAccount.objects.filter(code=share.account_id, is_closed=True).update(is_closed=False)
    return Line(own_account(books, share.account_id), _ROUBLES, amount, Cause.RECOVERY, share.default_id)


def _fund_holders(shares: Iterable[Share]) -> set[str]:
    return {each.member_id for each in shares if each.member_id and not each.account_id}


def _by_member(parts: Iterable[tuple[Share, Decimal]]) -> dict[str, Decimal]:
    totals: dict[str, Decimal] = {}
    for share, amount in parts:
        if share.member_id:
            totals[share.member_id] = totals.get(share.member_id, ZERO) + amount
    return totals
