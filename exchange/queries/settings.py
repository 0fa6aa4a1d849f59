"""All that only a market-wide command can change on the exchange. It is kept with the market's revision."""

from collections import defaultdict
from dataclasses import dataclass

from clearing.queries.market import Present
from exchange.models import Board, MakerAgreement, Sponsorship, Throttle, VenueAccess
from exchange.rules.boards import MAIN, Hours
from exchange.rules.sponsors import SponsorLimits


@dataclass(frozen=True)
class Settings:
    main: Hours
    hours: dict[str, Hours]  # of the instruments that a board lists
    throttle: Throttle
    makers: set[tuple[str, str]]  # member and instrument
    venues: set[tuple[str, str]]  # outside exchange and trade account

    def hours_of(self, instrument: str) -> Hours:
        return self.hours.get(instrument, self.main)


def settings_of(present: Present) -> Settings:
    return present.reference.kept(_settings)


def sponsors_of(present: Present, login: str) -> list[SponsorLimits]:
    return present.reference.kept(_sponsors).get(login, [])


def _settings() -> Settings:
    boards = Board.objects.in_bulk()
    return Settings(
        boards[MAIN].hours if MAIN in boards else Hours(),
        {code: each.hours for each in boards.values() for code in each.instruments},
        Throttle.objects.first() or Throttle(),
        set(MakerAgreement.objects.values_list("member", "instrument")),
        set(VenueAccess.objects.values_list("venue", "trade_account")),
    )


def _sponsors() -> dict[str, list[SponsorLimits]]:
    found = defaultdict(list)
    for each in Sponsorship.objects.all():
        for login in each.logins:
            found[login].append(each.limits)
    return dict(found)
