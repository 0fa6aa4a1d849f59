"""A board, a security and a settlement code on the bridge name one of our instruments."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from clearing.models import Mode
from clearing.models.orders import BOOK_MODES
from clearing.rules.instruments import Specification
from clearing.rules.market import Valuation
from clearing.rules.money import RUB
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _
from portal.bridge.fields import Row

HOUSE = "@CCP"  # as a firm and as a settlement organisation; no member can have this code
MARKET = "FOND"
NEGOTIATED, NEGOTIATED_REPO, OUTSIDE = "PTEQ", "PSRP", "OUTX"
INCOME, TRANSFERS, CLOSING = "RFND", "TRAN", "CLOS"


def book_board(instrument: Specification) -> str:
    """An order gives no settlement code, so each code has a board: TQY1 for Y1, R0Y1 for Y0/Y1, RTY1 for T0/Y1."""
    near, _slash, far = instrument.settlement_code.partition("/")
    return f"R{'T' if instrument.is_prefunded else near[1:]}{far}" if far else f"TQ{near}"


def negotiated_board(instrument: Specification) -> str:
    return NEGOTIATED_REPO if instrument.is_repo else NEGOTIATED


def board_of(instrument: Specification, mode: str) -> str:
    if mode in BOOK_MODES:
        return book_board(instrument)
    return OUTSIDE if mode == Mode.VENUE else negotiated_board(instrument)


def term_of(valuation: Valuation, instrument: Specification) -> int | None:
    """Calendar days between the legs of a REPO that is made today."""
    dates = valuation.value_dates(instrument)
    return (dates.far - dates.near).days if dates and dates.far else None


class Catalogue:
    """Spot and REPO in securities. An instrument's SECCODE is its security's code or, if that is not plain, its own."""

    def __init__(self, valuation: Valuation) -> None:
        self._valuation, published = valuation, valuation.published
        self.instruments = {
            code: each
            for code, each in published.instruments.items()
            if each.base in published.securities and each.settlement_code
        }
        rivals: dict[tuple[str, str], list[Specification]] = {}
        for each in self.instruments.values():
            rivals.setdefault((each.base, each.settlement_code), []).append(each)
        usual = {code for group in rivals.values() if (code := _usual_among(group))}
        self.renamed = sorted(self.instruments.keys() - usual)
        self.seccodes = {code: each.base if code in usual else code for code, each in self.instruments.items()}
        self.on_boards: dict[tuple[str, str], list[Specification]] = {}  # by SECBOARD and SECCODE
        for code, each in self.instruments.items():
            for board in (book_board(each), negotiated_board(each)):
                self.on_boards.setdefault((board, self.seccodes[code]), []).append(each)

    def naming(self, instrument: str, mode: str) -> Row:
        terms = self.instruments[instrument]
        named = {"SECBOARD": board_of(terms, mode), "SECCODE": self.seccodes[instrument]}
        return named | {"SETTLECODE": terms.settlement_code, "CURRENCYID": terms.quote}

    def find(
        self, board: str, seccode: str, code: str = "", days: int | None = None, *, is_open: bool = False
    ) -> list[Specification]:
        """A REPO is named by its whole code, or by its first leg's and its term.

        Two codes may have one term today. The first is then the same for whoever asks.
        """
        listed = self.on_boards.get((board, seccode), [])
        if not listed:
            message, remedy = _("The board {board} has no security {code}."), _("See the table SECURITIES.")
            raise Refusal(Code.BAD_TERMS, "OPS", message, remedy, board=board, code=seccode)
        found = [each for each in listed if self._fits(each, code, days, is_open, is_alone=len(listed) == 1)]
        if not found or (len(found) > 1 and days is None):
            message = _("SETTLECODE, REPOTERM and ISOPENREPO name no one instrument of {code} on {board}.")
            remedy = _("Give one of {codes}, with its term from the table SEC_SETTLECODE.")
            raise Refusal(Code.BAD_TERMS, "OPS", message, remedy, board=board, code=seccode, codes=_codes(listed))
        return sorted(found, key=lambda each: (not each.is_listed, not each.far.startswith("T+"), each.code))

    def _fits(self, each: Specification, code: str, days: int | None, is_open: bool, *, is_alone: bool) -> bool:
        if days is not None and days != term_of(self._valuation, each):
            return False
        if code == each.settlement_code or (is_alone and not code):
            return each.is_open_repo or not is_open
        return code in ("", each.settlement_code.partition("/")[0]) and each.is_open_repo == is_open


@lru_cache(maxsize=2)
def catalogue_of(valuation: Valuation) -> Catalogue:
    return Catalogue(valuation)


def _usual_among(rivals: Sequence[Specification]) -> str | None:
    """Of those with one security and settlement code. None if there is no telling, lest an order go astray."""
    listed = [each for each in rivals if each.is_listed] or rivals
    in_roubles = [each for each in listed if each.quote == RUB] or listed
    return in_roubles[0].code if len(in_roubles) == 1 else None


def _codes(instruments: Iterable[Specification]) -> str:
    return ", ".join(sorted(each.settlement_code for each in instruments))
