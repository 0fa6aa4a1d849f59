"""Market data that the risk staff enter or take away by hand, and flags that they accept."""

from datetime import date

from clearing.commands import Books, Command
from clearing.commands.lookups import bad_terms, check_asset, not_found
from clearing.commands.path.terms import CodeOf, Day, FullName
from clearing.models import Asset, Dividend, Security, Split
from clearing.rules.money import RUB
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.commands.storing import flag_again, store_market_data
from risk.models import BestPrices, MarketPrice, PriceFlag
from risk.price_files.records import DividendTerms, MarketData, SplitTerms
from risk.rules.price_flags import FlagKind


class RecordSplit(SplitTerms, Command):
    """Earlier prices are divided by its ratio wherever they are read. Holdings are split on its morning."""

    power = Power.SET_RISK
    is_market_wide = True

    def apply(self, books: Books) -> None:
        check_asset(books, self.asset)
        if self.asset == RUB:
            raise bad_terms("House rules 4", _("The rouble has no price."), _("Use a listed asset's code."))
        store_market_data(books, MarketData(splits=(SplitTerms(**self.model_dump()),)), {})


class RemoveSplit(Command):
    power = Power.SET_RISK
    is_market_wide = True

    asset: CodeOf
    date: Day

    def apply(self, books: Books) -> None:
        _remove(books, Split, self.asset, self.date)


class RemovePrice(Command):
    """That day's best bid and ask go with it. What was published from it stands."""

    power = Power.SET_RISK
    is_market_wide = True

    asset: CodeOf
    date: Day

    def apply(self, books: Books) -> None:
        _remove(books, MarketPrice, self.asset, self.date)
        BestPrices.objects.filter(asset=self.asset, date=self.date, is_external=False).delete()


class RecordDividend(DividendTerms, Command):
    power = Power.SET_RISK
    is_market_wide = True

    def apply(self, books: Books) -> None:
        check_asset(books, self.asset)
        if not Asset.objects.filter(code=self.asset, kind=Asset.Kind.SHARE).exists():
            raise bad_terms("RM 20.3", _("{asset} is not a share."), _("Check its code."), asset=self.asset)
        store_market_data(books, MarketData(dividends=(DividendTerms(**self.model_dump()),)), {})


class RemoveDividend(Command):
    power = Power.SET_RISK
    is_market_wide = True

    asset: CodeOf
    record_date: Day

    def apply(self, books: Books) -> None:
        if not Dividend.objects.filter(asset=self.asset, record_date=self.record_date).delete()[0]:
            raise not_found(f"{self.asset} {self.record_date}")
        Security.objects.filter(asset=self.asset).update(journal=books.journal)


class AcceptPriceFlag(Command):
    """The price is right as it is. An accepted jump no longer holds its asset back."""

    power = Power.SET_RISK
    is_market_wide = True

    asset: CodeOf
    date: Day
    kind: FlagKind
    reason: FullName

    def apply(self, books: Books) -> None:
        flag = PriceFlag.objects.filter(asset=self.asset, date=self.date, kind=self.kind)
        if not flag.update(accepted_by=books.caller.login, reason=self.reason, journal=books.journal):
            raise not_found(f"{self.asset} {self.date} {self.kind}")


def _remove(books: Books, model: type[MarketPrice | Split], asset: str, day: date) -> None:
    if not model.objects.filter(asset=asset, date=day).delete()[0]:
        raise not_found(f"{asset} {day}")
    # The row is gone, so the price before it shows the daily run that the history has changed.
    prices = MarketPrice.objects.filter(asset=asset)
    if neighbour := prices.filter(date__lt=day).order_by("date").last() or prices.order_by("date").first():
        prices.filter(pk=neighbour.pk).update(journal=books.journal)
    flag_again(books, {asset: day})
