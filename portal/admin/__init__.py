"""Django admin for the house's operators: see docs/admin.md."""

from django.utils.translation import gettext_lazy as _

from clearing import models
from portal.admin.house_site import HouseSite
from portal.admin.pages import market, members, registers, risk
from reports.models import Report
from risk.models import MarketPrice, StandingRates

site = HouseSite(
    {
        _("Members"): {
            models.Member: members.MemberAdmin,
            models.Login: members.LoginAdmin,
            models.SettlementAccount: members.SettlementAccountAdmin,
            models.TradeAccount: members.TradeAccountAdmin,
            models.Client: members.ClientAdmin,
            models.Payment: members.PaymentAdmin,
        },
        _("Market"): {
            models.Asset: market.AssetAdmin,
            models.CalendarDay: market.CalendarAdmin,
            models.Instrument: market.InstrumentAdmin,
            models.Market: market.TimetableAdmin,
        },
        _("Risk"): {
            models.ParameterSet: risk.ParameterAdmin,
            StandingRates: risk.StandingRatesAdmin,
            models.SpreadGroup: risk.SpreadGroupAdmin,
            MarketPrice: risk.MarketPriceAdmin,
        },
        _("Trading and clearing"): {
            models.Order: registers.OfferAdmin,
            models.RefusedOrder: registers.RefusalAdmin,
            models.Trade: registers.TradeAdmin,
            models.Session: registers.SessionAdmin,
            models.NetObligation: registers.NetObligationAdmin,
            models.Notice: registers.NoticeAdmin,
            Report: registers.ReportAdmin,
        },
        _("Books"): {
            models.JournalEntry: registers.JournalAdmin,
            models.Posting: registers.PostingAdmin,
            models.Record: registers.RecordAdmin,
            models.Balance: registers.BalanceAdmin,
        },
    }
)
