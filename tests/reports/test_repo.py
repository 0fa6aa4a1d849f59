"""REPO in the reports. At 14.6 %, a day earns 0.04 % of the value."""

from decimal import Decimal, InvalidOperation
from io import BytesIO

import pytest

from clearing.models import Trade
from clearing.queries.market import one_view, present
from reports.models import Report
from reports.queries.disclosed import figures_of
from reports.rules.documents import Format
from reports.rules.quarters import Quarter
from tests.breaks.test_doors import send
from tests.day.eventful import advance
from tests.exchange.trading import RISK, place, trade
from tests.house import USD
from tests.reports.lending import CARRY, lend, stage_repo
from tests.reports.reading import csv_rows, file_of, latest, printed
from tests.reports.test_a_busy_week import check_netting, check_tables_agree, schema

MONDAY_NIGHT, TUESDAY_NIGHT = "2026-03-02 23:55", "2026-03-03 23:55"


@pytest.fixture
def market(house):
    return stage_repo(house)


def short(text):
    """A figure without its trailing zeros."""
    try:
        return format(Decimal(text).normalize(), "f")
    except InvalidOperation:
        return text


def rows(member, kind, names, **which):
    """Of all its reports of that kind, oldest first. A dash is an attribute that is left out."""
    reports = Report.objects.filter(member=member, kind=kind, **which).order_by("number")
    return [" ".join(short(row.get(name, "-")) for name in names.split()) for each in reports for row in csv_rows(each)]


def as_they_read():
    return {each.number: file_of(each, Format.XML).getvalue() for each in Report.objects.exclude(member="GAMA")}


def test_a_share_repo_is_one_trade_and_then_two_legs(market):
    negotiated, _lenders = lend(market, "OKA_ON", 100, borrower="A3T")
    trade("A1T", "B1T", 50, "18.25", "OKA_ON")
    market.do("order", trade_account="A1T", instrument="OKA_ON", side="sell", value=10_000)
    advance(market, TUESDAY_NIGHT)

    names = "TradeType BuySell SettleCode Price Price2 Quantity Value RepoValue RepoRate RepoPeriod Discount"
    assert rows("ALFA", "SEM03", f"{names} OutStandingReturnValue CPFirmId") == [
        "G B Y0/Y1 92 92.046 500 46000 46000 18.25 1 8 46023 -",
        "I B Y0/Y1 92 92.0368 1000 92000 92000 14.6 1 8 92036.8 BETA",
    ]
    assert rows("TRAD", "SEM03", "TradeNo") == [str(negotiated)]
    assert rows("ALFA", "SEM02", "BoardId OrdType Status Price RepoRate RepoValue RepoPeriod Discount") == [
        "book L M 92 18.25 46000 1 8",
        "book M C 92 - 9200 1 8",
        "ccp L M 92 14.6 92000 1 8",
    ]
    names = "SettleDate Session RepoPart BuySell Price Amount Sum1 Sum2 InterestAmount ClrComm ReportTime SettleTime"
    assert [each[:-18] for each in rows("TRAD", "EQM06", names)] == [
        "2026-03-02 1 1 S 92 92000 92000 92036.8 36.8 1",
        "2026-03-03 1 2 B 92.0368 92036.8 92000 92036.8 36.8 -",
    ]
    assert rows("ALFA", "CCX03", "CurrencyId BuySell Price Debit Credit", date="2026-03-03")[::2] == [
        "OKA B - - 1000",
        "RUB B - 92036.8 -",
    ]
    assert not Report.objects.filter(kind="NVT05").exists()
    assert rows("ALFA", "CUX23", "TradeNo") == []


def test_a_bond_repo_has_clean_prices_and_passes_its_income(market):
    """A bond has accrued 39.97 on 2 March, and 0.11 on the 6th. On the 5th it pays 40.64, and 500 of its face value."""
    own, lenders = lend(market, "OFZ_4D", 100)
    advance(market, "2026-03-05 23:55")
    advance(market, "2026-03-06 23:55")

    names = "PriceType Price AccInt Value Amount Price2 AccInt2 OutStandingReturnValue RepoPeriod"
    assert rows("ALFA", "SEM03", names, date="2026-03-02") == ["CASH 916.83 3997 91683 95680 958.2209 11 95833.09 4"]
    names = "BoardId TradeType SettleCode BuySell Quantity Amount MatchRef BrokerRef ExtRef"
    for member, side, repo in (("ALFA", "S", own), ("BETA", "B", lenders)):
        assert rows(member, "SEM03", names, date="2026-03-05") == [
            f"RFND L W0 {side} 0 4064 5 COUPON_PAYMENT {repo}",
            f"RFND L W0 {side} 0 50000 6 PRINCIPAL_PAYMENT {repo}",
        ]
    assert rows("ALFA", "SEM02", "BoardId MatchRef Status", date="2026-03-05") == ["RFND 5 M", "RFND 6 M"]
    assert rows("ALFA", "EQM06", "BoardId Session RepoPart AccInt Value Amount") == [
        "ccp 1 1 3997 91683 95680",
        "RFND 3 - - 4064 4064",
        "RFND 3 - - 50000 50000",
        "ccp 1 2 11 95822.09 95833.09",
    ]
    assert rows("ALFA", "EQM06", "TradeNo", date="2026-03-05") == rows("ALFA", "SEM03", "TradeNo", date="2026-03-05")
    assert f"income {own} OFZ_4D 54064" in rows("ALFA", "CCX03", "DataType DocNo SecurityId Credit")
    for pair in zip(*(Report.objects.filter(member="ALFA", kind=kind) for kind in ("CCX03", "CCX04")), strict=True):
        check_netting(*pair)


def test_a_foreign_bonds_interest_stays_at_the_rate_of_the_reports_day(market):
    """It accrues 0.10 USD a day from 1 March."""
    bond = {"asset": "EURO", "kind": "bond", "face_value": 1000, "face_currency": "USD", "matures": "2026-06-09"}
    periods = [{"start": "2026-03-01", "end": "2026-06-09", "interest": 10, "repaid": 1000}]
    market.do("import_prices", securities=[bond], schedules=[{"asset": "EURO", "periods": periods}])
    market.do("publish_risk", asset="EURO", price=80_000, band=[70_000, 90_000], carry=CARRY, **RISK)
    terms = {"kind": "repo", "quote": "RUB", "near": "T+0", "far": "T+1", "tick": "0.01", "fee": 0, "fee_min": 0}
    market.do("add_instrument", code="EURO_ON", base="EURO", lot=1, **terms)
    market.do("deposit", account="A1", asset="EURO", amount=10)
    lend(market, "EURO_ON", 10)
    market.do("publish_risk", **USD | {"price": 81})
    advance(market, MONDAY_NIGHT)
    market.do("publish_risk", **USD | {"price": 82})
    assert rows("ALFA", "SEM03", "Amount AccInt Price AccInt2 Price2") == ["736000 80 73592 162 73613.24"]


def test_each_leg_stands_once_in_the_pool_that_settled_it(market):
    def report(trades, **terms):
        own, _counterpartys = (market.do("report_execution", trades=[each], **terms)["report"] for each in trades)
        return own

    urgent = report(lend(market, "OKA_ON", 1), is_urgent=True)
    advance(market, "2026-03-02 16:30")
    ordinary = report(lend(market, "OKA_ON", 2))
    lend(market, "OKA_ON", 3)
    for hour in ("17:00", "19:00", "19:30"):
        advance(market, f"2026-03-02 {hour}")
    lend(market, "OKA_ON", 4)
    advance(market, "2026-03-02 23:50")

    assert rows("ALFA", "EQM06", "Quantity Session ReportNo ReportTime SettleTime") == [
        f"20 1 {ordinary} 16:30:00 17:00:00",
        f"10 - {urgent} 10:00:00 10:00:00",
        "30 2 - 19:00:00 19:00:00",
        "40 3 - 23:50:00 23:50:00",
    ]
    assert [each for each in rows("ALFA", "EQM13", "Session SecurityId NettoSum") if "OKA" in each] == [
        "1 OKA -20",
        "2 OKA -30",
        "3 OKA -40",
    ]
    assert {"OKA execution 10 -", "- execution - 920"} < set(
        rows("ALFA", "EQM99", "SecurityId OperationCode Debit Credit")
    )
    assert "GC pool 5000000" in rows("BETA", "EQM99", "SecurityId OperationCode Credit")


@pytest.mark.parametrize("form", ["repo", "trades"])
def test_a_prolongation_reaches_the_reports_of_both_who_failed_and_who_waits(market, form):
    """GAMA does not deliver 1,000 shares, and the house can borrow only 600. A day at −3.65 % takes 0.01 a share."""
    market.do("set_rollover", asset="OKA", rate="-3.65")
    market.do("set_borrowing", asset="OKA", most=600)
    for account in ("G1", "B1"):
        market.do("set_settlement_choices", account=account, prolongation=form)
    trade("B1T", "G1T", 100)
    advance(market, "2026-03-03 17:00")
    at_the_time = as_they_read()
    advance(market, TUESDAY_NIGHT)
    market.do("deposit", account="G1", asset="OKA", amount=1000)
    market.do("set_calendar", asset="RUB", closed=["2026-03-04"])
    advance(market, "2026-03-05 17:00")

    assert at_the_time.items() <= as_they_read().items()
    names = "BoardId TradeType SettleCode BuySell Quantity Price Amount RepoRate MatchRef ExtSettleCode"
    traded = [rows(member, "SEM03", names, date="2026-03-03") for member in ("GAMA", "BETA")]
    cleared = [
        rows(member, "EQM06", "BoardId SettleDate RepoPart BuySell Amount Type")[1:] for member in ("GAMA", "BETA")
    ]
    if form == "repo":
        assert traded == [["TADM I Y0/Y1 S 1000 100 100000 -3.65 1 G1"], ["TADM I Y0/Y1 B 400 100 40000 -3.65 4 B1"]]
        assert cleared == [
            ["TADM 2026-03-03 1 B 100000 1", "TADM 2026-03-05 2 S 99980 1"],
            ["TADM 2026-03-03 1 S 40000 3", "TADM 2026-03-05 2 B 39992 3"],
        ]
    else:
        assert traded == [
            ["NADM N Y0 B 1000 100 100000 - 1 G1", "NADM N Y1 S 1000 99.99 99990 - 1 G1"],
            ["NADM N Y0 S 400 100 40000 - 4 B1", "NADM N Y1 B 400 99.99 39996 - 4 B1"],
        ]
        assert cleared == [
            ["NADM 2026-03-03 - B 100000 2", "NADM 2026-03-05 - S 99980 2"],
            ["NADM 2026-03-03 - S 40000 4", "NADM 2026-03-05 - B 39992 4"],
        ]
    numbers = rows("BETA", "SEM03", "TradeNo")
    assert len(set(numbers)) == len(numbers)
    assert set(rows("BETA", "EQM06", "TradeNo")) == set(numbers)
    assert set(rows("BETA", "SEM02", "MatchRef", date="2026-03-03")) == {"4"}
    statements = Report.objects.filter(member="BETA", kind="CCX99", date="2026-03-03")
    assert sum("The house delivers it late" in printed(each) for each in statements) == 1


def test_the_register_of_offers_tells_a_depositor_nothing_of_the_borrower(market):
    place("B1T", "buy", 1_000_000, "14.6", "GC_ON", reference="Borrower's own")
    market.do("place_deposit", "alfa.dealer", trade_account="A1T", instrument="GC_ON", amount=400_000, reference="D-1")
    advance(market, TUESDAY_NIGHT)

    deposit = Trade.objects.get(is_deposit=True)
    assert rows("ALFA", "NVT09", "OfferNo OrderNo RepoTradeNo") == [
        f"{deposit.number} {deposit.order_id} {deposit.match}"
    ]
    names = "OrdType SettleCode Amount RepoValue DepoRate InterestAmount SumComm UserId BrokerRef"
    assert rows("ALFA", "NVT09", names) == ["M Y0/Y1 400000 400000 14.6 160 4 alfa.dealer D-1"]
    assert not Report.objects.filter(kind="NVT09").exclude(member="ALFA").exists()
    assert rows("ALFA", "SEM03", "IsDeposit Quantity Amount") == ["Y - 400000"]
    assert rows("BETA", "SEM03", "IsDeposit Quantity Amount") == ["- 400000 400000"]
    assert rows("ALFA", "EQM06", "IsDeposit RepoPart Quantity Amount") == ["Y 1 - 400000", "Y 2 - 400160"]
    assert rows("ALFA", "EQM13", "CurrencyId NettoSum") == ["RUB -400000", "RUB 400160"]
    market.do("request_report", member="ALFA", kind="NVT06", trade=deposit.number)
    assert rows("ALFA", "NVT06", "CurrencyId Debit Credit") == ["RUB 400000 -", "RUB - 400160"]
    for report in Report.objects.filter(member="ALFA"):
        content = file_of(report, Format.XML).getvalue()
        assert not any(each in content for each in (b"BETA", b'"B1', b"Borrower")), report


def test_a_complex_deal_has_both_its_sides_and_a_confirmation_has_its_terms(market):
    terms = {"instrument": "OKA_ON", "side": "buy", "lots": 10, "discount": 20, "price": "14.6"}
    made = market.do("complex_repo", trade_account="A1T", counter_trade_account="A3T", **terms)
    market.ask("offer", "alfa.dealer", trade_account="A1T", instrument="OKA_ON", side="buy", value=5, price=15)
    advance(market, MONDAY_NIGHT)
    assert rows("ALFA", "SEM03", "BoardId TrdAccId TradeType BuySell Amount") == [
        "complex A1T I B 8000",
        "complex A3T I S 8000",
    ]
    assert rows("ALFA", "EQM06", "TrdAccId BuySell") == ["A1T S", "A3T B"]
    assert rows("TRAD", "EQM06", "TrdAccId BuySell") == ["A3T B"]
    assert rows("ALFA", "CCX124", "Lots RepoValue RefusalCode") == ["- 5 bad_terms"]
    market.do("request_report", member="ALFA", kind="NVT06", trade=made["trade"])
    assert rows("ALFA", "NVT06", "SettleDate CurrencyId Debit Credit") == [
        "2026-03-02 OKA 100 -",
        "2026-03-02 RUB - 8000",
        "2026-03-03 OKA - 100",
        "2026-03-03 RUB 8003.2 -",
    ]
    assert "Y0/Y1 Rate, % 14.60 Discount, % 20.00 REPO value 8,000.00 Days 1 Buyback 8,003.20" in printed(
        latest("ALFA", "NVT06")
    )


def test_reports_say_the_same_after_a_call_and_a_holiday_and_in_every_format(market):
    called, _lenders = lend(market, "OKA_OPEN", 100, borrower="A3T")
    moved, _lenders = lend(market, "OFZ_4D", 100)
    place("B1T", "buy", 1000, "14.6", "GC_ON")
    market.do("place_deposit", trade_account="A1T", instrument="GC_ON", amount=1000)
    market.do("request_report", member="ALFA", kind="NVT06", trade=called)
    advance(market, MONDAY_NIGHT)
    at_the_time = as_they_read()
    advance(market, "2026-03-03 11:00")
    market.do("call_repo", trade=called)
    market.do("set_calendar", asset="RUB", closed=["2026-03-06"])
    advance(market, "2026-03-05 23:55")

    assert at_the_time.items() <= as_they_read().items()
    assert rows("ALFA", "CCX14", "TradeNo OldFarSettleDate FarSettleDate OldFarValue FarValue") == [
        f"{moved} 2026-03-06 2026-03-09 95833.09 95947.9",
    ]
    assert rows("TRAD", "EQM06", "RepoPart RepoPeriod Sum2") == ["1 1 92036.8", "2 2 92073.6"]
    for report in Report.objects.filter(member="ALFA", kind__regex="SEM|EQM|NVT0[69]|CCX14"):
        schema(report.kind).validate(BytesIO(file_of(report, Format.XML).getvalue()))
        check_tables_agree(report)
    assert "14.60 2026-03-03 92,036.80" in printed(latest("TRAD", "SEM03"))


def test_a_members_list_reconciles_whole_or_by_its_legs(market):
    number, _lenders = lend(market, "OKA_OPEN", 100)
    advance(market, MONDAY_NIGHT)

    def breaks(file):
        return [(each["kind"], each["explanation"]) for each in send(file).json()["breaks"]]

    whole = f"TradeNo,Side,REPO rate,REPO value,Buyback\n{number},Buy,14.6,92000,92036.8\n"
    legs = (
        f"TradeNo,Side,SettleDate,Price,Value\n{number},S,2026-03-02,92,92000\n{number},B,2026-03-03,92.0368,92036.8\n"
    )
    assert breaks(file_of(latest("ALFA", "CCX43"), Format.CSV).read()) == breaks(whole) == breaks(legs) == []
    assert breaks(whole.replace("14.6", "14.5")) == breaks(legs.replace(",92036.8", ",92036.9")) == [("differs", "")]
    advance(market, "2026-03-03 11:00")
    assert breaks(whole) == [("amended", "It was extended on 2026-03-03; yours is as it stood before.")]


def test_a_disclosure_counts_a_repo_once_by_its_first_leg(market):
    lend(market, "OKA_ON", 100)
    trade("G1T", "B1T", 50, "14.6", "OKA_ON")
    with one_view():
        found = figures_of(present(), Quarter(2026, 1))
    assert (found["trades.count"], found["trades.repo"], found["trades.swap"]) == (2, 138_000, 0)
