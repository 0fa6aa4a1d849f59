"""Every parser of ours gives a result or its own clear error, for anything at all and for good input, spoilt."""

import csv
import io
import json
import re
import zipfile
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import pytest
from django.utils import translation
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pydantic import BaseModel, TypeAdapter, ValidationError

from clearing.commands.path.terms import Figure
from clearing.rules import bank_details, calendars
from clearing.rules.figures import FigureError, format_date, format_figure, parse_figure, plain_figure
from clearing.rules.money import as_text
from clearing.rules.payment_references import codes_in, payment_reference, return_in
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Caller
from clearing.rules.sign_in import plain_address
from portal.api.errors import TurnedAway
from portal.api.reading import read_json
from portal.bank_files.statements import read_bank_file
from portal.bridge.cursors import Held, as_cursor, read_cursor
from portal.bridge.interface import TRANSACTIONS
from portal.fetching.client import FetchError
from portal.fetching.exchange import read_blocks
from portal.languages.choosing import accepted
from portal.live.socket import parse_after
from portal.scenarios.reading import Unreadable, read_scenario
from portal.search.wanted import read_wanted
from portal.sheets.finding import find_table
from portal.sheets.kinds import ACCOUNTS, ALLOCATIONS
from portal.sheets.reading import read_rows
from portal.what_if.files import read_portfolio
from reports.rules.quarters import Quarter
from reports.trade_lists.reading import read_trade_list
from risk.price_files.bonds import read_government_bonds, read_zero_curves
from risk.price_files.histories import HistoryError, read_history
from risk.price_files.holdings import read_holdings
from risk.price_files.market_files import read_market_file
from risk.price_files.static_parameters import read_static_parameters
from risk.price_files.tables.dates import read_dates
from risk.price_files.tables.errors import FileError
from tests.banks import files as bank
from tests.bridge import market as bridge
from tests.hostile.sweeping import DATES, DEPTH, FIGURES
from tests.risk import market_files as exchange
from tests.risk import test_price_files as prices

DRAWING = settings(max_examples=DEPTH or 25, suppress_health_check=list(HealthCheck))
NASTY = [
    *(
        *FIGURES,
        *DATES,
        "",
        "-1",
        "-0",
        "1e-999",
        "1e300",
        "1e39",
        "1e-39",
        "Infinity",
        "9" * 5000,
        "99999",
        "1,000",
        "50%",
        "²",
        "٣",
    ),
    *(
        "\0",
        "\\u0000",
        "\\ud800",
        "&#0;",
        "\x85",
        "ß" * 32,
        "x" * 200,
        "{0}",
        "{",
        "[]",
        "{}",
        "null",
        "true",
        '"',
        "\n",
    ),
    *("1950-01-01", "2099-12-31", "31.02.2026", "999Y", "0D", "T+999", "*a", "&a", "<a>", "<<"),
]


class Parser(NamedTuple):
    read: Callable[[bytes], object]
    error: type | tuple
    samples: list


def of_text(read):
    return lambda content: read(content.decode(errors="replace"))


def sheet(kind):
    return lambda content: read_rows(kind, find_table(kind, content), Caller("alfa.all", "ALFA", frozenset()))


def fetched(content):
    client = SimpleNamespace(setup=SimpleNamespace(exchange=""), get=lambda *asked: content)
    return read_blocks(client, "candles", {}, "candles")


def transaction(name):
    return lambda content: TRANSACTIONS[name].model_validate_json(json.dumps(read_json(content, "body")), strict=True)


def value_dates(text):
    """A term reaches these only if it has its form."""
    near, _space, far = text.partition(" ")
    calendar, today = calendars.Calendar(), date(2199, 12, 31)
    if re.fullmatch(calendars.NEAR_TERM, near) and re.fullmatch(calendars.FAR_TERM, far):
        calendars.value_dates(today, near, far, calendar, [calendar])
    if re.fullmatch(calendars.NEAR_TERM, near) and re.fullmatch(calendars.REPO_TERM, far):
        calendars.repo_dates(today, near, far, calendar)


def bank_numbers(text):
    code, _space, number = text.partition(" ")
    return bank_details.check_numbers("RUB", bank_details.compact(code), bank_details.compact(number))


PUBLISHED = SimpleNamespace(
    decimals={"RUB": 2, "USD": 2},
    currencies_and_metals={"RUB", "USD"},
    securities=set(),
    is_priced=lambda asset: True,
    instruments={"USDRUB_TOM": SimpleNamespace(lot=Decimal(1000))},
)
PAID = bank.Paid(5, "COLLATERAL A1", "R1", "E1"), bank.Paid(-2, "Recall", reversal=True)
CURVE = "tradedate;B1;B2;B3;T1;G1;G2;G3;G4;G5;G6;G7;G8;G9\n02.03.2026;900,5;1;2;1,5;0;0;0;0;0;0;0;0;0\n"
OFZ = {"SETTLEDATE": "2026-03-03", "NEXTCOUPON": "2026-07-15", "MATDATE": "2027-07-14", "COUPONPERIOD": 182}
OFZ = exchange.listed("SU26207RMFS9", "TQOB", **OFZ, COUPONVALUE=49.86, COUPONPERCENT=10)
HELD = Held("subject", "scope", "revision", "at", "stamp", 1, 2, 3, None, "digest", {("A1", 1): "row"})
MARKET_FILES = {
    "rates of the Bank of Russia": [prices.DAILY, prices.DYNAMIC, prices.METALS],
    "prices": [prices.PLAIN, prices.RESULTS, "nominal;data;curs;cdx\n10;02.03.2021;114,7001;Китайский юань\n"],
    "snapshots": [exchange.SHARES, exchange.bonds()],
    "bonds' results": ["TRADEDATE,SECID,VALUE,CLOSE,ACCINT,WAPRICE\n2026-03-02,ELM,7000,98.6,1,98.5\n"],
    "curves": [CURVE, "date,currency,0.25Y,1Y,5Y,10Y\n2026-03-02,USD,5.4,5,4.3,4.25\n"],
    "interest": [
        "date,index,term,rate\n2026-03-02,RUSFAR,3M,15\n",
        "date,asset,term,rate,close\n2026-03-02,OAK,ON,-2.5,3\n",
        "BOARDID,TRADEDATE,SHORTNAME,CLOSE,WAPRICE\nCETS,2020-03-06,USDRUB_TOM,81,80\nCETS,2020-03-06,USD_TOM1W,0.2,0.2\n",
    ],
    "reference data": [
        "asset,kind,lot,issuer\nOAK,share,10,Oak\n",
        "asset,date,ratio\nOAK,2026-03-02,2\n",
        "asset,record_date,dividend,currency\nOAK,2026-03-02,5,RUB\n",
        "date,asset,bid,ask\n2026-03-02,OAK,10,11\n",
        "asset,start,end,coupon,repaid\nELM,2026-01-14,2026-07-15,50,0\nELM,2026-07-15,2027-01-13,50,1000\n",
    ],
}
TABLES = {
    **{name: Parser(read_market_file, FileError, samples) for name, samples in MARKET_FILES.items()},
    "candles": Parser(lambda content: read_history({"file": content}, "USD"), HistoryError, [prices.CANDLES]),
    "zero curves": Parser(read_zero_curves, FileError, [CURVE]),
    "government bonds": Parser(read_government_bonds, FileError, [exchange.iss(securities=[OFZ])]),
    "static parameters": Parser(read_static_parameters, FileError, ["asset,s1,lk2,key_terms\nOAK,17,5,1 7\n"]),
    "depository's statement": Parser(read_holdings, FileError, ["security;quantity\nOAK;1 000\nELM;5\n"]),
    "trade list": Parser(
        read_trade_list,
        FileError,
        [
            "TradeNo,TradeDate,Side,Instrument,Lots,Quantity,Price,Value,SettleDate,Status\n"
            "1,2026-03-02,B,USD_TOM1M,1,1000,80.1,80100,2026-03-03,\n1,2026-03-02,S,USD_TOM1M,1,1000,81,81000,2026-04-03,\n"
        ],
    ),
    "sheet of accounts": Parser(
        sheet(ACCOUNTS),
        FileError,
        ["Account,Parent,Name,Client,Tax number,Control limit\nA4,A2,Oak,C1,0000000001,Yes\n"],
    ),
    "sheet of allocations": Parser(
        sheet(ALLOCATIONS), FileError, ["Account,Asset,Amount,Reference\nA2,RUB,1500.5,r\n"]
    ),
    "portfolio": Parser(
        lambda content: read_portfolio(content, PUBLISHED),
        FileError,
        ["Asset,Amount,Date,Instrument,Side,Lots,Price\nUSD,(1000),2026-03-03,,,,\n,2000,,USDRUB_TOM,buy,,80.1\n"],
    ),
}
PARSERS = TABLES | {
    "camt": Parser(
        lambda content: read_bank_file(content, "file"),
        FileError,
        [bank.statement(*PAID), bank.notice(bank.Paid(3, parts=(bank.Paid(1), bank.Paid(2))))],
    ),
    "MT940": Parser(lambda content: read_bank_file(content, "file"), FileError, [bank.mt940(*PAID)]),
    "fetched page": Parser(fetched, FetchError, [prices.CANDLES]),
    "scenario": Parser(read_scenario, Unreadable, [(Path(__file__).parents[1] / "scenarios/shares.yaml").read_bytes()]),
    "JSON": Parser(lambda content: read_json(content, "body"), TurnedAway, ['{"a": [1, "2", {"b": null}]}']),
    "bridge's order": Parser(transaction("ORDER"), (TurnedAway, ValidationError), [json.dumps(bridge.SPOT)]),
    "bridge's REPO": Parser(
        transaction("CCP_REPO_NEGDEAL"), (TurnedAway, ValidationError), [json.dumps(bridge.BORROW)]
    ),
    "bridge's cursor": Parser(of_text(lambda text: read_cursor(text, "subject")), TurnedAway, [as_cursor(HELD)]),
    "typed figure": Parser(of_text(parse_figure), FigureError, ["1 000,50", "-1,000.5"]),
    "typed count": Parser(of_text(lambda text: parse_figure(text, whole=True)), FigureError, ["1 000"]),
    "figure of a command": Parser(of_text(TypeAdapter(Figure).validate_python), ValidationError, ["80.10"]),
    "date": Parser(of_text(lambda text: read_dates([(1, text)])), FileError, ["2 марта 2026 г.", "3/13/26 1:05 pm"]),
    "tenor": Parser(of_text(value_dates), (), ["T+1 1M", "T+0 T+2", "T+2 OD5"]),
    "search": Parser(of_text(read_wanted), (), ["trade № 1 234", "RETURN-5", "CCX99_001_260302_000000001.pdf"]),
    "payment's reference": Parser(
        of_text(lambda text: (codes_in(text, {"A1"}), return_in(text))), (), ["COLLATERAL A1"]
    ),
    "bank's numbers": Parser(of_text(bank_numbers), Refusal, ["DEUTDEFF DE89 3704 0044 0532 0130 00"]),
    "address": Parser(of_text(plain_address), (), ["::ffff:203.0.113.7"]),
    "language": Parser(of_text(accepted), (), ["ru-RU,ru;q=0.9,en;q=0.8"]),
    "socket's positions": Parser(parse_after, (), ["after=member.ALFA:5,market:1"]),
}


def samples_of(parser):
    return [each.decode() if isinstance(each, bytes) else each for each in parser.samples]


def parts_of(text):
    return re.findall(r"[\w.+-]+|.", text, re.DOTALL)


@st.composite
def spoilt(draw, text):
    """Some of its words, figures and marks are changed, dropped, repeated or swapped; and it may be cut short."""
    random = draw(st.randoms(use_true_random=True))  # evenly over the whole text, not mostly at its start
    parts = parts_of(text)
    values = [place for place, part in enumerate(parts) if re.search(r"\d", part)] or [0]
    for _ in range(draw(st.integers(1, 3))):
        place = random.choice(values) if random.random() < 0.6 else random.randrange(len(parts))
        other = random.choice([parts[place] * 2, random.choice(parts), draw(st.text(max_size=4))])
        parts[place] = random.choice(NASTY) if random.random() < 0.7 else other
    return "".join(parts[: random.randrange(len(parts))] if random.random() < 0.05 else parts)


def assert_read_or_refused(parser, content):
    try:
        result = parser.read(content)
    except parser.error as error:
        str(error).encode()  # it can be put in words, and shown
    else:
        # It is to be stored, and PostgreSQL takes neither a NUL nor half a surrogate pair.
        if isinstance(stored := getattr(result, "data", result), BaseModel):
            assert not re.search(r"(?<!\\)\\u0000", stored.model_dump_json())


@pytest.mark.parametrize("name", PARSERS)
def test_anything_is_read_or_refused(name):
    parser = PARSERS[name]
    for sample in samples_of(parser):
        parser.read(sample.encode())
    good = st.sampled_from(samples_of(parser)).flatmap(spoilt)

    @DRAWING
    @given(st.integers(0, 9).flatmap(lambda kind: [st.binary(), st.text()][kind - 8] if kind > 7 else good))
    def check(content):
        assert_read_or_refused(parser, content if isinstance(content, bytes) else content.encode())

    check()


@pytest.mark.parametrize("name", PARSERS if DEPTH else ["interest", "portfolio"])
def test_any_one_figure_may_be_nasty(name):
    for parts in map(parts_of, samples_of(PARSERS[name])):
        for (place, part), nasty in product(enumerate(parts), NASTY):
            if re.search(r"\d", part):
                assert_read_or_refused(PARSERS[name], "".join([*parts[:place], nasty, *parts[place + 1 :]]).encode())


@cache
def parts_of_workbook(text):
    rows = csv.reader(io.StringIO(text))
    typed = [[float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell for cell in row] for row in rows]
    with zipfile.ZipFile(io.BytesIO(prices.workbook(typed))) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist() if "theme" not in name}


@pytest.mark.parametrize("name", ["prices", "trade list", "sheet of allocations", "portfolio", "static parameters"])
def test_a_spoilt_workbook_is_read_or_refused(name):
    parts = parts_of_workbook(samples_of(PARSERS[name])[0])

    @settings(DRAWING, max_examples=DEPTH // 5 or 10)
    @given(st.data(), st.sampled_from(["xl/worksheets/sheet2.xml"] * 9 + list(parts)))
    def check(data, part):
        with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
            for each, text in (parts | {part: data.draw(spoilt(parts[part]))}).items():
                archive.writestr(each, text)
        assert_read_or_refused(PARSERS[name], saved.getvalue())

    check()


AMOUNTS = st.decimals(-(10**15), 10**15, places=2)
DAYS = st.dates(date(1990, 1, 1), date(2089, 12, 31))


@DRAWING
@given(AMOUNTS, DAYS, st.sampled_from(["en", "ru"]))
def test_what_a_screen_shows_is_read_back(amount, day, language):
    with translation.override(language):
        assert parse_figure(format_figure(amount, 2)) == parse_figure(plain_figure(amount)) == amount
        assert read_dates([(1, format_date(day))]) == [day]
    assert TypeAdapter(Figure).validate_python(as_text(amount)) == amount
    assert Quarter.parse(str(Quarter.of(day))) == Quarter.of(day)


@DRAWING
@given(st.lists(st.tuples(st.decimals(-(10**12), 10**12, places=2).filter(bool), DAYS), min_size=1, max_size=4))
def test_a_statement_is_read_back_from_either_format(entries):
    paid = [bank.Paid(amount, day=day.isoformat()) for amount, day in entries]
    for write in (bank.statement, bank.mt940):
        [statement] = bank.read(write(*paid)).statements
        assert [(each.amount, each.value_date) for each in statement.entries] == entries


@DRAWING
@given(st.dictionaries(st.tuples(st.text(max_size=8), st.integers(0, 2**63)), st.text(max_size=8), max_size=20))
def test_a_cursor_is_read_back(known):
    assert read_cursor(as_cursor(HELD._replace(known=known)), "subject") == HELD._replace(known=known)


@DRAWING
@given(st.from_regex(r"[A-Z0-9]([A-Z0-9_.-]{0,30}[A-Z0-9])?", fullmatch=True))
def test_a_payments_reference_names_its_account(code):
    assert codes_in(payment_reference(code), {code}) == {code}
