"""Each format, from small files written here, and what is refused."""

import contextlib
import datetime
import io
import zipfile
from collections.abc import Sequence
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from risk.price_files import Price, PriceFileError, read_prices

QUICK = settings(derandomize=True, deadline=None, database=None, max_examples=200)

DECLARATION = '<?xml version="1.0" encoding="windows-1251"?>'
DAILY = f"""{DECLARATION}<ValCurs Date="02.03.2024">
<Valute ID="R01235"><CharCode>USD</CharCode><Nominal>1</Nominal><Name>Доллар США</Name>
<Value>91,3300</Value></Valute>
<Valute ID="R01300"><CharCode>IRR</CharCode><Nominal>1000000</Nominal><Value>57,1</Value>
<VunitRate>5,71E-05</VunitRate></Valute></ValCurs>"""
DYNAMIC = f"""{DECLARATION}<ValCurs ID="R01820">
<Record Date="02.03.2024" Id="R01820"><Nominal>100</Nominal><Value>60,8</Value></Record></ValCurs>"""
METALS = f"""{DECLARATION}<Metall>
<Record Date="02.03.2024" Code="2"><Buy>66,125</Buy><Sell>66,125</Sell></Record>
<Record Date="02.03.2024" Code="1"><Buy>6000</Buy><Sell>6000</Sell></Record></Metall>"""
CANDLES = """{"candles": {"columns": ["open", "close", "begin", "end"], "data": [
[60, 61.125, "2024-03-01 00:00:00", "2024-03-01 23:59:59"],
[null, null, "2024-03-04 00:00:00", "2024-03-04 23:59:59"]]}}"""
RESULTS = """BOARDID,TRADEDATE,SHORTNAME,SECID,CLOSE,WAPRICE
CETS,2024-03-01,USDRUB_TOM,USD000UTSTOM,91.5,91.4
CNGD,2024-03-01,USDRUB_TOM,USD000UTSTOM,92.5,
CETS,2024-03-01,USDRUB_TOD,USD000000TOD,91.1,91.2
CETS,2024-03-01,USD_TOM1W,USDRUB_TOM1W,-0.2,0.2
CETS,2024-03-01,EURUSD_TOM,EURUSD000TOM,1.08,1.08
CETS,2024-03-01,UAHRUB_TOD,UAH000000TOM,37.0,37.0
CETS,2024-03-01,KZTRUB_TOM,KZTRUB_TOM,20.25,20.2
CETS,2024-03-01,UZSRUB_TOM,UZSRUB_TOM,73.0,73.0
CETS,2024-03-01,GLDRUB_TOM,GLDRUB_TOM,0.0,
"""
PLAIN = "date,asset,price\n2024-02-01,USD,89.125\n2024-02-13,GLD,5912.5\n"
PLAIN_LINES = ["2024-02-01,USD,89.125", "2024-02-13,GLD,5912.5"]


def lines(content: bytes | str, asset: str | None = None) -> list[str]:
    prices = read_prices(content.encode() if isinstance(content, str) else content, asset).prices
    return [f"{price.date},{price.asset},{price.price}" for price in prices]


def refusal(content: bytes | str, asset: str | None = None) -> str:
    with pytest.raises(PriceFileError) as caught:
        lines(content, asset)
    return str(caught.value)


def workbook(*sheets: Sequence[Sequence[object]]) -> bytes:
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(list(row))
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def with_sheet(xml: bytes) -> bytes:
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook())) as source, zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, xml if name.endswith("sheet1.xml") else source.read(name))
    return saved.getvalue()


@pytest.mark.parametrize("encoding", ["windows-1251", "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_daily_rates_are_for_one_unit_whatever_the_declaration_says(encoding: str) -> None:
    assert lines(DAILY.encode(encoding)) == ["2024-03-02,IRR,0.0000571", "2024-03-02,USD,91.33"]


def test_a_history_names_its_currency_by_the_banks_id() -> None:
    assert lines(DYNAMIC) == ["2024-03-02,JPY,0.608"]


def test_an_unknown_id_needs_the_asset_named() -> None:
    unknown = DYNAMIC.replace("R01820", "R09999")
    assert "R09999" in refusal(unknown)
    assert lines(unknown, "ltl") == ["2024-03-02,LTL,0.608"]


def test_metals() -> None:
    assert lines(METALS) == ["2024-03-02,GLD,6000", "2024-03-02,SLV,66.125"]


def test_the_banks_download_in_a_workbook_and_saved_as_csv() -> None:
    rows: list[list[object]] = [
        ["nominal", "data", "curs", "cdx"],
        [1, datetime.date(2024, 3, 2), 12.6, "Юань"],
        [10, datetime.date(2021, 3, 2), 114.7001, "Китайский юань"],
    ]
    saved = "nominal;data;curs;cdx\r\n1;02.03.2024;12,6;Юань\r\n10;02.03.2021;114,7001;Китайский юань\r\n"
    expected = ["2021-03-02,CNY,11.47001", "2024-03-02,CNY,12.6"]
    assert lines(workbook(rows)) == expected
    assert lines(saved.encode("windows-1251")) == expected


def test_candles_take_the_named_asset_and_its_quoted_units() -> None:
    assert lines(CANDLES, "usd") == ["2024-03-01,USD,61.125"]
    assert lines(CANDLES, "JPY") == ["2024-03-01,JPY,0.61125"]
    assert read_prices(CANDLES.encode(), "USD").skipped == 1


@pytest.mark.parametrize(("value", "turnover"), [("61125000.5", Decimal("61125000.5")), ("####", None)])
def test_a_candles_value_is_the_days_turnover(value, turnover) -> None:
    [price] = read_prices(f"begin,close,value\n2024-03-01,61.125,{value}\n".encode(), "USD").prices
    assert price.turnover == turnover


def test_json_numbers_do_not_pass_through_a_float() -> None:
    assert lines(CANDLES.replace("61.125", "61.123456789012345678"), "USD") == ["2024-03-01,USD,61.123456789012345678"]


def test_results_give_the_close_of_rub_tom_on_the_main_board() -> None:
    assert lines(RESULTS) == ["2024-03-01,KZT,0.2025", "2024-03-01,USD,91.5", "2024-03-01,UZS,0.0073"]
    file = read_prices(RESULTS.encode())
    assert (file.source, file.skipped) == ("Moscow Exchange, daily results", 1)


def test_a_share_is_priced_on_the_main_board_or_where_none_is_named() -> None:
    content = (
        "BOARDID,TRADEDATE,SHORTNAME,SECID,CLOSE\n"
        "SMAL,2024-03-01,Банк ао,BANK,14\nTQBR,2024-03-01,Банк ао,BANK,15.5\nEQRP,2024-03-01,Банк ао,BANK,16.1\n"
        ",2024-03-04 00:00:00,Банк ао,BANK,15.75\nTQBR,2024-03-01,Завод,AMD,200\nTQBR,2024-03-01,Тишина,MUTE,0.0\n"
    )
    # The share AMD is not the dram, which is quoted for 100.
    assert lines(content) == ["2024-03-01,AMD,200", "2024-03-01,BANK,15.5", "2024-03-04,BANK,15.75"]


def test_a_brokers_export_gives_its_close() -> None:
    content = "<TICKER>;<DATE>;<TIME>;<OPEN>;<CLOSE>;<VOL>\nBANK;20240301;00:00:00;54.0300000;56.3700000;631\n"
    assert lines(content) == lines(content.replace(";", " ; ")) == ["2024-03-01,BANK,56.37"]


def test_of_a_day_that_investing_com_repeats_the_upper_row_is_the_close() -> None:
    header = '\ufeff"Дата","Цена","Откр.","Объём","Изм. %"\n'
    days = [("05.03.2024", "1.210,5"), ("04.03.2024", "1.205,0"), ("04.03.2024", "1.204,0"), ("01.03.2024", "990,0")]
    rows = [f'"{day}","{price}","1,0","5,2M","0,1%"\n' for day, price in days]
    assert lines(header + "".join(rows), "X") == ["2024-03-01,X,990", "2024-03-04,X,1205", "2024-03-05,X,1210.5"]
    with pytest.raises(PriceFileError, match="two prices on 2024-03-04"):
        lines(header + "".join(reversed(rows)), "X")


def test_a_mistyped_short_name_does_not_lose_the_row() -> None:
    assert lines(RESULTS.replace("USDRUB_TOM,", "USDRUB_TOM.,"), "USD") == ["2024-03-01,USD,91.5"]


def test_the_exchanges_own_csv_has_a_title_and_a_second_table() -> None:
    content = (
        "history\n\nBOARDID;TRADEDATE;SECID;CLOSE\nCETS;2024-03-01;EUR_RUB__TOM;99.125\n\n"
        "history.cursor\n\nINDEX;TOTAL;PAGESIZE\n0;1;100\n"
    )
    assert lines(content) == ["2024-03-01,EUR,99.125"]


def test_one_asset_is_picked_from_many() -> None:
    file = read_prices(RESULTS.encode(), " usd")
    assert (file.prices, file.skipped) == ([Price(datetime.date(2024, 3, 1), "USD", Decimal("91.5"))], 0)
    assert refusal(PLAIN, "eur") == "The file has no prices of EUR. It holds: GLD, USD."


def test_repeats_are_dropped_but_different_prices_are_refused() -> None:
    assert lines(PLAIN + "2024-02-01,usd,89.1250\n") == PLAIN_LINES
    with pytest.raises(PriceFileError) as caught:
        lines(PLAIN + "2024-02-01,USD,90\n")
    assert "USD has two prices on 2024-02-01: 89.125 in row 2 and 90 in row 4" in str(caught.value)
    assert "{first_row}" in caught.value.message
    assert caught.value.values["first_row"] == "2"


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN + PLAIN,
        "sep=;\nДата;Актив;Цена\n01.02.2024;USD;89,125\n13.02.24;GLD;5\u00a0912,50\n".encode("windows-1251"),
        'Prices, "final\n\n Price , DATE,Asset,\n\n89.125, 2/1/2024, usd,\n"5,912.50",2/13/2024,GLD,\n,,,\n',
        "date|asset|price\n|code|RUB\n20240201|USD|8.9125E+01\n45335|GLD|5.912,5\nTotal||6001.625\n",
        'date,asset,price\n# checked, 2 rows\n1 февраля 2024 г.,USD,89.125\n"Feb 13, 2024",GLD,5912.5',
        "date,asset,price\n2024/2/1 0:00,USD,89.125\n13-Feb-24,GLD,5912.5\n",
        workbook(
            [["Notes"]],
            [[], [None, "Date", "Asset", "Price"], [None, 45323, "USD", 89.125]],
            [["date", "asset", "price"], ["2024-02-13", "GLD", "5 912,5"]],
        ),
        workbook([[line] for line in PLAIN.splitlines()]),
    ],
    ids=["cr", "utf-16", "joined", "russian", "american", "units", "names", "times", "sheets", "one column"],
)
def test_files_as_people_save_them_read_like_clean_ones(content: bytes | str) -> None:
    assert lines(content) == PLAIN_LINES


def test_a_formulas_binary_noise_is_dropped() -> None:
    assert lines(workbook([["date", "price"], ["2024-02-01", 1.1 * 3]]), "USD") == ["2024-02-01,USD,3.3"]


def test_a_column_proves_its_thousands_separator() -> None:
    content = "date;price\n2024-02-01;6,000\n2024-02-02;6,001.5\n"
    assert lines(content, "GLD") == ["2024-02-01,GLD,6000", "2024-02-02,GLD,6001.5"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("01/02/2024;USD;90", "Row 2: “01/02/2024” could be 2024-02-01 or 2024-01-02"),
        ("13/02/2024;USD;90\n02/14/2024;USD;90\n01/02/2024;USD;90", "Row 4: “01/02/2024” could be"),
        ("2024-02-01;USD;1.234", "Row 2: “1.234” can be read in two ways. Write 1234 or 1.2340"),
        ("2024-02-01;USD;90.5\n2024-02-02;USD;90,125", "Row 3: “90,125” can be read in two ways"),
        ("2024-02-30;USD;90", "Row 2: “2024-02-30” is not a date"),
        ("########;USD;90", "Row 2: “########” is not a date"),
        (";USD;90", "Row 2: “” is not a date"),
        ("\n2024-02-01;USD;NaN", "Row 3: “NaN” is not a figure"),
        ("2024-02-01;USD;#N/A", "Row 2: “#N/A” is not a figure"),
        ("2024-02-01;USD;1e999999999999999999999", "is not a figure"),
        ("2024-02-01;USD;1e999", "Row 2: “1e999” has too many digits"),
        ("2024-02-01;USD;1e13", "Row 2: 1E+13 cannot be a price"),
        ("2024-02-01;USD;1e-7", "cannot be a price"),
        ("2024-02-01;USD;3.1234567890123456789", "Row 2: 3.1234567890123456789 gives a price of more than 18"),
        ("1989-12-31;USD;90", "Row 2: 1989-12-31 is before 1990"),
        ("2024-02-01;USD;-90", "Row 2: -90 cannot be a price"),
        ("2024-02-01;ЕUR;90", "Row 2: “ЕUR” is not an asset's code"),
        ("2024-02-01;USD.;90", "Row 2: “USD.” is not an asset's code"),
        ("2024-02-01;USD;90\n2024-02-02;;90", "Row 3: the asset is missing"),
        ("2024-02-01;USD", "Row 2 has 2 of the header's 3 values"),
        ("2024-02-01,USD,90", "Row 2 has 1 of the header's 3 values"),
        ('2024-02-01;USD;"90', "Row 2: a quotation mark"),
        ("2024-02-01;USD;0", "no prices"),
        ("", "no prices"),
    ],
)
def test_a_bad_row_is_named(rows: str, cause: str) -> None:
    assert cause in refusal(f"date;asset;price\n{rows}\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "XLS"),
        (b"9" * (20 * 2**20 + 1), "larger than 20 MB"),
        ("when,what\n1,2\n", "columns date, asset and price"),
        ("<DATE>;<VOL>\n20240201;2\n", "columns date, asset and price"),
        ("date,price,price\n", "Two columns are named “price”"),
        ("date,asset,price\n2024-02-01,USD,89,5\n", "Row 2 has 4 values"),
        ("<ValCurs>\n Error in parameters\n</ValCurs>", "answered “Error in parameters”"),
        ("<ValCurs/>", "no prices"),
        ("<!DOCTYPE html><html><body>403</body></html>", "web page"),
        ("<calendar/>", "“calendar”"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><ValCurs>&b;</ValCurs>', "entities"),
        (DAILY[:-3], "cut short at line 5"),
        (DYNAMIC.replace(">100<", ">0<"), "Row 1: the nominal is “0”"),
        (METALS.replace('Code="1"', 'Code="5"'), "Row 2: the asset “5” is not known"),
        (CANDLES, "Name the asset"),
        (CANDLES[:-3], "cut short at line 3"),
        (CANDLES.replace("60, ", ""), "Row 1 is not a list of 4 values"),
        (CANDLES.replace("03-01 23", "03-07 23"), "daily candles"),
        ('{"candles": {"columns": ["close", "begin"], "data": []}}', "no prices"),
        ('{"a":' * 100_000, "nested too deeply"),
        (RESULTS.replace("CETS", "CETS.", 1), "Row 2: “CETS.” is not a code"),
        (RESULTS.replace("CETS", "SMAL"), "no RUB_TOM instrument"),
        (workbook()[:-30], "damaged workbook"),
        (with_sheet(b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet>&b;</worksheet>'), "declares entities"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "file",
)
def test_a_bad_file_is_refused_with_its_cause(content: bytes | str, cause: str) -> None:
    assert cause in refusal(content)


def test_a_workbook_that_declares_a_huge_size_is_not_unpacked() -> None:
    content = bytearray(workbook())
    size_at = content.index(b"PK\x01\x02") + 24
    content[size_at : size_at + 4] = (2**31).to_bytes(4, "little")
    assert "unpacks to more than 100 MB" in refusal(bytes(content))


def test_a_far_row_does_not_keep_the_reader_counting() -> None:
    sheet = (
        b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        b'<sheetData><row r="999999999999"/></sheetData></worksheet>'
    )
    assert "more than 500000 rows" in refusal(with_sheet(sheet))


@QUICK
@given(
    st.sampled_from(
        [text.encode() for text in (DAILY, DYNAMIC, METALS, CANDLES, RESULTS, PLAIN)]
        + [workbook([["date", "price"], ["2024-02-01", 90]])]
    ),
    st.data(),
)
def test_a_damaged_file_gives_sound_prices_or_a_message(content: bytes, data: st.DataObject) -> None:
    start = data.draw(st.integers(0, len(content)))
    end = start + data.draw(st.integers(0, 30))
    damaged = content[:start] + data.draw(st.binary(max_size=6)) + content[end:]
    with contextlib.suppress(PriceFileError):
        assert all(price.price > 0 for price in read_prices(damaged, "USD").prices)


@QUICK
@given(
    st.dictionaries(
        st.tuples(st.dates(datetime.date(1992, 1, 1), datetime.date(2099, 1, 1)), st.sampled_from(["GLD", "USD"])),
        st.builds(lambda digits, places: Decimal(digits).scaleb(-places), st.integers(1, 10**9), st.integers(0, 6)),
        min_size=1,
        max_size=4,
    )
)
def test_printed_prices_read_back_the_same(prices: dict[tuple[datetime.date, str], Decimal]) -> None:
    printed = [f"{date},{asset},{price.normalize():f}" for (date, asset), price in sorted(prices.items())]
    assert lines("\n".join(["date,asset,price", *printed])) == printed
