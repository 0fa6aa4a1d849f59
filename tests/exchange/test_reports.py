"""The exchange's reports, as an importer reads them."""

from decimal import Decimal
from xml.etree.ElementTree import fromstring

from django.db.models import Q

from reports.models import Report
from reports.rules.documents import Format
from tests.day.eventful import advance
from tests.exchange.trading import place, trade
from tests.reports.reading import file_of


def records(kind, path, member="ALFA"):
    report = Report.objects.filter(member=member, kind=kind).latest("number")
    return [each.attrib for each in fromstring(file_of(report, Format.XML).read()).findall(f"{kind}/{path}")]


def test_a_day_of_orders_trades_and_settlement(market):
    market.do("deposit", account="B1", asset="OFZ", amount=10)
    trade("A1T", "B1T", 7, "99.87", "OFZ_T1")
    market.do("cancel", offer=place("A1T", "buy", 20, 99, peak=2))
    place("A1T", "buy", 5, "79.5", "USDRUB_TOM")
    market.do("order", trade_account="B1T", instrument="USDRUB_TOM", side="buy", lots=1)
    advance(market, "2026-03-02 23:55")

    orders = records("SEM02", "SESSION/FIRM/BOARD/ACTIVATIONDATE/RECORDS")
    assert [
        (each["SecurityId"], each["Status"], each["PriceType"], each.get("QuantityVisible")) for each in orders
    ] == [("OFZ", "M", "PERC", None), ("OKA", "W", "CASH", "20.00")]
    [at_market] = fromstring(file_of(Report.objects.get(member="BETA", kind="CUX22"), Format.XML).read()).iter(
        "RECORDS"
    )
    assert not at_market.get("Price")
    [bought] = records("SEM03", "SESSION/FIRM/CURRENCY/BOARD/SETTLEDATE/SECURITY/TRDACC/RECORDS")
    assert [bought[name] for name in ("SettleCode", "Value", "AccInt", "Amount")] == [
        "Y1",
        "6990.90",
        "281.33",
        "7272.23",
    ]
    [lapsed] = records("CUX22", "CLEARPART/SETTLE/TRADEACC/SESSION/CURRPAIR/SECURITY/SETTLEDATE/GROUP/RECORDS")
    assert (lapsed["Status"], lapsed["AmendTime"], Decimal(lapsed["Balance"])) == ("C", "19:00:00", 5000)
    assert records("CUX23", "CLEARPART") == []
    assert not Report.objects.filter(Q(kind="CCX122") | Q(member="GAMA", kind__regex="^(SEM|EQM|CUX22)")).exists()

    advance(market, "2026-03-03 23:55")
    [cleared] = records(
        "EQM06", "FIRM/SETTLE/CURRENCY/INFTYPE/CLEARINGTYPE/SESSION/SETTLEDATE/INSTRTRADE/BOARD/SECURITY/RECORDS"
    )
    assert cleared["TradeNo"] == bought["TradeNo"]
    nets = records("EQM13", "FIRM/SETTLE/POSTYPES/GROUP/CURRENCY")
    assert {each.get("SecurityId") or each["CurrencyId"]: Decimal(each["NettoSum"]) for each in nets} == {
        "OFZ": 7,
        "RUB": Decimal("-7272.23"),
    }
    [held] = records("EQM99", "FIRM/BANKACC/POSTYPES[@PosType='S']/GROUP/RECORDS", "BETA")
    assert [Decimal(held[name]) for name in ("OpeningBalance", "DebitSum", "ClosingBalance")] == [10, 7, 3]
