"""The part of `verify` that sets each default's close-out, waterfall and recoveries against the ledger."""

from collections.abc import Iterator

from django.db.models import Q, Sum

from clearing.models import Cause, Default, Fund, FundMovement, Recovery, SettlementAccount, Share
from clearing.queries.comparing import Amounts, differences, name_of, sums
from clearing.queries.resources import FUND_OF
from clearing.rules.default_waterfall import Layer
from clearing.rules.money import accumulate
from clearing.rules.portfolio import Book

_CAUSES = Cause.WATERFALL, Cause.RECOVERY


def audit_defaults() -> Iterator[str]:
    unmet: Amounts = {}
    for default in Default.objects.prefetch_related("sums", "shares", "layers", "recoveries"):
        is_completed = default.status == Default.Status.COMPLETED
        accumulate(unmet, (default.number,), -(default.still_uncovered if is_completed else default.deficit))
        if default.deficit != sum(each.deficit for each in default.sums.all()):
            yield f"The deficit of default {default.number} is not the sum of its accounts'."
        if is_completed:
            yield from _waterfall(default)
    for (number,), kept, right in differences(sums(("source",), Q(book=Book.DEFAULT_LOSS)), unmet):
        yield f"Default {number} has {-right} left unmet, but the ledger has {-kept}."
    yield from _bearers()


def _waterfall(default: Default) -> Iterator[str]:
    shares, has_money_before = default.shares.all(), False
    if (borne := sum(each.amount for each in shares) + default.uncovered) != default.loss:
        yield f"The loss of default {default.number} is {default.loss}, but its shares come to {borne}."
    for use in default.layers.all():
        if use.taken != sum(each.amount for each in shares if each.layer == use.layer):
            yield f"The shares in layer {use.layer} of default {default.number} do not come to {use.taken}."
        if use.taken and has_money_before:
            yield f"Default {default.number} took from layer {use.layer} while an earlier one had money."
        # An account's collateral meets that account's loss alone.
        has_money_before |= use.layer != Layer.COLLATERAL and use.taken < use.held
    returned = sum(each.returned for each in shares) + default.uncovered - default.still_uncovered
    if not default.recovered == returned == sum(each.amount for each in default.recoveries.all()):
        yield f"Default {default.number} has recovered {default.recovered}, which is not what has been given back."


def _bearers() -> Iterator[str]:
    """Each bearer has given, net of recoveries, just what its shares say; and only own accounts have given."""
    expected: Amounts = {}
    for share in Share.objects.exclude(layer=Layer.COLLATERAL).select_related("account"):
        if share.account and share.account.purpose != SettlementAccount.Purpose.OWN:
            yield f"{share.account_id} bore a part of default {share.default_id}, but is no own account."
        where = share.account_id or Fund.key_of(share.member_id, FUND_OF[Layer(share.layer)])
        accumulate(expected, (where,), -share.outstanding)
    for account, amount in Recovery.objects.exclude(account=None).values_list("account", "amount"):
        accumulate(expected, (account,), -amount)
    posted = sums(("account",), Q(cause__in=_CAUSES, account__isnull=False))
    moved = FundMovement.objects.filter(cause__in=_CAUSES).order_by().values_list("fund")
    posted |= {(fund,): amount for fund, amount in moved.annotate(Sum("amount"))}
    for key, kept, right in differences(posted, expected):
        yield f"The shares of {name_of(key)} in defaults come to {right}, but {kept} was posted."
