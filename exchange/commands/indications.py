"""Indicative quotes, which invite a negotiated deal (TR 1.9.24). The deal itself is an offer that names its sender."""

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.lookups import bad_terms, check_admitted, check_whole_member, find, not_found, not_open
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Number
from clearing.models import Member, Stream
from clearing.queries import changes
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.price_band import check_price
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from exchange.models import Indication
from otc.commands.entry import check_access
from otc.rules.offers import check_dates, check_hours, check_terms

CLAUSE = "TR 1.9.24"
MOST_OPEN = 100  # of one member


class Indicate(Command):
    """Shows every member, under this one's name, a price at which it may deal. It stands until the day ends."""

    power = Power.TRADE

    member: CodeOf
    instrument: CodeOf
    side: Side
    lots: Figure
    price: Figure

    def state_needs(self, needs: Needs) -> None:
        needs.members.add(self.member)

    def apply(self, books: Books) -> Result:
        check_admitted(member := find(books, Member, self.member))
        check_whole_member(books)
        check_access(member, books.caller, Access.OFFERS, self.instrument)
        check_hours(books.valuation, books.now, self.instrument)
        instrument = check_terms(books.published, self.instrument, self.lots, self.price)
        check_price(books.valuation, instrument, check_dates(books.valuation, instrument), self.price)
        if Indication.objects.filter(member=member, withdrawn_at=None, expires_at__gt=books.now).count() >= MOST_OPEN:
            message, remedy = _("A member has at most {most} indicative quotes."), _("Withdraw one first.")
            raise bad_terms(CLAUSE, message, remedy, most=MOST_OPEN)
        row = Indication.objects.create(
            number=books.numbers.draw(Series.INDICATION),
            at=books.now,
            member=member,
            instrument_id=instrument.code,
            side=self.side,
            lots=int(self.lots),
            price=self.price.quantize(instrument.tick),
            expires_at=books.published.timetable.end_of(books.today),
        )
        books.outbox.tell(Stream.MARKET, changes.mention("indication", row.number))
        return {"indication": row.number}


class WithdrawIndication(Command):
    power = Power.TRADE

    indication: Number

    def state_needs(self, needs: Needs) -> None:
        needs.members.update(Indication.objects.filter(number=self.indication).values_list("member", flat=True))

    def apply(self, books: Books) -> None:
        row = find(books, Indication, self.indication)
        if not books.caller.acts_for(row.member_id):
            raise not_found(self.indication)
        check_whole_member(books)
        if row.status_at(books.now) != Indication.Status.OPEN:
            raise not_open(CLAUSE, _("Indicative quote {number} no longer stands."), number=row.number)
        row.withdrawn_at = books.now
        row.save(update_fields=["withdrawn_at"])
        books.outbox.tell(Stream.MARKET, changes.mention("indication", row.number))
