"""Rights, changes of them and entries of the audit trail, in the reader's words."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext, pgettext, pgettext_lazy

from clearing.models import DepositoryInstruction, Mode, Order, SettlementAccount
from clearing.models.acts import ACTS, TERMS
from clearing.models.labels import ACCESSES, FLAGS, FROM_T0, POWER_NAMES, PROLONGATIONS, ROLES, SECTIONS, SIDES
from clearing.models.notices import Topic
from clearing.models.rights import RightsChange, TrailEntry
from clearing.queries.trail import THE_HOUSE, shown_result, shown_terms
from clearing.rules.access import ALL_INSTRUMENTS
from clearing.rules.figures import format_figure
from exchange.models import ExecutionReport
from otc.models import Batch
from portal.own_terms import OWN_TERMS

_LABELS: dict[str, Mapping[str, Any]] = {
    "roles": ROLES,
    "withheld": POWER_NAMES,
    "access": ACCESSES,
    "flag": FLAGS,
    "side": SIDES,
    "section": SECTIONS,
    "rest": dict(Order.Rest.choices),
    "modes": dict(Mode.choices),
    "direction": dict(DepositoryInstruction.Direction.choices),
    "topics": dict(Topic.choices),
    "purpose": dict(SettlementAccount.Purpose.choices),
    "deviation_unit": dict(Batch.Unit.choices),
    "prolongation": PROLONGATIONS,
    "from_t0": FROM_T0,
    "status": dict(ExecutionReport.Status.choices) | dict(Order.Status.choices),
}
_FIGURES = frozenset({"lots", "price", "bid", "ask", "amount", "cap", "deal_cap", "credit_limit"})
_FIGURES |= {
    "factor",
    "leave",
    "min_lots",
    "max_deviation",
    "randomness",
    "value",
    "discount",
    "rate",
    "issued",
    "redeemed",
}
# Off is as much a decision as on; any other switch is left out of a line while it is off.
_SWITCHES = frozenset({"on", "is_active", "suspended", "keep", "control_limit", "requires_second_factor"})
_RIGHTS = ("name", "email", "roles", "withheld", "accounts", "addresses", "access", "deal_cap", "is_active")
MOST_IN_A_LINE = 6
PERSONS_NAME = pgettext_lazy("of a person", "Name")


class Line(NamedTuple):
    label: str
    before: str
    after: str

    @property
    def is_changed(self) -> bool:
        return self.before != self.after


def waits_or(done: str) -> Callable[[Mapping[str, Any]], str]:
    """What to say of a command's result, which may be a request for a second person."""
    waits = gettext("Change {change} waits for a second person.")
    return lambda result: waits.format_map(result) if "change" in result else done


def label_of(name: str) -> str:
    known = TERMS.get("cap" if name == "deal_cap" else name) or OWN_TERMS.get(name)
    return str(known or capfirst(name.replace("_", " ")))


def in_words(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if value in (None, "", []):
        return _meaning_of_none(name)
    if isinstance(value, list):
        return ("; " if isinstance(value[0], dict) else ", ").join(in_words(name, each) for each in value)
    if name == "access" and isinstance(value, dict):
        return "; ".join(f"{ACCESSES[way]}: {in_words('instruments', codes)}" for way, codes in value.items())
    if isinstance(value, dict):
        parts = facts({part: each for part, each in value.items() if each and part != "row"})
        return ", ".join(f"{label}: {words}" for label, words in parts)
    if name in _FIGURES:
        return format_figure(Decimal(value))
    if (name, value) == ("instruments", ALL_INSTRUMENTS):
        return gettext("all instruments")
    if name == "addresses":  # one address is kept as a network of one
        return str(value).removesuffix("/128" if ":" in value else "/32")
    return str(_LABELS.get(name, {}).get(value, value))


def compare(change: RightsChange) -> list[Line]:
    before, after = change.before, change.after
    old = {name: in_words(name, value) for name, value in before.items()}
    shown = [name for name in _RIGHTS if name in after]
    return [Line(_label_of_right(name), old.get(name, ""), in_words(name, after[name])) for name in shown]


def summary_of_change(change: RightsChange) -> str:
    if change.kind == RightsChange.Kind.NEW:
        given = [name for name in _RIGHTS if name != "is_active" and change.after.get(name)]
        return "; ".join(f"{_label_of_right(name)}: {in_words(name, change.after[name])}" for name in given)
    lines = [each for each in compare(change) if each.is_changed]
    return "; ".join(f"{label}: {old} → {new}" if old else f"{label}: {new}" for label, old, new in lines)


def title_of(verb: str) -> str:
    return str(ACTS.get(verb) or label_of(verb))


def title_of_entry(entry: TrailEntry) -> str:
    """Asking for a change is not making it."""
    title = title_of(entry.command)
    return gettext("Request: {action}").format(action=title) if "change" in shown_result(entry) else title


def person(by: str) -> str:
    return gettext("The clearing house") if by == THE_HOUSE else by


def facts(values: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [(label_of(name), words) for name, value in values.items() if (words := in_words(name, value))]


def summary_of_entry(entry: TrailEntry, most: int | None = MOST_IN_A_LINE) -> str:
    """An empty list is left out, but for a change of a login, where it lifts a limit."""
    keeps_empty = entry.command == RightsChange.Kind.RIGHTS
    terms = [(name, value) for name, value in shown_terms(entry).items() if keeps_empty or value not in ("", [])]
    terms = [(name, value) for name, value in terms if name != "member" and (value is not False or name in _SWITCHES)]
    if most:  # a sheet may have thousands of rows
        terms = [(name, len(value) if name == "rows" else value) for name, value in terms[:most]]
    return _line(dict(terms))


def _label_of_right(name: str) -> str:
    return str(PERSONS_NAME) if name == "name" else label_of(name)


def _line(values: Mapping[str, Any]) -> str:
    return "; ".join(f"{label}: {words}" for label, words in facts(values))


def _meaning_of_none(name: str) -> str:
    meanings = {
        "accounts": gettext("All"),
        "instruments": gettext("All"),
        "addresses": pgettext("addresses", "Any"),
        "withheld": gettext("None"),
        "deal_cap": gettext("No cap"),
    }
    return meanings.get(name, "")
