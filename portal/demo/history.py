"""Opens the demo and lives its first days on a frozen clock. Cut off, it goes on from where it stopped."""

from datetime import date, datetime, time
from random import Random

from clearing.commands import Command, Request, execute, perform, submit
from clearing.commands.market import OpenMarket, SetClock
from clearing.models import CertificatePool, Fund, Login, Market, Member
from clearing.queries.market import present
from clearing.rules.calendars import DAY, MOSCOW, Calendar, business_date, roll
from clearing.rules.money import RUB
from clearing.rules.roles import SYSTEM, Role
from exchange.models import Board
from otc.commands.batches import StartBatch
from otc.commands.offers import Offer
from otc.queries.offers import listings
from otc.tasks.due import run_batches
from portal import starter
from portal.demo import bank, books, clock, repo, risk, troubles
from portal.demo.cast import PLAYED, PROVIDERS, SEATS, SIMULATED, cast, login_of
from portal.demo.client_risk import open_retail_desk
from portal.demo.dealers import Dealers, own_seat
from portal.demo.fees import plans_and_contacts
from portal.demo.funds import meet_calls, open_funds, stretch_the_agency
from portal.demo.notices import announce
from portal.demo.people import ask_for_rights, prepare_people
from portal.demo.prices import publish_morning_rates
from portal.demo.returns import await_approval, prepare_returns
from portal.demo.signing_in import look_after_logins
from portal.demo.statements import house_bank_accounts, import_statements
from portal.demo.suppliers import Suppliers

DAYS_OF_HISTORY = 4
BEFORE_THE_OPEN = time(6)
DEALING_HOURS = (9, 11, 14, 16)
# The accounts that trade: all but those that only gather others.
_DEALING = [seat for seat in SEATS if seat.member in PLAYED and all(seat.code != each.parent for each in SEATS)]


def open_demo() -> None:
    now = present()
    if now.market.mode == Market.Mode.UNOPENED:
        perform(OpenMarket(simulated_from=datetime.combine(_first_day(now.today), BEFORE_THE_OPEN, MOSCOW)))
    if not Member.objects.exists():
        _all_or_nothing(*starter.usual_market(present()), *cast(), *house_bank_accounts(), *plans_and_contacts())
    if not Fund.objects.exists():
        _all_or_nothing(*open_funds())
    if not Login.objects.filter(pk=troubles.SECOND_OPERATOR).exists():
        _all_or_nothing(*troubles.stage(present()))
    if (now := present()).market.frozen_at is None:
        return
    day = business_date(now.market.opened_at or now.now)
    prepare_returns()
    prepare_people()
    if _reach(day, BEFORE_THE_OPEN):
        risk.open_risk_desk(present())
    if not CertificatePool.objects.exists():
        _all_or_nothing(*repo.open_repo())
    for place in range(1, DAYS_OF_HISTORY + 1):
        _live(day, is_first=place == 1)
        if place in (2, DAYS_OF_HISTORY) and _reach(day, time(18, 15)):
            (troubles.stretch if place == DAYS_OF_HISTORY else troubles.sell_short)()
        if place == DAYS_OF_HISTORY and _reach(day, time(18, 16)):
            open_retail_desk()
            stretch_the_agency(present())
            risk.close_badly(present())
        day = roll(day + DAY, [now.published.calendar(RUB)])
    _live_the_last_morning(day)


def _all_or_nothing(*commands: Command) -> None:
    for answer in execute([Request(each, SYSTEM) for each in commands], all_or_nothing=True):
        answer.or_raise()


def _first_day(today: date) -> date:
    """So that the history ends on the latest day on which every asset settles."""
    rouble, *others = (
        Calendar({day.date: day.is_open for day in loaded.days}) for loaded in starter.calendars(today - 60 * DAY)
    )
    day = roll(today, [rouble, *others], -DAY)
    for _ in range(DAYS_OF_HISTORY):
        day = roll(day - DAY, [rouble], -DAY)
    return day


def _live(day: date, *, is_first: bool) -> None:
    if _reach(day, BEFORE_THE_OPEN):
        publish_morning_rates(present())
    if _reach(day, time(8, 30)):
        bank.send_returns()
        meet_calls(present(), PLAYED)
        troubles.deal_derivatives(day)
        repo.deal(present(), *repo.EACH_DAY, *repo.ON_THE_FIRST_DAY * is_first)
    for hour in DEALING_HOURS:
        _deal(day, hour)
    _hold_an_auction(day, time(17, 5))
    _run_a_batch(day, time(17, 15))
    if _reach(day, time(17, 40)):
        _announce_todays_dues(day)
    if _reach(day, time(18, 10)):
        bank.credit_arrived(present())


def _live_the_last_morning(day: date) -> None:
    if _reach(day, BEFORE_THE_OPEN):
        publish_morning_rates(present(), USD=troubles.DOLLARS_FALL)
    if _reach(day, time(6, 45)) and not Board.objects.exists():
        _all_or_nothing(*books.open_books())
    for hour in (7, 8, 9):
        _make_markets(day, time(hour))
        _deal(day, hour)
        _make_markets(day, time(hour, 55))
    _hold_an_auction(day, time(9, 56))
    if _reach(day, time(9, 58)):
        dealers = Dealers(present(), Random(str(day)))
        for member in PLAYED:
            dealers.offer(own_seat(member), off_market=True)
            dealers.offer(own_seat("URAL"), member)
            dealers.offer_repo(own_seat("AMUR"), member)
        repo.leave_work(present())
        _announce_todays_dues(day)
        _leave_something_to_pay()
        _overreach()
        import_statements(present())
        await_approval()
        ask_for_rights()
        troubles.make_a_mistake()
        look_after_logins()
        announce()
        risk.leave_work(present())
        books.leave_work(present())
    perform(SetClock(to=max(datetime.combine(day, clock.MORNING, MOSCOW), present().now)))


def _deal(day: date, hour: int) -> None:
    chance = Random(f"{day} {hour}")
    for minute, seat in zip(sorted(chance.sample(range(55), 3)), chance.sample(_DEALING, 3), strict=True):
        if _reach(day, time(hour, minute, chance.randrange(60))):
            dealers, other = Dealers(present(), chance), own_seat(chance.choice(SIMULATED))
            dealers.trade(other, seat)
            books.Makers(present(), Random(f"{day} {hour} {minute}")).act(everywhere=True)
            if seat.member != "VOLGA":
                dealers.trade(own_seat("VOLGA"), other)


def _make_markets(day: date, hour: time) -> None:
    if _reach(day, hour):
        books.Makers(present(), Random(f"{day} {hour}")).act(everywhere=True)


def _announce_todays_dues(day: date) -> None:
    bank.announce_dues(present(), (*PLAYED, *SIMULATED, *PROVIDERS), datetime.combine(day, time.max, MOSCOW))


def _hold_an_auction(day: date, hour: time) -> None:
    if _reach(day, hour):
        suppliers = Suppliers(present(), Random(f"{day} {hour}"))
        if opened := suppliers.ask("VOLGA"):
            suppliers.answer()
            suppliers.take_best(opened["auction"])


def _run_a_batch(day: date, hour: time) -> None:
    if _reach(day, hour):
        for provider in PROVIDERS:
            Suppliers(present(), Random(f"{day} {provider}")).stream(provider)
        terms = {"trade_account": "VOLGA-OWN-T", "instrument": "CNYRUB_TOM", "side": "buy", "randomness": "0.5"}
        batch = StartBatch.model_validate(terms | {"lots": 1500, "slices": 4, "seconds": 40})
        submit(batch, login_of("VOLGA", Role.DEALER))
    for second in (0, 15, 25, 40):
        if _reach(day, hour.replace(second=second)):
            run_batches()


def _leave_something_to_pay() -> None:
    """VOLGA sells more yuan than it holds, so that its treasurer has a payment to make within two days."""
    band = next(each.band for each in listings(present()) if each.instrument.code == "CNYRUB_SPT")
    assert band
    for member, side in (("VOLGA", "sell"), ("TAIGA", "buy")):
        terms = {"instrument": "CNYRUB_SPT", "lots": 60_000, "price": band.fair, "side": side}
        offer = Offer.model_validate(terms | {"trade_account": own_seat(member).trade_account})
        submit(offer, login_of(member, Role.DEALER))


def _overreach() -> None:
    """So that the register of refusals has something to explain."""
    price = round(present().published.risk("USD").price)
    terms = {"trade_account": "VOLGA-OWN-T", "instrument": "USDRUB_TOM", "side": "buy"}
    for offer in ({"lots": 90_000, "price": price}, {"lots": 100, "price": 2 * price}):
        submit(Offer.model_validate(terms | offer), login_of("VOLGA", Role.DEALER))


def _reach(day: date, hour: time) -> bool:
    """False if that moment has passed, and what was to happen then is done or skipped."""
    moment = datetime.combine(day, hour, MOSCOW)
    if present().now > moment:
        return False
    if refusal := clock.jump(moment, frozen=True):
        raise refusal
    return True
