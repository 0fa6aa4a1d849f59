"""Published risk parameters, and the multipliers on them."""

from collections.abc import Iterator
from datetime import date

from clearing.models import Asset
from clearing.models.client_risk import Multiplier
from clearing.queries.scope import visible
from clearing.rules.calendars import DAY
from clearing.rules.money import ONE, RUB, ZERO, round_to
from clearing.rules.multipliers import PLACES, Party, Setting, by_party
from clearing.rules.repo import usual_discount
from portal.bridge.fields import Fields, Row, YesNo, yes_no
from portal.bridge.sight import Sight
from portal.bridge.table import Table


class Points(Fields):
    BASEPOINT: YesNo = "N"


def _assets(sight: Sight, asked: object) -> Iterator[Row]:
    published = sight.present.published
    for asset in visible(Asset, sight.caller):
        code = asset.code
        row: Row = {"ASSET": code, "NAME": asset.name, "ISCURR": yes_no(asset.kind == Asset.Kind.CURRENCY)}
        row["COLLATERAL"] = yes_no(published.is_priced(code))
        if risk := published.parameters.get(code):
            row |= next(_ranges(sight, code)) | _rates(sight, code, 1)
            row |= {"LPENRATE": published.rollover_rate(code), "HPENRATE": published.rollover_rate(RUB)}
            row["REPODISCOUNT"] = usual_discount(published, risk.asset) if code in published.securities else None
        yield row


def _ranges(sight: Sight, asset: str) -> Iterator[Row]:
    risk = sight.present.published.risk(asset)
    for each, begins, ends in zip(risk.levels, (ZERO, *risk.limits), (*risk.limits, None), strict=True):
        row = {"ASSET": asset, "NUM": each.level, "LIMITBEGIN": begins, "LIMITEND": ends, "RCRUB": risk.price}
        yield row | {
            "RTL_RUB": each.low,
            "RTH_RUB": each.high,
            "DISCOUNT_L": each.rate_down,
            "DISCOUNT_H": each.rate_up,
        }


def _all_ranges(sight: Sight, asked: object) -> Iterator[Row]:
    for asset in sight.present.published.parameters:
        yield from _ranges(sight, asset)


def _rates(sight: Sight, asset: str, days: int) -> Row:
    term = sight.present.published.risk(asset).term_at(days)
    return {"LRATE": term.rate - term.down, "CRATE": term.rate, "HRATE": term.rate + term.up}


def _indicative(sight: Sight, asked: Points) -> Iterator[Row]:
    valuation, today = sight.present.valuation, sight.today
    traded: dict[str, set[date]] = {}
    for instrument in sight.catalogue.instruments.values() if asked.BASEPOINT == "N" else ():
        traded.setdefault(instrument.base, set()).update(filter(None, valuation.value_dates(instrument) or ()))
    for asset, risk in valuation.published.parameters.items():
        key_dates = {today + term.days * DAY for term in risk.curve}
        for day in sorted((key_dates | traded.get(asset, set())) - {today}):
            days = (day - today).days
            row = {"ASSET": asset, "DATE": day, "NUM": 1, "BASEPOINT": yes_no(day in key_dates), "RCRUB": risk.price}
            row |= zip(("LRATE_RUB", "CRATE_RUB", "HRATE_RUB"), risk.carry(days), strict=True)
            yield row | _rates(sight, asset, days) | {"REPOPRICE": valuation.forward(asset, day)}


def _multipliers(sight: Sight, asked: object) -> Iterator[Row]:
    settings: dict[str, list[Setting]] = {}
    for each in sight.own(Multiplier).order_by("journal"):
        setting = Setting(each.asset_id, Party(each.party), each.effective, each.factor)
        settings.setdefault(each.account_id, []).append(setting)
    for code, made in sorted(settings.items()):
        is_trading = sight.registers[code].trading_member_id == sight.firm
        parties = {"K_EXCH": Party.HOUSE, "K_USER": Party.TRADING_MEMBER if is_trading else Party.CLEARING_MEMBER}
        standing = {"": by_party(made, sight.today), "_SET": by_party(made, date.max)}
        for asset in sorted({each.asset for each in made}):
            row: Row = {"FIRMID": sight.firm, "BANKACCID": code, "ASSET": asset}
            for name, party in parties.items():
                row |= {name + when: round_to(each.get((asset, party), ONE), PLACES) for when, each in standing.items()}
            yield from (row | {"ACCOUNT": account} for account in sight.trading_accounts(code))


TABLES = [
    Table(
        "ASSETS",
        "Each asset's first range, and its rates for one day.",
        """ASSET* NAME ISCURR COLLATERAL RCRUB RTL_RUB RTH_RUB DISCOUNT_L DISCOUNT_H LRATE CRATE HRATE LPENRATE HPENRATE
        REPODISCOUNT""",
        _assets,
    ),
    Table(
        "RM_PRICERANGE",
        "The three market risk ranges of each asset.",
        "ASSET* NUM* LIMITBEGIN LIMITEND RCRUB RTL_RUB RTH_RUB DISCOUNT_L DISCOUNT_H",
        _all_ranges,
    ),
    Table(
        "RM_INDICATIVE",
        "Interest risk at each key term and, unless BASEPOINT is Y, on each date that is traded. It has one range.",
        "ASSET* DATE* NUM* BASEPOINT RCRUB LRATE CRATE HRATE LRATE_RUB CRATE_RUB HRATE_RUB REPOPRICE",
        _indicative,
        parameters=Points,
    ),
    Table(
        "RM_PRICERANGE_FIRM",
        "The house's multiplier and the firm's own: today's, and the next Settlement Day's.",
        "FIRMID* ACCOUNT* BANKACCID* ASSET* K_EXCH K_EXCH_SET K_USER K_USER_SET",
        _multipliers,
        kinds=["account"],
    ),
]
