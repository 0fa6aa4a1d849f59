"""CCX18 and CCX44: the Settlement Prices and the risk parameters of a morning (CR 15.5; house rules 4)."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from django.db.models import Q
from django.utils.translation import gettext

from clearing.commands import Books
from clearing.models import Asset, ParameterSet, SettlementPrice
from clearing.queries.scope import visible
from clearing.rules.wording import gettext_noop as _
from reports.definitions import fields, parts
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import money, rate, unprinted
from reports.queries.cut import Cut
from reports.rules.documents import (
    Column,
    Entry,
    Field,
    Figure,
    Group,
    Layout,
    Level,
    Row,
    Table,
    Type,
)

_PRICES = Layout(
    fields.ROOT,
    (),
    Level("RECORDS", (fields.INSTRUMENT, fields.SETTLE_DATE, rate("SettlePrice", "price", _("Settlement Price")))),
)
_TERM = Field("Days", "days", _("Days"), Type.NUMBER)
_OF_ASSET = (
    rate("CentralRate", "price", _("Central rate")),
    Field("RateDate", "price_date", _("Rate of"), Type.DATE),
    *(money(f"S{n}", f"s{n}", title) for n, title in enumerate((_("S1, %"), _("S2, %"), _("S3, %")), 1)),
    Field("LK1", "lk1", _("LK1"), Type.FIGURE, places=0),
    Field("LK2", "lk2", _("LK2"), Type.FIGURE, places=0),
    rate("LowPrice", "band_low", _("Band, low")),
    rate("HighPrice", "band_high", _("Band, high")),
)
# As limits use them: with what was widened, and rounded if the asset's are.
_RANGES = tuple(
    rate(f"{edge.title()}Range{n}", f"{edge}{n}", title)
    for (n, edge), title in zip(
        product((1, 2, 3), ("low", "high")),
        (_("S1, low"), _("S1, high"), _("S2, low"), _("S2, high"), _("S3, low"), _("S3, high")),
        strict=True,
    )
)
_WIDENED = (
    money("WidenedDown", "widened_down", _("Widened down, points")),
    money("WidenedUp", "widened_up", _("Widened up, points")),
)
_CARRY = (
    money("Rate", "rate", _("Carry, %")),
    money("RateUp", "up", _("Up, %")),
    money("RateDown", "down", _("Down, %")),
)
_PARAMETERS = Layout(
    fields.ROOT,
    (Level("CURRENCY", (fields.ASSET, *map(unprinted, (*_OF_ASSET, *_WIDENED, *_RANGES)))),),
    Level("RECORDS", (_TERM, *_CARRY)),
)


def _prices(cut: Cut) -> Iterator[Entry]:
    fixed = visible(SettlementPrice, cut.reader).filter(session=cut.session)
    return ({"instrument": each.instrument_id, "near_date": each.settles_on, "price": each.price} for each in fixed)


def _securities_held(books: Books, cut: Cut) -> list[str]:
    held = {slot.asset for code in cut.tops for slot in books.lineage(code)[0].portfolio.balances}
    return sorted(held & books.published.securities)


def _parameters(cut: Cut) -> Body:
    """Of thousands of securities, only the member's own are in it."""
    wanted = Asset.objects.filter(~Q(kind__in=Asset.SECURITIES) | Q(code__in=cut.captured or ()))
    published = visible(ParameterSet, cut.reader).filter(asset__in=wanted, journal__lte=cut.marks.journal)
    entries: list[Entry] = []
    rows: list[Row] = []
    widened: list[Row] = []
    for each in published.order_by("asset_id", "-journal").distinct("asset_id"):
        level = {field.key: getattr(each, field.key) for field in (*_OF_ASSET, *_WIDENED)}
        bounds = (bound for both in each.parameters.ranges for bound in both)
        level |= {field.key: bound for field, bound in zip(_RANGES, bounds, strict=True)}
        if each.widened_down or each.widened_up:
            widened.append((each.asset_id, *(Figure(level[f.key], f.places) for f in (*_WIDENED, *_RANGES))))
        terms = [term._asdict() for term in each.parameters.curve]
        entries += [level | {"asset": each.asset_id} | term for term in terms or [{}]]
        cells = (Figure(level[f.key], f.places) if f.type is Type.FIGURE else level[f.key] for f in _OF_ASSET)
        rows.append((each.asset_id, *cells))
    columns = [Column(gettext("Asset")), *parts.figure_columns(*(gettext(each.title) for each in _OF_ASSET))]
    note = gettext("S1 to S3 are the market risk rates of the tiers that LK1 and LK2 divide, in units of the asset.")
    tables = [Table(gettext("Rates and limits"), note, columns, [Group(rows)] if rows else [])]
    if widened:
        columns = [Column(gettext("Asset")), *parts.figure_columns(*(gettext(f.title) for f in (*_WIDENED, *_RANGES)))]
        note = gettext("These points are added to S1, S2 and S3 on that side, until the next parameters are published.")
        tables.append(Table(gettext("Widenings"), note, columns, [Group(widened)]))
    return Body(entries.__iter__, tables)


DEFINITIONS = [
    Definition(
        "CCX18",
        _("Settlement Prices"),
        _PRICES,
        Words(_("Prices"), _("RUB for one unit, for each series that has open contracts."), _("No series was priced.")),
        lambda cut: Body(partial(_prices, cut)),
        Occasion.MORNING,
        is_due=parts.has_any(_prices),
    ),
    Definition(
        "CCX44",
        _("Risk parameters"),
        _PARAMETERS,
        Words(_("Carry curves"), _("Per cent a year, at each key term."), _("No parameters have been published.")),
        _parameters,
        Occasion.MORNING,
        capture=_securities_held,
    ),
]
