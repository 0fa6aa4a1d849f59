"""Offers that are sent through an informing member (CR 12)."""

from dataclasses import replace
from typing import Annotated, Self

from django.db.models import Q
from django.utils.translation import gettext
from pydantic import Field, model_validator

from clearing.commands import Books, Command, Needs, Result, orders
from clearing.commands.lookups import bad_terms, check_admitted, check_whole_member, find, not_found, not_open
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Number, OwnReference
from clearing.models import Member, Mode, Order
from clearing.queries import changes
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.legs import deal, value_in_roubles
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power, Role
from clearing.rules.wording import gettext_noop as _
from otc.commands.entry import Checked, Intent, admitted_levels, check_access
from otc.models import Forwarding, ForwardingCode
from otc.rules.offers import check_deal_cap, check_hours, check_terms

# Refusals that say nothing of the submitter's accounts.
_ABOUT_THE_TERMS = (Code.NO_SETTLEMENT_DAY, Code.SAME_MEMBER, Code.PRICE_BAND, Code.DEAL_CAP)


class ApplyForForwarding(Command):
    """The submitter lets another member send offers on one of its trade accounts, and gets their code (CR 12.2)."""

    power = Power.KEEP_ACCOUNTS

    trade_account: CodeOf
    informing_member: CodeOf

    def state_needs(self, needs: Needs) -> None:
        needs.trade_accounts.add(self.trade_account)
        needs.members.add(self.informing_member)

    def apply(self, books: Books) -> Result:
        member = admitted_levels(books, books.caller, self.trade_account)[0].account.member
        informing = books.members.get(self.informing_member)
        if (
            not (informing and informing.is_counterparty and books.members[member].is_counterparty)
            or informing.pk == member
        ):
            message, remedy = _("{member} is not another admitted clearing member."), _("Name another.")
            raise bad_terms("CR 12.2", message, remedy, member=self.informing_member)
        terms = {"member_id": member, "trade_account_id": self.trade_account, "informing_member_id": informing.code}
        if issued := ForwardingCode.objects.filter(revoked_at=None, **terms).first():
            raise Refusal(
                Code.ALREADY_EXISTS, "CR 12.3", _("That has the code {code}."), _("Use it."), code=issued.code
            )
        code = f"FW{books.numbers.draw(Series.APPLICATION):06}"
        ForwardingCode.objects.create(code=code, at=books.now, **terms)
        books.outbox.tell_members(changes.mention("forwarding_code", code), member, informing.code)
        return {"code": code}


class RevokeForwarding(Command):
    """Offers that were forwarded with the code stand."""

    power = Power.KEEP_ACCOUNTS

    code: CodeOf

    def state_needs(self, needs: Needs) -> None:
        needs.members.update(ForwardingCode.objects.filter(code=self.code).values_list("member", flat=True))

    def apply(self, books: Books) -> None:
        issued = find(books, ForwardingCode, self.code)
        if issued.revoked_at:
            raise not_open("CR 12.3", _("{code} is revoked already."), code=self.code)
        issued.revoked_at = books.now
        issued.save()
        change = changes.mention("forwarding_code", self.code)
        books.outbox.tell_members(change, issued.member_id, issued.informing_member_id)


class ForwardOffer(Command):
    """The informing member enters a submitter's offer, by its `code`, together with the one that matches it.

    That is its own, on `trade_account`, or another submitter's, by `counter_code` (CR 12.5). `side` is the first
    submitter's. Both are registered or neither; then they wait for its readiness, and cannot be withdrawn.
    """

    power = Power.TRADE
    keeps_writes_when_refused = True

    code: CodeOf
    instrument: CodeOf
    side: Side
    lots: Figure
    price: Figure
    trade_account: CodeOf = ""
    counter_code: CodeOf = ""
    client: CodeOf = ""
    reference: OwnReference = ""
    counter_client: CodeOf = ""
    counter_reference: OwnReference = ""

    @model_validator(mode="after")
    def _has_one_other_side(self) -> Self:
        if bool(self.trade_account) == bool(self.counter_code):
            raise ValueError(gettext("give either trade_account or counter_code"))
        return self

    def state_needs(self, needs: Needs) -> None:
        issued = ForwardingCode.objects.filter(code__in=[self.code, self.counter_code])
        needs.trade_accounts.update(issued.values_list("trade_account", flat=True), {self.trade_account} - {""})

    def apply(self, books: Books) -> Result:
        check_whole_member(books)
        first = self._authenticated(books, self.code)
        informing = books.members[first.informing_member_id]
        try:
            second = self._other_side(books, informing)
            check_hours(books.valuation, books.now, self.instrument)
            instrument = check_terms(books.published, self.instrument, self.lots, self.price)
        except Refusal as refusal:
            self._tell_submitter(books, first, refusal)
            raise
        forwarding = Forwarding(
            number=books.numbers.draw(Series.FORWARDING),
            at=books.now,
            login=books.caller.login,
            informing_member=informing,
            submitter_id=first.member_id,
            counterparty_id=second.member_id if second else informing.code,
            instrument_id=instrument.code,
            side=self.side.value,
            lots=int(self.lots),
            price=self.price,
            expires_at=books.published.hours_of(instrument).close_of_offers(books.today),  # CR 12.8.3
        )
        counter_account = second.trade_account_id if second else self.trade_account
        submitters = self._intent(
            books, forwarding.submitter_id, first.trade_account_id, self.side, forwarding.counterparty_id
        )
        counters = self._intent(books, forwarding.counterparty_id, counter_account, self.side.opposite, first.member_id)
        submitters.client, submitters.reference = self.client, self.reference
        counters.client, counters.reference = self.counter_client, self.counter_reference
        one = _checked(books, forwarding, submitters, None)
        pair = one, _checked(books, forwarding, counters, one.order)
        forwarding.expires_at = min(forwarding.expires_at, *(checked.order.expires_at for checked in pair))
        for checked in pair:
            checked.order.expires_at = forwarding.expires_at
            orders.rest(books, checked.register(books), checked.footprint)
        forwarding.offer, forwarding.counter_offer = (checked.order.number for checked in pair)
        forwarding.price = one.order.price
        _save(books, forwarding)
        return {"forwarding": forwarding.number}

    def _other_side(self, books: Books, informing: Member) -> ForwardingCode | None:
        """None if it is the informing member's own."""
        _check_informing(books, informing, self.instrument)
        if self.counter_code:
            return self._authenticated(books, self.counter_code, informing.code)
        if admitted_levels(books, books.caller, self.trade_account)[0].account.member != informing.code:
            raise not_found(self.code)
        return None

    def _tell_submitter(self, books: Books, issued: ForwardingCode, refusal: Refusal) -> None:
        """Of a pair too faulty to be listed (CR 12.6). It learns nothing of the other side's codes or accounts."""
        if refusal.code not in (Code.MARKET_CLOSED, Code.BAD_TERMS):
            message, member = _("The other side of what {member} forwarded was refused."), issued.informing_member_id
            refusal = Refusal(Code.COUNTERPARTY_FAILED, "CR 12.6", message, _("Ask {member}."), member=member)
        intent = self._intent(books, issued.member_id, issued.trade_account_id, self.side, "")
        intent.client, intent.reference = self.client, self.reference
        intent.note_refusal(books, refusal)

    def _authenticated(self, books: Books, code: str, informing: str | None = None) -> ForwardingCode:
        """A code works only for its own informing member (CR 12.9)."""
        issued = ForwardingCode.objects.filter(code=code, revoked_at=None).first()
        is_for_another = issued and informing and informing != issued.informing_member_id
        if issued is None or is_for_another or not books.caller.acts_for(issued.informing_member_id):
            message, remedy = _("You have no forwarding code {code}."), _("Ask the submitter for its code.")
            raise Refusal(Code.NOT_ADMITTED, "CR 12.4", message, remedy, code=code)
        return issued

    def _intent(self, books: Books, member: str, trade_account: str, side: Side, counterparty: str) -> Intent:
        """The code lends the informing member's dealer the submitter's authority, for this one offer."""
        sender = replace(books.caller, member=member, roles=frozenset({Role.DEALER}))
        terms = trade_account, self.instrument, side, self.lots, self.price, counterparty
        return Intent(sender, Mode.FORWARDED, Access.OFFERS, *terms)


class _Answer(Command):
    power = Power.TRADE

    forwarding: Number

    def state_needs(self, needs: Needs) -> None:
        for numbers in Forwarding.objects.filter(number=self.forwarding).values_list("offer", "counter_offer"):
            needs.orders.update(filter(None, numbers))

    def _waiting(self, books: Books) -> tuple[Forwarding, list[Order]]:
        forwarding = find(books, Forwarding, self.forwarding)
        if not books.caller.acts_for(forwarding.informing_member_id):
            message, remedy = _("Only the informing member answers for it."), _("Ask {member}.")
            raise Refusal(Code.NOT_ADMITTED, "CR 12.7", message, remedy, member=forwarding.informing_member_id)
        if forwarding.status_at(books.now) != Forwarding.Status.WAITING:
            raise not_open("CR 12.8", _("Forwarded offer {forwarding} has ended."), forwarding=self.forwarding)
        return forwarding, _pair(books, forwarding)


class DeclareReady(_Answer):
    """The informing member's readiness, for all the lots or for some. The rest lapses (CR 12.7, 12.8.2)."""

    lots: Annotated[int, Field(ge=1, lt=2**63)] | None = None

    def apply(self, books: Books) -> Result:
        forwarding, pair = self._waiting(books)
        _check_informing(books, books.members[forwarding.informing_member_id], forwarding.instrument_id)
        check_hours(books.valuation, books.now, forwarding.instrument_id)
        if (lots := self.lots or forwarding.lots) > forwarding.lots:
            message, remedy = _("The offer is for {lots} lots."), _("Give that many, or fewer.")
            raise bad_terms("CR 12.7", message, remedy, lots=forwarding.lots)
        instrument = books.published.instruments[forwarding.instrument_id]
        terms = deal(books.published, instrument, pair[0].dates, Side(forwarding.side), lots, forwarding.price)
        check_deal_cap(books.caller.deal_cap, value_in_roubles(books.published, terms))
        for order in pair:
            orders.release(books, order)
        orders.trade(books, pair[1], [orders.Fill(pair[0], lots, forwarding.price)])
        forwarding.status, forwarding.filled = Forwarding.Status.TRADED, lots
        _save(books, forwarding)
        return {"filled": lots}


class RefuseForwarded(_Answer):
    """The informing member's refusal deletes both offers (CR 12.8.1)."""

    def apply(self, books: Books) -> None:
        forwarding, pair = self._waiting(books)
        forwarding.status = Forwarding.Status.DECLINED
        _save(books, forwarding)
        orders.cancel(books, pair, Order.Reason.FORWARDING)


class ExpireForwardings(Command):
    """Writes down what is already so: with no word by the close, both offers have expired (CR 12.8.3)."""

    power = Power.AUTOMATE

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def apply(self, books: Books) -> None:
        for forwarding in Forwarding.objects.filter(status=Forwarding.Status.WAITING, expires_at__lte=books.now):
            forwarding.status = Forwarding.Status.EXPIRED
            _save(books, forwarding)


def end_with_its_offer(books: Books, order: Order) -> None:
    """Whatever cancels one offer of a pair cancels the other."""
    if order.mode == Mode.FORWARDED:
        named = Q(offer=order.number) | Q(counter_offer=order.number)
        for forwarding in Forwarding.objects.filter(named, status=Forwarding.Status.WAITING):
            pair, forwarding.status = _pair(books, forwarding), Forwarding.Status.CANCELLED
            _save(books, forwarding)
            orders.cancel(books, pair, Order.Reason.FORWARDING)


orders.order_cancelled.register(end_with_its_offer)


def _check_informing(books: Books, informing: Member, instrument: str) -> None:
    check_admitted(informing)
    check_access(informing, books.caller, Access.OFFERS, instrument)


def _checked(books: Books, forwarding: Forwarding, intent: Intent, counter: Order | None) -> Checked:
    """All are told of a refusal (CR 12.6), but its figures only the member whose offer failed."""
    try:
        return intent.check(books, lambda _member, _repo: counter)
    except Refusal as refusal:
        intent.note_refusal(books, refusal)
        forwarding.status, forwarding.refusal = Forwarding.Status.REFUSED, refusal.code
        _save(books, forwarding)
        if intent.sender.member == forwarding.informing_member_id or refusal.code in _ABOUT_THE_TERMS:
            raise
        message = _("The offer of {member} was refused as {cause}, so neither was registered.")
        remedy = _("That member finds the details in its register of refusals.")
        member = intent.sender.member or ""
        raise Refusal(Code.COUNTERPARTY_FAILED, "CR 12.6", message, remedy, member=member, cause=refusal.code) from None


def _pair(books: Books, forwarding: Forwarding) -> list[Order]:
    return [order for number in (forwarding.offer, forwarding.counter_offer) if (order := books.order(number or 0))]


def _save(books: Books, forwarding: Forwarding) -> None:
    forwarding.save()
    parties = forwarding.informing_member_id, forwarding.submitter_id, forwarding.counterparty_id
    books.outbox.tell_members(changes.mention("forwarding", forwarding.number), *parties)
