"""The stop button: one command shuts an account or a login out, and ends all that it has open."""

from django.db.models import Q

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.flags import SetAccountFlag, Stop, stopped
from clearing.commands.logins import ChangeLogin, Username
from clearing.commands.lookups import find
from clearing.commands.orders import cancel, open_orders
from clearing.commands.path.terms import CodeOf
from clearing.models import Login, Order
from clearing.rules.accounts import Flag
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _


class _OnAccount(Command):
    power = Power.SET_FLAGS

    account: CodeOf
    by_house: bool = False  # the house's own stop, which the member cannot lift

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def _block(self, books: Books, *, on: bool) -> Stop:
        return SetAccountFlag(account=self.account, flag=Flag.BLOCKED, on=on, by_house=self.by_house).switch(books)


class StopAccount(_OnAccount):
    """Blocks the account and those below it, and cancels their offers, auctions, quotations and batches."""

    def apply(self, books: Books) -> Result:
        return self._block(books, on=True).counts


class ResumeAccount(_OnAccount):
    """Lifts the account's own stop. What was cancelled stays so, and a stop on an account above still holds."""

    def apply(self, books: Books) -> None:
        self._block(books, on=False)


class StopLogin(Command):
    """Switches the login off at once, and cancels its offers, auctions, quotations and batches.

    It needs no second person. Switching it on again is a change of rights, which does.
    """

    power = Power.SET_RIGHTS
    is_market_wide = True

    username: Username

    def apply(self, books: Books) -> Result:
        login = find(books, Login, self.username)
        if login.username == books.caller.login:
            raise Refusal(Code.IN_USE, "OTC 7.1", _("You would lock yourself out."), _("Ask a colleague to do it."))
        stop = Stop(Q(member=login.member_id, login=login.username), login.username)
        if login.member_id:
            orders = open_orders(books, Q(login=login.username))  # a trading member's are in its clearing member's name
            cancel(books, orders, Order.Reason.STOPPED)
            stop.offers += len(orders)
            stopped(books, stop)
        ChangeLogin(username=self.username, is_active=False).apply(books)
        return stop.counts
