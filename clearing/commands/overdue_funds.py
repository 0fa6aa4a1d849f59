"""What follows when a call to a fund passes its deadline (CR 7.4)."""

from clearing.commands import Books, Command, Result
from clearing.commands.fund_calls import NAMES, PAGE, matter_of, tell_of
from clearing.commands.letters import write
from clearing.commands.restrictions import restrict
from clearing.models import Notice
from clearing.models.fund_calls import FundCall
from clearing.models.notices import Topic
from clearing.queries.funds import newly_overdue
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

REASON = _("A call to the default fund or for stress collateral was not met in time.")


class EnforceFundCalls(Command):
    """Puts on full cover each member that has let a deadline pass. The call still stands."""

    power = Power.AUTOMATE
    is_market_wide = True

    def apply(self, books: Books) -> Result:
        calls = list(newly_overdue(books.now).select_related("fund").order_by("number"))
        for call in calls:
            FundCall.objects.filter(number=call.number).update(status=FundCall.Status.OVERDUE)
            for reader in (call.fund.member_id, None):
                _warn(books, reader, call)
            tell_of(books, call.fund)
        members = sorted({str(call.fund.member_id) for call in calls})
        for member in members:
            restrict(books, member, REASON)
        return {"overdue": members}


def _warn(books: Books, reader: str | None, call: FundCall) -> None:
    write(
        books,
        reader,
        Topic.MARGIN_CALL,
        matter_of(call),
        _("{fund}: {member} has not met call {number}"),
        _("{amount} RUB was due by {due}, Moscow time, and is still owed. {member} may trade only on full cover."),
        page=PAGE,
        kind=Notice.Kind.FUND_CALL,
        fund=NAMES[call.fund.kind],
        member=str(call.fund.member_id),
        number=call.number,
        amount=call.outstanding,
        due=call.due_at,
    )
