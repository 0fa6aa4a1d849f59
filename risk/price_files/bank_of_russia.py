"""The Bank of Russia's official rates: three XML answers and the Excel download."""

from collections.abc import Callable, Iterable, Mapping
from xml.etree.ElementTree import Element

from clearing.rules.wording import gettext_noop
from risk.price_files.bank_currencies import currency_code
from risk.price_files.plain import read_asset_code
from risk.price_files.quotes import Quote, TableFormat, read_quotes
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Row, Table, tidy
from risk.price_files.tables.markup import read_markup

_METALS = {"1": "GLD", "2": "SLV", "3": "PLT", "4": "PLD"}
_LAYOUT = Layout(
    required={"date": ("data",), "price": ("curs",), "nominal": ("nominal",)},
    optional={"asset": ("cdx",)},
    decimal_mark=",",
)


def read_xml(text: str) -> tuple[str, list[Quote]]:
    """The name of the answer's format, and its quotes."""
    root = _parse(text)
    if root.tag not in ("ValCurs", "Metall"):
        raise FileError(
            gettext_noop("This XML holds “{tag}”, not the Bank of Russia's rates (ValCurs or Metall)."), tag=root.tag
        )
    if len(root) == 0 and (answer := tidy(root.text or "")):
        raise FileError(
            gettext_noop(
                "The Bank of Russia answered “{answer}” instead of rates. "
                "Check the dates and the currency in the request, and download it again."
            ),
            answer=answer,
        )
    if root.tag == "Metall":
        records = (
            {"date": record.get("Date"), "asset": record.get("Code"), "price": record.findtext("Buy")}
            for record in root.findall("Record")
        )
        return gettext_noop("Bank of Russia, precious metals"), _quotes(records, _metal)
    if currencies := root.findall("Valute"):
        records = (_rate(record, root.get("Date"), record.findtext("CharCode")) for record in currencies)
        return gettext_noop("Bank of Russia, rates of one day"), _quotes(records, read_asset_code)
    records = (_rate(record, record.get("Date"), record.get("Id", root.get("ID"))) for record in root.findall("Record"))
    return gettext_noop("Bank of Russia, history of one currency"), _quotes(records, _currency)


def _parse(text: str) -> Element:
    if "<html" in text[:1000].lower():
        raise FileError(gettext_noop("This is a web page. Download the file itself: XML, JSON, CSV or XLSX."))
    return read_markup(text)


def _rate(record: Element, date: str | None, asset: str | None) -> dict[str, str | None]:
    # VunitRate is not used: older answers lack it, and it only repeats Value / Nominal.
    return {"date": date, "asset": asset, "price": record.findtext("Value"), "nominal": record.findtext("Nominal")}


def _quotes(records: Iterable[Mapping[str, str | None]], asset_of: Callable[[Row], str | None]) -> list[Quote]:
    rows = [
        Row(number, {name: tidy(value or "") for name, value in record.items()})
        for number, record in enumerate(records, start=1)
    ]
    return read_quotes(Table(_LAYOUT, rows, _LAYOUT.decimal_mark), asset_of)


def _metal(row: Row) -> str | None:
    return _METALS.get(str(row.cells["asset"]))


def _currency(row: Row) -> str | None:
    return currency_code(str(row.cells.get("asset", "")))


def _read_download(table: Table, named_asset: str | None) -> list[Quote]:
    return read_quotes(table, _currency)


DOWNLOAD = TableFormat(gettext_noop("Bank of Russia, Excel download"), _LAYOUT, _read_download)
