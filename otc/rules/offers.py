"""The checks on an offer's own terms, in the order of house rules 6."""

from datetime import date, datetime
from decimal import Decimal
from zlib import crc32

from clearing.rules.accounts import FULLY_COVERED, Account
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Benchmark, Specification
from clearing.rules.market import Publications, Valuation
from clearing.rules.money import fits, round_to
from clearing.rules.price_band import Band
from clearing.rules.refusals import Code, Refusal
from clearing.rules.repo import MOST_LOTS
from clearing.rules.wording import gettext_noop as _

# Few enough that the largest batch fits PostgreSQL's table of locks.
LOCKS_FOR_AN_INSTRUMENT = 16


def lock_of(instrument: str, price: Decimal, lots: Decimal) -> str:
    """Only equal terms match, so offers at other prices need not wait, though most are in one instrument."""
    terms = f"{price.as_integer_ratio()} {lots.as_integer_ratio()}"
    return f"{instrument} {crc32(terms.encode()) % LOCKS_FOR_AN_INSTRUMENT}"


def lock_of_repo(instrument: str) -> str:
    """Its lots may be known only under the lock, so all its offers share one."""
    return f"{instrument} repo"


def check_not_suspended(published: Publications, now: datetime, code: str) -> None:
    if reason := published.suspension:
        message, remedy = _("The clearing house has suspended trading: {reason}"), _("Wait until it is resumed.")
        raise Refusal(Code.MARKET_CLOSED, "CR 21.1", message, remedy, reason=reason)
    if (instrument := published.instruments.get(code)) and instrument.is_halted(now):
        message, remedy = _("Trading in {instrument} is halted: {reason}"), _("Wait until it is resumed.")
        raise Refusal(Code.MARKET_CLOSED, "TR 1.21.4", message, remedy, instrument=code, reason=instrument.halt_reason)


def check_hours(valuation: Valuation, now: datetime, instrument: str) -> None:
    check_not_suspended(valuation.published, now, instrument)
    timetable = valuation.published.hours_of(valuation.published.instruments.get(instrument))
    if not (valuation.published.is_settlement_day(valuation.today) and timetable.takes_offers(now)):
        raise Refusal(
            Code.MARKET_CLOSED,
            "CR 10.6, Supplement 1",
            _("The market is closed."),
            _("Offers are taken on Settlement Days from {opens} to {closes}, Moscow time."),
            opens=f"{timetable.offers_from:%H:%M}",
            closes=f"{timetable.offers_until:%H:%M}",
        )


def is_tradable(published: Publications, instrument: Specification) -> bool:
    assets = instrument.base, instrument.quote, published.face_currency(instrument.base)
    return instrument.is_listed and all(map(published.is_priced, assets))


def check_terms(published: Publications, code: str, lots: Decimal | None, price: Decimal | None) -> Specification:
    """A REPO that is given by its value has no lots yet."""

    def refuse(message: str, remedy: str, **values: Decimal | str) -> Refusal:
        return Refusal(Code.BAD_TERMS, "CR 10.10.1", message, remedy, instrument=code, **values)

    instrument = published.instruments.get(code)
    if instrument is None or not instrument.is_listed:
        raise refuse(_("{instrument} is not a listed instrument."), _("Choose one from the List."))
    if not is_tradable(published, instrument):
        raise refuse(_("{instrument} has no risk parameters yet."), _("Wait until the house publishes them."))
    if lots is not None and (not 0 < lots <= MOST_LOTS or lots % 1):
        raise refuse(_("{lots} is not a number of lots."), _("Give a whole number, from 1 to a trillion."), lots=lots)
    if price is None:
        return instrument
    if price % instrument.tick:
        message, remedy = _("{price} is not on the tick of {instrument}."), _("Give a multiple of {tick}.")
        raise refuse(message, remedy, price=price, tick=instrument.tick)
    if instrument.priced_at and price:
        raise refuse(_("{instrument} is dealt at its rate, with no price of its own."), _("Give a price of 0."))
    if price <= 0 and not (instrument.far or instrument.priced_at):
        raise refuse(_("{price} is not a spot price."), _("Give more than zero."), price=price)
    return instrument


def check_repo_terms(
    instrument: Specification, value: Decimal | None, discount: Decimal | None, *, takes_repo: bool
) -> None:
    code = instrument.code
    if not instrument.is_repo and (value, discount) != (None, None):
        message, remedy = _("{instrument} is not a REPO."), _("Give lots, and no value or discount.")
        raise Refusal(Code.BAD_TERMS, "CR 10.10.1", message, remedy, instrument=code)
    if instrument.is_repo and not takes_repo:
        message, remedy = _("{instrument} is a REPO."), _("Negotiate it, or send an order to its book.")
        raise Refusal(Code.BAD_TERMS, "TR 1.2.11", message, remedy, instrument=code)
    if value is not None and (value <= 0 or not fits(value, 2)):
        message, remedy = _("{value} is not the value of a REPO."), _("Give more than zero, in whole kopecks.")
        raise Refusal(Code.BAD_TERMS, "OPS Appendix 1", message, remedy, value=value)


def check_benchmark(valuation: Valuation, instrument: Specification, account: Account, *, is_offer: bool) -> None:
    """A trade at a rate, or a future on a fixing, is dealt by offers alone, and only until its rate is known."""
    code, fixes_on = instrument.code, instrument.fixes_on or valuation.today
    if account.category == FULLY_COVERED:
        message, remedy = _("Category C does not trade {instrument}."), _("Use an instrument with a price.")
        raise Refusal(Code.NOT_ADMITTED, "CR 4.2, 13.7", message, remedy, instrument=code)
    known = valuation.published.last_fixed.get((instrument.base, instrument.priced_at or Benchmark.FIX), date.min)
    has_expired = instrument.expires and instrument.expires <= valuation.today
    if (known >= fixes_on or valuation.today > fixes_on) and not has_expired:
        message, remedy = _("The rate of {instrument} has been fixed."), _("Use an instrument with a price.")
        raise Refusal(Code.MARKET_CLOSED, "CR 13.6", message, remedy, instrument=code)
    if not is_offer:
        message, remedy = _("{instrument} is dealt only by offers."), _("Send one from the desk.")
        raise Refusal(Code.BAD_TERMS, "CR 13.6", message, remedy, instrument=code)


def check_dates(valuation: Valuation, instrument: Specification) -> ValueDates:
    if instrument.expires and instrument.expires <= valuation.today:
        message, remedy = _("{instrument} is not traded from its expiry, {date}."), _("Use a later future.")
        raise Refusal(
            Code.NO_SETTLEMENT_DAY,
            "House rules 6",
            message,
            remedy,
            instrument=instrument.code,
            date=instrument.expires,
        )
    if (dates := valuation.value_dates(instrument)) is None and instrument.base in valuation.published.coupons:
        message = _("{asset} has no face value outstanding on the settlement date.")
        remedy = _("It is redeemed by then, or the house has yet to import its coupons.")
        raise Refusal(Code.NO_SETTLEMENT_DAY, "TR 1.10.7", message, remedy, asset=instrument.base)
    if dates is None:
        raise Refusal(
            Code.NO_SETTLEMENT_DAY,
            "OTC 9.20",
            _("{instrument} settles today, which is not a settlement day for both of its assets."),
            _("Use an instrument with a later value date."),
            instrument=instrument.code,
        )
    return dates


def check_other_member(member: str, counterparty: str | None) -> None:
    if counterparty == member:
        message, remedy = _("A member cannot trade with itself."), _("Name another counterparty, or none.")
        raise Refusal(Code.SAME_MEMBER, "OTC 9.2", message, remedy)


def check_deal_cap(cap: Decimal | None, value: Decimal) -> None:
    """`value` is the first quote leg in RUB, as for the fee."""
    if cap is not None and value > cap:
        raise Refusal(
            Code.DEAL_CAP,
            "House rules 6",
            _("It is worth {needed} RUB, and your deals are capped at {available} RUB."),
            _("Deal fewer lots, or ask your administrator to raise the cap."),
            needed=round_to(value, 2),
            available=cap,
        )


def is_far_from_market(band: Band, price: Decimal) -> bool:
    """Inside the band, but more than a fifth of the way to its edge: a ticket asks before it sends such a price."""
    edge = band.high if price > band.fair else band.low
    return band.low <= price <= band.high and 5 * abs(price - band.fair) > abs(edge - band.fair)


def check_not_cross(identity: str, counter_identity: str, *, is_permitted: bool) -> None:
    if identity == counter_identity and not is_permitted:
        raise Refusal(
            Code.CROSS_TRADE,
            "OTC 11.1",
            _("The offer that this would match is for the same person."),
            _("Change the terms, or ask the clearing house for permission to make cross trades."),
        )
