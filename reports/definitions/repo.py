"""A REPO as the securities market's layouts show it, with its legs' prices and volume by TR 1.19.14."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q

from clearing.commands import Books
from clearing.models.orders import EXCHANGE_MODES, OF_REPO
from clearing.rules.coupons import Coupon, accrued_interest
from clearing.rules.instruments import Kind, code_of_settlement
from clearing.rules.money import ZERO, as_text, round_to
from clearing.rules.repo import leg_prices
from reports.definitions import deals, shortfalls
from reports.queries.cut import Cut
from reports.queries.orders import new_orders
from reports.queries.repo import recent_repos
from reports.queries.trades import Deal


def capture(books: Books, cut: Cut) -> dict[str, Any]:
    """A coupon's estimate and the rate of its currency may change, and a holiday may move a prolongation."""
    published = books.published
    if not published.securities:
        return {"far_legs": {}, "bonds": {}}
    prolonged = ~Q(form="") & (cut.new("rollover") | Q(far_date__gte=cut.session.previous_date))
    bonds = set(cut.rollovers(prolonged).values_list("asset", flat=True))
    for rows in (recent_repos(cut), new_orders(cut, OF_REPO)):
        bonds.update(rows.order_by().values_list("instrument__base", flat=True).distinct())
    return {
        "far_legs": shortfalls.far_legs(cut, prolonged),
        "bonds": {
            code: {
                "rate": as_text(published.face_rate(code)),
                "coupons": [
                    (str(each.start), str(each.end), as_text(each.interest)) for each in published.coupons[code]
                ],
            }
            for code in sorted(bonds & published.coupons.keys())
        },
    }


def of_security(cut: Cut, deal: Deal) -> Deal:
    """What those layouts add to an order or a trade. Their `net_value` is without the accrued interest."""
    accrued, value, is_repo = deal.get("accrued"), deal.get("value"), deal["kind"] == Kind.REPO
    on_book, negotiated = "GI" if is_repo else "TN"
    return {
        "firm": cut.report.member_id,
        "board": deal["mode"],
        "trade_type": on_book if deal["mode"] in EXCHANGE_MODES else negotiated,
        "settlement_code": code_of_settlement(deal["near"], deal["far"], is_prefunded=deal["is_prefunded"]),
        "price_type": "PERC" if deal["base"] in cut.bonds else "CASH",
        "net_value": value - accrued if accrued else value,
        "is_deposit": deal["is_deposit"] or None,
    } | (terms_of(cut, deal) if is_repo else {})


def terms_of(cut: Cut, deal: Deal) -> Deal:
    """The rate gives way to the first leg's price, which is in RUB even for a bond. A deposit has no securities."""
    value, far_value = deal["value"], deal["far_value"]
    accrued, far_accrued = (_accrued(cut, deal, deal[day]) for day in ("near_date", "far_date"))
    accrued = deal.get("accrued", accrued)  # a trade keeps that of its own day's rate
    price, far_price = leg_prices(value, far_value, deal["quantity"], accrued or ZERO, far_accrued or ZERO)
    terms = deals.of_repo(deal) | {
        "price_type": "CASH",
        "price": price,
        "far_price": far_price,
        "accrued": accrued,
        "far_accrued": far_accrued,
        "net_value": value - (accrued or ZERO),
    }
    return terms | dict.fromkeys(("price", "far_price", "quantity", "discount") if deal["is_deposit"] else ())


def leg_of(entry: Deal, part: int) -> Deal:
    """Of an entry that has a REPO's terms. Its fee stands with the first."""
    leg = entry | deals.of_leg(entry, is_far=part == 2) | {"part": part, "price": entry["price"]}
    if part == 2:
        accrued = entry["far_accrued"]
        leg |= {"price": entry["far_price"], "accrued": accrued, "net_value": entry["far_value"] - (accrued or ZERO)}
        leg |= dict.fromkeys(("fee", "house_fee", "exchange_fee"))
    return leg


def _accrued(cut: Cut, deal: Deal, day: date) -> Decimal | None:
    if not (bond := cut.captured["bonds"].get(deal["base"])):
        return None
    coupons = [
        Coupon(date.fromisoformat(start), date.fromisoformat(end), Decimal(paid))
        for start, end, paid in bond["coupons"]
    ]
    return round_to(deal["quantity"] * accrued_interest(coupons, day) * Decimal(bond["rate"]), 2)
