"""What only REPO has: the complex deal, the deposit, and the call of an open one (OPS; TR 1.1.1.20, 1.2.11.3)."""

from typing import Literal

from clearing.commands import Books, Command, Needs, Result, orders
from clearing.commands.amendments import both_sides
from clearing.commands.lookups import bad_terms, find, not_open, own_levels
from clearing.commands.notices import News, notify
from clearing.commands.open_repo import extended
from clearing.commands.path.terms import CodeOf, Figure, Number, OwnReference
from clearing.commands.postponing import move_trade
from clearing.commands.restating import Restatement
from clearing.models import Amendment, Mode, Notice, Trade
from clearing.queries.open_repo import running_on
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from exchange.commands.orders import Order, Paced, enter
from exchange.commands.pace import Paces
from otc.commands.entry import Intent, check_levels
from otc.commands.offers import Sized
from otc.rules.offers import check_hours

CALLED = News(
    Notice.Kind.MOVED,
    _("Open REPO {trade} on {account} has been called. Its second leg settles on {date}."),
    _("Open REPO {trade} has been called"),
)


class ComplexRepo(Sized, Command):
    """A REPO between two of a member's own accounts or clients, made at once by one order.

    `side` is that of `trade_account`. The terms are given as in an offer, and each side passes an offer's checks.
    """

    power = Power.TRADE
    is_set_based = True

    trade_account: CodeOf
    counter_trade_account: CodeOf
    instrument: CodeOf
    side: Side
    price: Figure
    discount: Figure | None = None
    client: CodeOf = ""
    counter_client: CodeOf = ""
    reference: OwnReference = ""
    counter_reference: OwnReference = ""

    def state_needs(self, needs: Needs) -> None:
        needs.trade_accounts.update((self.trade_account, self.counter_trade_account))
        needs.clients.update(filter(None, (self.client, self.counter_client)))

    def apply(self, books: Books) -> Result:
        members = [
            own_levels(books, each)[0].account.member for each in (self.trade_account, self.counter_trade_account)
        ]
        if len(set(members)) > 1 or (self.trade_account, self.client) == (
            self.counter_trade_account,
            self.counter_client,
        ):
            remedy = _("Give two of one member's trade accounts, or two of its clients.")
            raise bad_terms("OPS", _("These cannot be the sides of a complex deal."), remedy)
        if (instrument := books.published.instruments.get(self.instrument)) and not instrument.is_repo:
            raise bad_terms("OPS", _("{instrument} is not a REPO."), _("Choose one."), instrument=self.instrument)
        first = self._intent(books, members[0]).check(books)
        books.count_order(first.order, first.footprint)
        try:
            second = self._intent(books, members[0], is_counter=True).check(books)
        finally:
            books.count_order(first.order, first.footprint, -1)
        maker, taker = first.register(books), second.register(books)
        [made] = orders.trade(books, taker, [orders.Fill(maker, maker.lots, maker.price)])
        return {"offer": maker.number, "trade": made.match, "counter_offer": taker.number, "counter_trade": made.number}

    def note_refusal(self, books: Books, refusal: Refusal) -> None:
        self._intent(books, "").note_refusal(books, refusal)

    def _intent(self, books: Books, member: str, *, is_counter: bool = False) -> Intent:
        account, client, reference = (
            getattr(self, "counter_" * is_counter + name) for name in ("trade_account", "client", "reference")
        )
        side = self.side.opposite if is_counter else self.side
        terms = self.size | {"price": self.price, "discount": self.discount, "client": client, "reference": reference}
        return Intent(
            books.caller, Mode.COMPLEX, Access.OFFERS, account, self.instrument, side, counterparty=member, **terms
        )


class PlaceDeposit(Paced):
    """Cash for the house, which lends it on by REPO in that certificate's book, and holds the certificates itself.

    It meets borrowers' orders like any lender's, at `rate` or better, and must be covered in full.
    """

    power = Power.TRADE

    trade_account: CodeOf
    instrument: CodeOf
    amount: Figure
    rate: Figure | None = None
    rest: Literal["queue", "cancel", "fill_or_kill"] = "queue"
    client: CodeOf = ""
    reference: OwnReference = ""

    @property
    def _order(self) -> Order:
        same = self.model_dump(exclude={"amount", "rate"})
        return Order(side=Side.SELL, value=self.amount, price=self.rate, **same)

    def state_needs(self, needs: Needs) -> None:
        self._order.state_needs(needs)

    def apply(self, books: Books) -> Result:
        with books.kept(Paces).action():
            instrument = books.published.instruments.get(self.instrument)
            if instrument and not (instrument.is_repo and instrument.base in books.published.certificates):
                message, remedy = (
                    _("{instrument} takes no deposits."),
                    _("Choose a REPO in a general collateral certificate."),
                )
                raise bad_terms("TR 1.2.11.3", message, remedy, instrument=self.instrument)
            return enter(books, self._order.check(books, is_deposit=True))

    def note_refusal(self, books: Books, refusal: Refusal) -> None:
        self._order.note_refusal(books, refusal)


class CallRepo(Command):
    """Either side ends an open REPO. Its second leg then settles on the next Settlement Day, and is not extended."""

    power = Power.TRADE

    trade: Number

    def state_needs(self, needs: Needs) -> None:
        if trade := Trade.objects.filter(number=self.trade).first():
            needs.accounts.update(each.account_id for each in both_sides(trade))

    def apply(self, books: Books) -> Result:
        trade, clause = find(books, Trade, self.trade), "TR 1.1.1.20"
        check_levels(books, own_levels(books, trade.trade_account_id))
        if not books.published.instruments[trade.instrument_id].is_open_repo:
            remedy = _("It ends on its far date.")
            raise bad_terms(clause, _("Trade {trade} is not an open REPO."), remedy, trade=trade.number)
        check_hours(books.valuation, books.now, trade.instrument_id)
        restatement = Restatement(books, sides := both_sides(trade))
        if not (trade.far_date and running_on(books.published, [trade])) or restatement.is_settled(
            trade, trade.far_date
        ):
            raise not_open(clause, _("Trade {trade} cannot end any sooner."), trade=trade.number)
        dates = extended(books, trade, books.today)
        day = dates.far or dates.near
        for side in sides:
            move_trade(books, restatement, side, dates, Amendment.Kind.CALLED)
            notify(
                books,
                CALLED,
                books.lineage(side.account_id)[0],
                page=f"/trades/{side.number}/",
                trade=side.number,
                date=day,
            )
        restatement.commit()
        return {"trade": trade.number, "far_date": day.isoformat()}
