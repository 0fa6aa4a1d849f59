"""The List of instruments and their specifications (CR 9.1)."""

import re
from decimal import Decimal
from typing import Annotated

from pydantic import Field, StringConstraints

from clearing.commands import Books, Command
from clearing.commands.lookups import bad_terms, check_amount, check_new, check_no_security, find
from clearing.commands.market import Minute
from clearing.commands.orders import cancel, resum
from clearing.commands.path.terms import CodeOf, Day, Figure, Name, NewCode
from clearing.models import Asset, Instrument, Order, Security
from clearing.rules.calendars import DAY, FAR_TERM, NEAR_TERM, REPO_TERM
from clearing.rules.instruments import Benchmark, Kind, Specification
from clearing.rules.money import RUB, fits
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _


class AddInstrument(Command):
    power = Power.OPERATE
    is_market_wide = True

    code: NewCode
    kind: Kind
    base: CodeOf
    quote: CodeOf
    lot: Figure
    tick: Figure
    fee: Figure
    fee_min: Figure
    near: Annotated[str, StringConstraints(pattern=f"^$|{NEAR_TERM}")] = ""
    far: Annotated[str, StringConstraints(pattern=f"^$|{FAR_TERM}|{REPO_TERM}")] = ""
    expires: Day | None = None
    is_cash_settled: bool = False
    fixes_on: Day | None = None
    priced_at: Benchmark | None = None
    is_prefunded: bool = False
    name: Name = ""

    def apply(self, books: Books) -> None:
        check_new(Instrument, self.code)
        check_no_security(books, self.quote, _("Quote it in a currency."))
        check_amount(books, self.base, self.lot)
        if self.base in (RUB, self.quote):
            remedy = _("Choose a base asset that is neither RUB nor the quote asset.")
            raise bad_terms(
                "CR 9.4", _("{base} cannot be traded for {quote}."), remedy, base=self.base, quote=self.quote
            )
        self._check_kind(books)
        _check_prices(self.tick, self.fee, self.fee_min)
        terms = self.model_dump(exclude={"base", "quote"}, exclude_none=True)
        Instrument.objects.create(base_id=self.base, quote_id=self.quote, **terms)

    def _check_kind(self, books: Books) -> None:
        is_future, is_repo, good_day = self.kind is Kind.FUTURE, self.kind is Kind.REPO, books.published.good_day
        is_security = self.base in books.published.securities
        bond = Security.objects.filter(asset=self.base, asset__kind=Asset.Kind.BOND).first()
        for holds, remedy in (
            (
                not is_security or is_repo or (self.kind is Kind.SPOT and not self.priced_at),
                _("A security is traded as spot at a price, or by REPO."),
            ),
            (not is_repo or (is_security and self.quote == RUB), _("A REPO is in a security, against RUB.")),
            (
                not is_repo or bool(re.match(REPO_TERM, self.far)),
                _("A REPO ends at T+n, 1D, 1W, 2W, 5W, after 1, 2, 3, 6, 9, 12, 18, 24, 30 or 36M, or is open: OD90."),
            ),
            (is_repo or not self.far or bool(re.match(FAR_TERM, self.far)), _("Only a REPO ends at 1D, or is open.")),
            (
                not bond or is_repo or bond.face_currency == self.quote,
                _("Quote a bond in the currency of its face value."),
            ),
            (
                not self.is_prefunded or (self.kind in (Kind.SPOT, Kind.REPO) and self.near == "T+0"),
                _("Only spot or a REPO that settles today is prefunded."),
            ),
            (
                bool(self.far) == (self.kind in (Kind.SWAP, Kind.SWAP_CONTRACT, Kind.REPO)),
                _("Give a far date for a swap, a swap contract or a REPO, and for nothing else."),
            ),
            (
                bool(self.expires) == is_future != bool(self.near),
                _("Give an expiry for a future, and a value date for anything else."),
            ),
            (
                is_future or not (self.is_cash_settled or self.fixes_on),
                _("Only a future is cash-settled, or on a fixing."),
            ),
            (self.kind is Kind.SPOT or not self.priced_at, _("Only spot is priced at a rate.")),
            (
                self.quote == RUB or (self.kind in (Kind.SPOT, Kind.SWAP) and not self.priced_at),
                _("Quote derivatives, and trades at a rate, in RUB."),
            ),
            (
                not self.expires or books.today < self.expires == good_day(self.expires, self.base),
                _("Give an expiry after today that is a settlement day for both assets."),
            ),
            (
                not self.fixes_on or self.expires == good_day(self.fixes_on + DAY, self.base),
                _("A future on a fixing expires on the first good day after its fixing date."),
            ),
        ):
            if not holds:
                raise bad_terms("House rules 3", _("These cannot be the terms of {code}."), remedy, code=self.code)


class ChangeInstrument(Command):
    """What is left out stays. Open offers that no longer fit are cancelled."""

    power = Power.OPERATE
    is_market_wide = True

    code: CodeOf
    name: Name | None = None
    tick: Figure | None = None
    fee: Figure | None = None
    fee_min: Figure | None = None
    is_listed: bool | None = None

    def apply(self, books: Books) -> None:
        old = find(books, Instrument, self.code)
        Instrument.objects.filter(code=self.code).update(**self.model_dump(exclude_none=True))
        new = Instrument.objects.get(code=self.code)
        _check_prices(new.tick, new.fee, new.fee_min)
        # An offer was checked with the old fee, so a higher one could take its account below zero.
        ends_all = not new.is_listed or new.fee > old.fee or new.fee_min > old.fee_min
        orders = [order for order in resum(books) if order.instrument_id == self.code]
        cancel(books, [order for order in orders if ends_all or order.price % new.tick], Order.Reason.INSTRUMENT)


class SetInstrumentHours(Command):
    """Its own hours narrow the market's; a time that is left out is the market's (OTC 9.19)."""

    power = Power.OPERATE
    is_market_wide = True

    code: CodeOf
    offers_from: Minute | None = None
    offers_until: Minute | None = None
    longest_auction_seconds: Annotated[int, Field(ge=5, le=3600)] = Specification.longest_auction_seconds

    def apply(self, books: Books) -> None:
        find(books, Instrument, self.code)
        hours = books.published.timetable.narrowed(self.offers_from, self.offers_until)
        if hours.offers_from > hours.offers_until:
            remedy = _("Give an opening before the close, with some of the market's hours between them.")
            raise bad_terms("OTC 9.19", _("It would never be open."), remedy)
        Instrument.objects.filter(code=self.code).update(**self.model_dump())


def _check_prices(tick: Decimal, fee: Decimal, fee_min: Decimal) -> None:
    if tick <= 0:
        raise bad_terms("CR 9.1", _("{tick} cannot be a tick."), _("Give more than zero."), tick=tick)
    if not (0 <= fee <= 100 and fee_min >= 0 and fits(fee_min, 2)):
        remedy = _("Give a rate of 0 to 100 per cent, and a minimum of zero or more, in whole kopecks.")
        raise bad_terms("House rules 3", _("This cannot be a fee."), remedy)
