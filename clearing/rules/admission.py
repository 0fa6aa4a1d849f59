"""What each category asks of a firm (CR 4.3-4.7). What the rules leave to their Common Part is the house's own."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from clearing.rules.phrases import Amount, Phrase
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

FUNDS_UNRATED = Decimal(50_000_000_000)
FUNDS_RATED = Decimal(20_000_000_000)
HOUSE_RULE = "House rules 2"


class Business(StrEnum):
    BANK = auto()
    BROKER = auto()
    LICENSED = auto()
    FUND_MANAGER = auto()
    COMPANY = auto()
    FOREIGN_LICENSED = auto()
    FOREIGN_COMPANY = auto()
    PUBLIC_BODY = auto()


UNLICENSED = frozenset({Business.COMPANY, Business.FOREIGN_COMPANY})
INTERMEDIARIES = frozenset({Business.BANK, Business.BROKER, Business.FOREIGN_LICENSED})


class Agency(StrEnum):
    SP = auto()
    FITCH = auto()
    MOODYS = auto()
    ACRA = auto()
    EXPERT_RA = auto()


class Scale(NamedTuple):
    grades: tuple[str, ...]  # the best first
    least: str  # that CR 4.5.1 accepts

    def accepts(self, grade: str) -> bool:
        return self.grades.index(grade) <= self.grades.index(self.least)


_LETTERS = ("AAA", *(f"{grade}{notch}" for grade in ("AA", "A", "BBB", "BB", "B", "CCC") for notch in ("+", "", "-")))
_LETTERS += ("CC", "C", "RD", "SD", "D")
_MOODYS = ("Aaa", *(f"{grade}{notch}" for grade in ("Aa", "A", "Baa", "Ba", "B", "Caa") for notch in "123"), "Ca", "C")
SCALES = {
    Agency.SP: Scale(_LETTERS, "BB-"),
    Agency.FITCH: Scale(_LETTERS, "BB-"),
    Agency.MOODYS: Scale(_MOODYS, "Ba3"),
    Agency.ACRA: Scale(_LETTERS, "A-"),
    Agency.EXPERT_RA: Scale(_LETTERS, "A-"),
}


@dataclass(frozen=True)
class Firm:
    """With no `business`, its particulars have not been recorded."""

    has_account: bool = False
    business: str = ""
    own_funds: Decimal | None = None
    agency: str = ""
    rating: str = ""


class Requirement(NamedTuple):
    code: str
    clause: str
    asks: str
    is_met: bool | None  # None while the particulars are not recorded
    remedy: str


ACCOUNT = "account"
AMOUNTS = {"unrated": Amount(FUNDS_UNRATED, 0, "RUB"), "rated": Amount(FUNDS_RATED, 0, "RUB")}
_OWN_FUNDS = _("A firm with no financial licence has own funds of {unrated}, or of {rated} with a good enough rating.")


def grade_of(agency: Agency, written: str) -> str:
    """As the scale has it. The national agencies write A- as A-(RU) and ruA-."""
    bare = written.upper().replace(" ", "").replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    if agency in (Agency.ACRA, Agency.EXPERT_RA):
        bare = bare.removeprefix("RU").removesuffix("(RU)")
    scale = SCALES[agency]
    for grade in scale.grades:
        if grade.upper() == bare:
            return grade
    message, remedy = _("{rating} is not on that agency's scale."), _("Give a long-term rating, such as {example}.")
    raise Refusal(Code.BAD_TERMS, "CR 4.5.1", message, remedy, rating=written, example=scale.least)


def has_funds_enough(firm: Firm) -> bool:
    is_rated = bool(firm.agency) and SCALES[Agency(firm.agency)].accepts(firm.rating)
    return (firm.own_funds or 0) >= (FUNDS_RATED if is_rated else FUNDS_UNRATED)


def requirements(category: str, firm: Firm) -> list[Requirement]:
    """A trading member and a provider have none."""
    if category not in ("O", "B", "B2", "C", "A", "K"):
        return []

    def judged(is_met: bool) -> bool | None:
        return is_met if firm.business else None

    asks, remedy = _("It has an open settlement account."), _("Open its account first.")
    found = [Requirement(ACCOUNT, "CR 4.4.1", asks, firm.has_account, remedy)]
    remedy = _("Correct its particulars, or give it category C.")
    if category != "C":
        asks = _("It is not a pension fund or a manager of funds.")
        found.append(Requirement("no_fund", "CR 4.6", asks, judged(firm.business != Business.FUND_MANAGER), remedy))
    if category in ("B", "B2"):
        is_met = firm.business not in UNLICENSED or has_funds_enough(firm)
        found.append(Requirement("own_funds", "CR 4.5.1", _OWN_FUNDS, judged(is_met), remedy))
    remedy = _("Correct its particulars, or choose another category.")
    if category == "O":
        asks = _("It is a bank or a licensed intermediary.")
        found.append(Requirement("intermediary", HOUSE_RULE, asks, judged(firm.business in INTERMEDIARIES), remedy))
    if category in ("A", "K"):
        asks = _("It is a public body.")
        found.append(Requirement("public", HOUSE_RULE, asks, judged(firm.business == Business.PUBLIC_BODY), remedy))
    return found


def unmet(category: str, firm: Firm) -> list[Requirement]:
    return [each for each in requirements(category, firm) if each.is_met is False]


def check_requirements(member: str, category: str, firm: Firm) -> None:
    for each in unmet(category, firm):
        message = _("{member} does not meet this requirement of category {category}: {requirement}")
        values = {"member": member, "category": category}
        raise Refusal(
            Code.NOT_ADMITTED, each.clause, message, each.remedy, requirement=Phrase(each.asks, **AMOUNTS), **values
        )


def check_metal_account(member: str, metal: str, accounts: Collection[str]) -> None:
    if metal not in accounts:
        message = _("{member} has no trading bank account in {asset}.")
        remedy = _("Ask the clearing house to open one.")
        raise Refusal(Code.NOT_ADMITTED, "CR 4.7", message, remedy, member=member, asset=metal)
