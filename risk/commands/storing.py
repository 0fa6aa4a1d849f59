"""Writing market data. A row gets a command's journal number only if that command changed it."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, Subquery

from clearing.commands import Books
from clearing.commands.path.terms import Terms
from clearing.models import Asset, CouponPeriod, Dividend, Security, Split
from clearing.rules.coupons import Coupon
from risk.models import BestPrices, CurveDay, MarketPrice, PriceFlag, RepoIndex, TradedRate
from risk.models.storing import store
from risk.price_files.records import CurveTerms, MarketData, Schedule, SecurityTerms
from risk.queries.flags import earliest, flags_from, old_prices, terms_of
from risk.rules.coupon_estimates import estimate_coupons
from risk.rules.price_flags import FlagKind

Row = dict[str, Any]

# A day's final figure differs by less than this from one taken at the calculation time.
_MOVED_ON = Decimal("0.005")
_REFERENCE = ("isin", "issuer", "board", "lot", "tick", "face_value", "face_currency", "matures")


def store_market_data(books: Books, data: MarketData, new: Mapping[str, str]) -> dict[str, int]:
    """Lists the `new` securities, and counts the records of each section that are new or corrected."""
    journal = books.journal
    # A security is held in whole units; a certificate is one rouble, and has its kopecks.
    Asset.objects.bulk_create(
        Asset(code=each.asset, kind=kind, name=each.name, decimals=2 if kind == Asset.Kind.CERTIFICATE else 0)
        for each in data.securities
        if (kind := new.get(each.asset))
    )
    _drop_outdated_best_prices(data)
    prices = store(MarketPrice, _rows(data.prices), journal, kept_if_none=["turnover"])
    splits = store(Split, _rows(data.splits), journal)
    changed: dict[str, Sequence[Any] | set[str]] = {
        "securities": _store_securities(data.securities, journal),
        "prices": prices,
        "best_prices": store(BestPrices, _rows(data.best_prices), journal),
        "schedules": _store_schedules(data.schedules, journal),
        "splits": splits,
        "dividends": store(Dividend, _rows(data.dividends), journal),
        "curves": _store_curves(data.curves, journal),
        "indices": store(RepoIndex, _rows(data.indices), journal),
        "traded_rates": store(TradedRate, _rows(data.traded_rates), journal, kept_if_none=["close"]),
    }
    if data.prices or splits:
        flag_again(books, earliest([*prices, *splits]))
    return {name: len(changed[name]) for name in data.sections}


def flag_again(books: Books, since: Mapping[str, date]) -> None:
    """After a change to these assets' prices or splits. A flag that still holds keeps its acceptance."""
    due = {terms_of(each): each for each in (*flags_from(since), *old_prices(books.today))}
    stored = PriceFlag.objects.filter(asset__in=since, date__gte=min(since.values(), default=date.max))
    gone = [
        each.pk
        for each in stored | PriceFlag.objects.filter(kind=FlagKind.OLD)
        if (each.kind == FlagKind.OLD or each.date >= since[each.asset_id]) and not due.pop(terms_of(each), None)
    ]
    PriceFlag.objects.filter(pk__in=gone).delete()
    for each in due.values():
        each.journal = books.journal
    PriceFlag.objects.bulk_create(due.values())


def _drop_outdated_best_prices(data: MarketData) -> None:
    """Those of the morning, or of a wrong file, would hold the evaluation at the price that is being replaced."""
    new = {(each.asset, each.date): each.price for each in data.prices}
    for each in data.best_prices:
        if not each.is_external:
            new.pop((each.asset, each.date), None)
    old = MarketPrice.objects.filter(asset=OuterRef("asset"), date=OuterRef("date")).values("price")
    stored = BestPrices.objects.filter(
        is_external=False, asset__in={asset for asset, _day in new}, date__in={day for _asset, day in new}
    )
    outdated = [
        pk
        for pk, asset, day, price in stored.annotate(old=Subquery(old)).values_list("pk", "asset", "date", "old")
        if price and abs(new.get((asset, day), price) - price) > price * _MOVED_ON
    ]
    BestPrices.objects.filter(pk__in=outdated).delete()


def _rows(records: Iterable[Terms]) -> list[Row]:
    return [{"asset_id" if name == "asset" else name: value for name, value in vars(each).items()} for each in records]


def _store_securities(securities: Sequence[SecurityTerms], journal: int) -> set[str]:
    if not securities:
        return set()
    codes = [each.asset for each in securities]
    stored = Security.objects.in_bulk(codes)
    scheduled = set(CouponPeriod.objects.filter(asset__in=codes, is_estimate=False).values_list("asset", flat=True))
    rows, estimates = [], {}
    for each in securities:
        old = stored.get(each.asset) or Security()
        row = {name: getattr(each, name) or getattr(old, name) for name in _REFERENCE}
        rows.append(row | {"asset_id": each.asset, "issuer": row["issuer"] or each.issuer_code or ""})
        if (due := each.next_coupon) and row["matures"] and row["face_value"] and each.asset not in scheduled:
            next_coupon = Coupon(due.start, due.end, due.interest)
            coupons = estimate_coupons(next_coupon, row["matures"], row["face_value"], each.coupon_rate)
            estimates[each.asset] = [coupon._asdict() | {"is_estimate": True} for coupon in coupons]
    return {asset for (asset,) in store(Security, rows, journal)} | _replace_coupons(estimates, journal)


def _store_schedules(schedules: Sequence[Schedule], journal: int) -> set[str]:
    return _replace_coupons({each.asset: _rows(each.periods) for each in schedules}, journal)


def _replace_coupons(periods: Mapping[str, Sequence[Row]], journal: int) -> set[str]:
    """From each bond's first period on. Gives the bonds that changed."""
    ends = {(asset, row["end"]) for asset, rows in periods.items() for row in rows}
    stored = CouponPeriod.objects.filter(asset__in=periods).order_by().values_list("pk", "asset", "end")
    gone = {pk: asset for pk, asset, end in stored if end > periods[asset][0]["start"] and (asset, end) not in ends}
    CouponPeriod.objects.filter(pk__in=gone).delete()
    Security.objects.filter(asset__in=gone.values()).update(journal=journal)
    changed = store(
        CouponPeriod, (row | {"asset_id": asset} for asset, rows in periods.items() for row in rows), journal
    )
    return {*gone.values(), *(asset for asset, _end in changed)}


def _store_curves(curves: Sequence[CurveTerms], journal: int) -> list[tuple[Any, ...]]:
    """A curve that was fitted to yields never replaces one whose parameters were published."""
    published = set(CurveDay.objects.filter(is_fitted=False).values_list("currency", "date")) if curves else set()
    kept = (each for each in curves if not (each.is_fitted and (each.currency, each.date) in published))
    return store(CurveDay, (each.model_dump(mode="json") for each in kept), journal)
