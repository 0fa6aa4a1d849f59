"""Small inputs that stand for very large ones. As a program, it reads each with little memory to spare."""

import io
import json
import resource
import zipfile
from pathlib import Path

import django
import xlsxwriter

SPARE_BYTES = 256 * 2**20
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
SHEET, TEXTS, STYLES = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/styles.xml"


def workbook(**parts):
    """Each part is a list of pieces, so that it is never whole in memory."""
    with xlsxwriter.Workbook(plain := io.BytesIO(), {"in_memory": True}) as book:
        book.add_worksheet().write(0, 0, "date")
    given = {{"sheet": SHEET, "texts": TEXTS, "styles": STYLES}.get(name, name): each for name, each in parts.items()}
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name, pieces in ({name: [source.read(name).decode()] for name in source.namelist()} | given).items():
            with target.open(name, "w") as part:
                for piece in pieces:
                    part.write(piece.encode())
    return saved.getvalue()


def sheet(*pieces):
    return [
        f'<worksheet xmlns="{MAIN}"><dimension ref="A1:XFD1048576"/><sheetData>',
        *pieces,
        "</sheetData></worksheet>",
    ]


def text_of(length):
    return [f'<sst xmlns="{MAIN}"><si><t>', "a" * length, "</t></si></sst>"]


def laughs(line, first, levels=10):
    return first + "".join(line.format(this=level, last=level - 1) for level in range(1, levels))


MANY = 2**18
ENTITIES = laughs('<!ENTITY e{this} "' + "&e{last};" * 10 + '">', '<!ENTITY e0 "ha">')
ALIASES = laughs("a{this}: &a{this} [" + "*a{last}, " * 10 + "]\n", "a0: &a0 [ha]\n")
SHOWN = '<c t="s"><v>0</v></c>'
XML = {
    "entities": (lambda: f"<!DOCTYPE a [{ENTITIES}]><a>&e9;</a>", "declares entities"),
    "default attributes": (
        lambda: f'<!DOCTYPE a [<!ATTLIST b c CDATA "{"x" * 500_000}">]><a>{"<b/>" * 9000}</a>',
        "declares entities or attributes",
    ),
    "depth": (lambda: "<a>" * 3_000_000, "nested more than 64 deep"),
    "elements": (lambda: "<a>" + '<b c="" d="" e=""/>' * 500_000, "more than 1000000 elements"),
    "one tag": (lambda: "<a" + "".join(f' a{n}=""' for n in range(MANY)) + "/>", "a tag of more than 1048576 bytes"),
    "names": (lambda: "<a>" + "".join(f"<b{n}/>" for n in range(MANY)), "more than 10000 different names"),
    "namespace": (
        lambda: f'<a xmlns="{"x" * 500_000}">' + "".join(f"<b{n}/>" for n in range(5000)) + "</a>",
        "namespace of more than 500",
    ),
}
# The reader, the input, and what the refusal says.
BOMBS = {
    **{f"XML of rates: {name}": ("prices", *bomb) for name, bomb in XML.items()},
    **{f"camt: {name}": ("bank", *bomb) for name, bomb in XML.items() if name != "elements"},
    "XLSX: unpacked size": ("prices", lambda: workbook(sheet=[" " * 2**20] * 101), "more than 100 MB"),
    "XLSX: parts": ("prices", lambda: workbook(**{f"p{n}": [] for n in range(1000)}), "more than 1000 parts"),
    "XLSX: entities": (
        "prices",
        lambda: workbook(texts=[f"<!DOCTYPE a [{ENTITIES}]><a>&e9;</a>"]),
        "declares entities",
    ),
    "XLSX: depth": ("prices", lambda: workbook(styles=["<a>" * MANY] * 20), "nested more than 64"),
    "XLSX: declared size": ("prices", lambda: workbook(sheet=sheet(f"<row>{SHOWN}</row>")), "No table"),
    "XLSX: a far row": ("trades", lambda: workbook(sheet=sheet('<row r="99999999"/>')), "more than 500000 rows"),
    "XLSX: one row": (
        "trades",
        lambda: workbook(sheet=sheet("<row>", *["<c/>" * MANY] * 20, "</row>")),
        "more than 500000 elements",
    ),
    "XLSX: false rows": (
        "prices",
        lambda: workbook(sheet=sheet('<a xmlns="other">', *["<row>" + "<c/>" * MANY + "</row>"] * 20, "</a>")),
        "more than 500000 elements",
    ),
    "XLSX: styles": (
        "prices",
        lambda: workbook(styles=[f'<styleSheet xmlns="{MAIN}"><cellXfs>', *["<xf/>" * MANY] * 20]),
        "more than 500000 elements",
    ),
    "XLSX: shared texts": (
        "prices",
        lambda: workbook(texts=[f'<sst xmlns="{MAIN}">', *["<si/>" * MANY] * 40]),
        "more than 2000000 different texts",
    ),
    "XLSX: a long text in every cell": (
        "prices",
        lambda: workbook(texts=text_of(30_000), sheet=sheet(f"<row>{SHOWN * 16_000}</row>")),
        "longer than 1000000 characters",
    ),
    "XLSX: a long text in every row": (
        "prices",
        lambda: workbook(texts=text_of(900_000), sheet=sheet(f"<row>{SHOWN}</row>" * 9000)),
        "more than 100000000 characters",
    ),
    "CSV: size": ("trades", lambda: "a" * (20 * 2**20 + 1), "larger than 20 MB"),
    "CSV: rows": ("prices", lambda: "a\n" * 10_000_000, "more than 500000 rows"),
    "CSV: one row": ("prices", lambda: "date,asset,price\n" + "ab," * 6_000_000, "longer than 1000000 characters"),
    "JSON file: lists": ("prices", lambda: '{"a":[' + "[]," * 6_000_000, "more than 500000 rows"),
    "JSON file: cells": ("prices", lambda: '{"a":[' + "12," * 6_000_000, "more than 5000000 cells"),
    "JSON file: depth": ("prices", lambda: '{"a":' * 100_000, "nested too deeply"),
    "YAML: aliases": ("scenario", lambda: ALIASES, "over 500000 values"),
    "YAML: a long alias": ("scenario", lambda: f"a: &a {'x' * 20_000}\nb: [{'*a,' * 1000}]", "or 10 MB"),
    "YAML: depth": ("scenario", lambda: "[" * 100_000, "nested more than 32 deep"),
    "YAML: depth by aliases": (
        "scenario",
        lambda: laughs("a{this}: &a{this} [*a{last}]\n", "a0: &a0 x\n", 2000),
        "32 deep",
    ),
    "body: depth": ("body", lambda: "[" * 200_000, "nested 32 deep"),
    "body: values": ("body", lambda: '{"prices":[' + "{}," * 800_000 + "{}]}", "more than 262,144 values"),
    "body: wrong rows": ("body", lambda: '{"securities":[],"prices":[' + "{}," * 130_000 + "{}]}", "missing or wrong"),
    "body: digits": ("body", lambda: "9" * 2_000_000, "at most 18 digits"),
}


def readers():
    from django.test import RequestFactory
    from rest_framework.request import Request

    from portal.api.reading import read_body
    from portal.bank_files.statements import read_bank_file
    from portal.scenarios.reading import read_scenario
    from reports.trade_lists.reading import read_trade_list
    from risk.price_files.market_files import read_market_file
    from risk.price_files.records import MarketData

    return {
        "prices": read_market_file,
        "bank": lambda content: read_bank_file(content, "file"),
        "trades": read_trade_list,
        "scenario": read_scenario,
        "body": lambda body: read_body(Request(RequestFactory().post("/", body, "application/json")), MarketData),
    }


def main():
    django.setup()
    read, said = readers(), {}
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + SPARE_BYTES,) * 2)
    bombs = BOMBS | {"the cap itself": ("prices", lambda: bytes(SPARE_BYTES + 2**26), "")}
    for name, (reader, make, _cause) in bombs.items():
        try:
            content = make()
            said[name] = f"it was read: {read[reader](content.encode() if isinstance(content, str) else content)!r:.80}"
        except Exception as error:
            said[name] = f"{type(error).__name__}: {error}"
    print(json.dumps(said))


if __name__ == "__main__":
    main()
