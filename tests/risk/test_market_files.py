"""Reading reference data, events and interest rates."""

import io
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
import pytest

from clearing.rules.coupons import Coupon
from risk.price_files import PriceFileError
from risk.price_files.market_files import read_market_file
from risk.price_files.static_parameters import read_static_parameters
from risk.price_files.tables.errors import FileError
from risk.rules.coupon_estimates import estimate_coupons
from risk.rules.zero_curve import ZeroCurve
from tests.risk.commands import DATA, needs_samples
from tests.risk.market_files import SHARES, bonds, iss, listed, traded


def read(content, asset=None):
    return read_market_file(content if isinstance(content, bytes) else content.encode(), asset).data


def shown(records, *fields):
    return [" ".join(str(getattr(each, name)) for name in fields) for each in records]


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_snapshot_of_shares_is_read_from_each_ones_main_board():
    data = read(SHARES)
    assert shown(data.securities, "asset", "board", "lot", "face_value", "face_currency", "issuer_code") == [
        "OAK TQBR 10 3 RUB 12345-A",
        "FUND TQTF 1 None RUB None",
        "FAR TQFD 1 1000 RUB None",
        "IDLE TQBR 1 1000 RUB None",
    ]
    # FAR is quoted in dollars, IDLE was not traded, and FUND's book is crossed.
    assert shown(data.prices, "asset", "date", "price", "turnover") == [
        "OAK 2026-03-02 120.5 5000000",
        "FUND 2026-03-02 8.25 None",
    ]
    assert shown(data.best_prices, "asset", "bid", "ask") == ["OAK 120.4 120.6", "IDLE 6.5 None"]
    assert shown(read(SHARES, "oak, idle").securities, "asset") == ["OAK", "IDLE"]


def test_a_snapshot_stamped_after_midnight_is_of_the_day_before():
    late = iss(marketdata=[traded("OAK", "TQBR", 5, SYSTIME="2026-03-03 00:05:00")])
    assert shown(read(late).prices, "date") == ["2026-03-02"]


def test_a_snapshot_of_bonds_gives_net_prices_issuers_and_the_next_coupons():
    file = read_market_file(bonds())
    assert shown(file.data.prices, "asset", "price") == ["ELM 98.5", "EURO 80"]
    assert shown(file.prices_in_roubles(), "asset", "price") == ["ELM 492.5"]
    elm, floating, perpetual = file.data.securities
    assert (elm.issuer_code, floating.issuer_code) == ("12345-A", "Ministry of Finance")
    # 19.20 has accrued in the 48 days from 14 January, which is 0.40 a day for 182 days.
    assert shown([floating.next_coupon], "start", "end", "interest") == ["2026-01-14 2026-07-15 72.80"]
    assert (perpetual.matures, perpetual.next_coupon) == (None, None)


def test_the_exchanges_csv_may_hold_several_tables():
    text = (
        "securities\n\nSECID;BOARDID;LOTSIZE;FACEVALUE\nOAK;TQBR;10;2,5\n\n"
        "marketdata\n\nSECID;BOARDID;SYSTIME;LAST;WAPRICE\nOAK;TQBR;2026-03-02 18:50:00;{};120,1\n\n"
    )
    data = read(text.format("120,5"))
    assert (shown(data.securities, "face_value"), shown(data.prices, "price")) == (["2.5"], ["120.5"])
    with pytest.raises(PriceFileError, match="Row 9: “x”"):
        read(text.format("x"))


def test_bonds_daily_results_give_the_weighted_average_and_turnover():
    header = "TRADEDATE,SECID,VALUE,CLOSE,ACCINT,WAPRICE"
    rows = "PSOB,2026-03-02,ELM,9,97,1,97\nTQCB,2026-03-02,ELM,7000,98.6,1,98.5\nTQCB,2026-03-03,ELM,0,,1,\n"
    assert shown(read(f"BOARDID,{header}\n{rows}").prices, "date", "price", "turnover") == ["2026-03-02 98.5 7000"]
    assert shown(read(f"{header}\n2026-03-02,ELM,7000,98.6,1,98.5\n").prices, "price") == ["98.5"]


def test_a_workbook_may_hold_a_table_of_each_kind():
    data = read(
        workbook(
            [
                ["Тикер", "Вид", "Эмитент", "Лот"],
                ["", "", "", "шт."],
                ["oak", "Акция", "Дуб", 10],
                ["ASH", "", "Ясень"],
            ],
            [["Date", "Asset", "Price", "Bid", "Ask ext"], [date(2026, 3, 2), "OAK", 120.5, 120, 121]],
            [["Ticker", "Record date", "Dividend, RUB"], ["OAK", "17.07.2026", "33,3"]],
            [["ticker", "date", "ratio"], ["OAK", "2026-04-01", 0.01]],
        )
    )
    assert shown(data.securities, "asset", "kind", "issuer", "lot") == ["OAK share Дуб 10", "ASH None Ясень None"]
    assert shown(data.best_prices, "bid", "ask", "is_external") == ["120 None False", "None 121 True"]
    assert shown(data.dividends, "record_date", "amount", "currency") == ["2026-07-17 33.3 RUB"]
    assert (shown(data.prices, "price"), shown(data.splits, "ratio")) == (["120.5"], ["0.01"])


def test_an_issuer_is_the_same_however_its_letters_are_composed():
    assert shown(read("asset,issuer\nELM,Строй\nFIR,Строи\u0306\n").securities, "issuer") == ["Строй"] * 2


def test_static_parameters_may_have_a_row_of_units_but_no_figure_without_its_asset():
    assert read_static_parameters(b"asset,s1,lk2\n,%,units\nOAK,17,5\n").assets == {
        "OAK": (3, {"s1_min": 17, "lk2": 5})
    }
    with pytest.raises(FileError, match="Row 2 names no asset"):
        read_static_parameters(b"asset,s1,lk2\n,17,\nOAK,17,5\n")


def test_a_table_of_prices_stays_one_whatever_else_it_has():
    data = read("Date,Close,Dividends,Ratio,Lot\n2026-03-02,120.5,3,2,10\n", "OAK")
    assert list(data.sections) == ["prices"]


def test_the_exchanges_dividends_of_one_date_add_up_and_its_splits_are_two_counts():
    rows = [
        {"secid": "OAK", "registryclosedate": "2026-07-17", "value": each, "currencyid": "SUR"} for each in (2, 0.5)
    ]
    assert shown(read(iss(dividends=rows)).dividends, "amount", "currency") == ["2.5 RUB"]
    split = {"tradedate": "2026-03-02", "secid": "OAK", "before": 5000, "after": 1}
    assert shown(read(iss(splits=[split])).splits, "ratio") == ["0.0002"]


def test_a_vendors_schedule_needs_its_bond_named():
    file = workbook(
        [
            ["Elm 2027"],
            ["№", "Окончание купона", "Купон, %", "Сумма купона RUB", "Погашение RUB"],
            [1, date(2026, 7, 15), 10, 49.86, ""],
            [2, date(2027, 1, 13), 10, 49.86, 1000],
        ]
    )
    [schedule] = read(file, "ELM").schedules
    assert shown(schedule.periods, "start", "interest", "repaid") == ["2026-01-14 49.86 0", "2026-07-15 49.86 1000"]
    with pytest.raises(PriceFileError, match="Name the asset"):
        read(file)


def test_bondization_joins_repayments_to_coupons_and_estimates_those_not_yet_set():
    periods = (("2026-01-14", "2026-07-15", 50), ("2026-07-15", "2027-01-13", None))
    coupons = [{"secid": "ELM", "startdate": start, "coupondate": end, "value": each} for start, end, each in periods]
    repaid = [
        {"secid": "ELM", "amortdate": day, "value": each} for day, each in (("2026-07-16", 400), ("2027-01-13", 600))
    ]
    [schedule] = read(iss(coupons=coupons, amortizations=repaid)).schedules
    assert shown(schedule.periods, "interest", "repaid", "is_estimate") == ["50 400 False", "30.00 600 True"]
    with pytest.raises(PriceFileError, match="stop before its repayment on 2027-01-13"):
        read(iss(coupons=coupons[:1], amortizations=repaid))


@pytest.mark.parametrize(
    ("length", "left", "per_cent", "later"),
    [
        (91, 182, 10, [(91, "24.93")] * 2),  # 1,000 × 10% × 91 / 365
        (150, 364, 10, [(182, "49.86")] * 2),  # a short first coupon
        (184, 365, None, [(182, "45.50"), (183, "45.75")]),  # at the pace of 46.00 in 184 days
        (182, 0, 10, []),
    ],
)
def test_later_coupons_are_estimated_from_the_next(length, left, per_cent, later):
    due = date(2026, 7, 15)
    first = Coupon(due - timedelta(length), due, Decimal(46))
    coupons = estimate_coupons(first, due + timedelta(left), Decimal(1000), per_cent and Decimal(per_cent))
    assert [((each.end - each.start).days, str(each.interest)) for each in coupons[1:]] == later
    assert [each.repaid for each in coupons] == [0] * len(later) + [1000]


def curve_of(terms):
    b1, b2, b3, t1, *corrections = map(float, terms.figures)
    return ZeroCurve(b1, b2, b3, t1, corrections)


def test_a_days_last_curve_stands_and_the_asset_names_its_currency():
    header = "tradedate;B1;B2;B3;T1;" + ";".join(f"G{place}" for place in range(1, 10))
    text = f"params\n\n{header}\n" + "".join(f"02.03.2026;{b1};0;0;1,5{';0' * 9}\n" for b1 in ("900,5", "950,25"))
    assert [(each.currency, each.figures[0]) for each in read(text).curves] == [("RUB", Decimal("950.25"))]
    assert shown(read(text, "cny").curves, "currency") == ["CNY"]


def test_a_curve_fitted_to_yields_passes_through_them_and_stays_between():
    [terms] = read("date,currency,0.25Y,1Y,5Y,10Y\n2026-03-02,USD,5.4,5,4.3,4.25\n").curves
    found = [100 * curve_of(terms).yield_at(years) for years in (0.25, 1, 5, 10, 3)]
    assert found[:4] == pytest.approx([5.4, 5, 4.3, 4.25], abs=0.005)
    assert (4.3 < found[4] < 5, terms.is_fitted) == (True, True)


def test_indices_and_own_rates_have_terms_in_days():
    rows = (("RUSFAR", "15,4"), ("RUSFAR1W", "15,5"), ("RUSFAR3M", "0"), ("IMOEX", "2800"))
    text = "BOARDID;SECID;TRADEDATE;CLOSE\n" + "".join(f"MMIX;{code};02.03.2026;{rate}\n" for code, rate in rows)
    assert shown(read(text).indices, "family", "days", "rate") == ["RUSFAR 1 15.4", "RUSFAR 7 15.5"]
    assert shown(read("date,index,term,rate\n2026-03-02,roisfix,3M,0\n").indices, "days", "rate") == ["90 0"]
    own = read("date,asset,term,rate,close\n2026-03-02,OAK,ON,-2.5,3\n")
    assert (shown(own.traded_rates, "days", "rate", "close"), own.prices) == (["1 -2.5 3"], ())


def formatted(header, row, number_format):
    """The row's floats have that format."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(header.split())
    book.active.append(row)
    for cell in book.active[2]:
        if isinstance(cell.value, float):
            cell.number_format = number_format
    book.save(file)
    return file.getvalue()


def test_a_figure_typed_with_a_per_cent_sign_is_not_read_as_its_hundredth():
    day = "2026-03-02"
    for file in (
        formatted("date index rate", [day, "RUSFAR", 0.14875], "0.00%"),
        formatted("date index rate", [day, "RUSFAR", 14.875], '0.00"%"'),
        f"date;index;rate\n{day};RUSFAR;14,875 %\n",
    ):
        assert shown(read(file).indices, "rate") == ["14.875"]
    [terms] = read(formatted("date y1 y2 y3 y5", [day, *[0.12] * 4], "0%")).curves
    assert curve_of(terms).yield_at(2) == pytest.approx(0.12, abs=0.0001)
    static = read_static_parameters(formatted("asset s1 lsec_rate", ["OAK", 0.17, -0.3], "0%"))
    assert static.assets["OAK"].values == {"s1_min": 17, "lsec_rate": -30}
    with pytest.raises(PriceFileError, match=r"Row 2: “98\.5%” is not a figure"):
        read(formatted("date asset price", [day, "ELM", 0.985], "0.0%"))


@pytest.mark.parametrize("name", ["SHORTNAME", "SECID"])
def test_swaps_become_rates_a_year_over_their_own_days(name):
    rows = (("USDRUB_TOM", 81, 80), ("USD_TODTOM", 0.064, 0.128), ("USD_TOM1W", 0.224, 0.224), ("EUR_TODTOM", 1, 1))
    text = f"BOARDID,TRADEDATE,{name},CLOSE,WAPRICE\n"
    text += "".join(f"CETS,2020-03-06,{code},{close},{average}\n" for code, close, average in rows)
    # Friday's overnight swap runs four days, over a holiday: 0.128 / 80 × 36,500 / 4. The euro has no spot rate.
    assert shown(read(text).traded_rates, "days", "rate", "close") == ["1 14.6000 7.3000", "7 14.6000 14.6000"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("asset,date,ratio\nOAK,2026-03-02,1\n", "Row 2: one new share for one old is no split"),
        ("asset,date,ratio\nOAK,2026-03-02,-2\n", "Row 2: ratio is “-2”"),
        ("asset,date,ratio\nOAK,2026-03-02,2\nOAK,2026-03-02,3\n", "Rows 2 and 3 say different things about OAK"),
        ("asset,lot\nOAK,2.5\n", "Row 2: lot is “2.5”"),
        ("asset,kind\nOAK,option\n", "Row 2: kind is “option”"),
        ("asset,record_date,dividend\nOAK,2026-03-02,\n", "Row 2: amount is empty"),
        ("asset,record_date,dividend,currency\nOAK,2026-03-02,5,$\n", r"Row 2: “\$” is not a currency's code"),
        ("date,asset,bid,ask\n2026-03-02,OAK,11,10\n", "the bid is above the ask"),
        ("asset,start,end,coupon\nELM,2026-01-14,2026-07-15,50\n", "repayment of the face value"),
        ("asset,start,end,coupon,repaid\nELM,2026-07-15,2026-07-15,,1\nELM,2026-01-01,2026-02-01,5,0\n", "must begin"),
        ("date,asset,days,rate\n2026-03-02,OAK,soon,5\n", "“soon” is not a term"),
        ("date,currency,y1,y2,y3,y5\n2026-03-02,,5,5,5,5\n", "currency is empty"),
        ("date,y1,y2,y3,y5\n2026-03-02,5,5,5,\n", "needs 4 yields"),
        (iss(securities=[listed("OAK", "SMAL")]), "no prices"),
        ("a,b\n1,2\n", "No table of prices or other market data"),
    ],
)
def test_a_bad_file_names_its_cause(content, cause):
    with pytest.raises(PriceFileError, match=cause):
        read(content)


@needs_samples
@pytest.mark.parametrize(
    ("name", "asset", "counts"),
    [
        ("shares/splits.csv", None, {"splits": 7}),
        ("shares/iss_securities.json", "SBER", {"securities": 1, "prices": 1, "best_prices": 1}),
        ("bonds/26207_coupons.xlsx", "SU26207RMFS9", {"schedules": 1}),
        ("fx/2020-03-10-currency-selt.csv", "USD", {"prices": 1, "traded_rates": 4}),
    ],
)
def test_real_files(name, asset, counts):
    assert {name: len(rows) for name, rows in read((DATA / name).read_bytes(), asset).sections.items()} == counts


@needs_samples
def test_a_real_snapshot_estimates_an_ofzs_real_schedule():
    [bond] = read((DATA / "bonds/iss_securities.json").read_bytes(), "SU26207RMFS9").securities
    [schedule] = read((DATA / "bonds/26207_coupons.xlsx").read_bytes(), bond.asset).schedules
    due = Coupon(bond.next_coupon.start, bond.next_coupon.end, bond.next_coupon.interest)
    real = [Coupon(each.start, each.end, each.interest, each.repaid) for each in schedule.periods[-6:]]
    assert estimate_coupons(due, bond.matures, bond.face_value, bond.coupon_rate) == real


@needs_samples
def test_curves_fitted_to_the_published_yields_are_close_to_the_real_ones_between_the_terms():
    real, fitted = (
        {each.date: curve_of(each) for each in read((DATA / f"bonds/gcurve_{name}.csv").read_bytes()).curves}
        for name in ("parameters", "yields")
    )
    for years in (0.1, 1.5, 4, 12, 25):
        errors = sorted(abs(real[day].yield_at(years) - fitted[day].yield_at(years)) for day in real.keys() & fitted)
        assert errors[len(errors) // 2] < 0.00015
