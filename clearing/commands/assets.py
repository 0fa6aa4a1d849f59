"""Assets and their settlement calendars."""

from collections import Counter
from typing import Annotated

from pydantic import Field

from clearing.commands import Books, Command, Result
from clearing.commands.lookups import bad_terms, check_new, check_no_security, find
from clearing.commands.orders import resum
from clearing.commands.path.terms import CodeOf, Day, Name, NewCode, Terms
from clearing.commands.postponing import postpone
from clearing.models import Asset, CalendarDay, SpreadGroup
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

_FOLLOWS_THE_ROUBLE = _("It settles on the days of RUB. Change that calendar.")


class AddAsset(Command):
    """Unless `decimals` says otherwise, a share or a bond is held in whole units, and any other asset to two."""

    power = Power.OPERATE
    is_market_wide = True

    code: NewCode
    kind: Asset.Kind
    decimals: Annotated[int, Field(ge=0, le=8)] | None = None
    name: Name = ""

    def apply(self, books: Books) -> None:
        check_new(Asset, self.code)
        check_new(SpreadGroup, self.code)
        usual = 0 if self.kind in (Asset.Kind.SHARE, Asset.Kind.BOND) else 2
        decimals = usual if self.decimals is None else self.decimals
        Asset.objects.create(code=self.code, kind=self.kind, decimals=decimals, name=self.name)


class RenameAsset(Command):
    power = Power.OPERATE
    is_market_wide = True

    code: CodeOf
    name: Name

    def apply(self, books: Books) -> None:
        asset = find(books, Asset, self.code)
        asset.name = self.name
        asset.save()


class SetCalendar(Command):
    """Overrides days of an asset's calendar; `cleared` takes overrides away."""

    power = Power.OPERATE
    is_market_wide = True

    asset: CodeOf
    closed: tuple[Day, ...] = ()
    open: tuple[Day, ...] = ()
    cleared: tuple[Day, ...] = ()
    name: Name = ""

    def apply(self, books: Books) -> Result:
        check_no_security(books, self.asset, _FOLLOWS_THE_ROUBLE)
        days = (*self.closed, *self.open, *self.cleared)
        _check_distinct(days)
        CalendarDay.objects.filter(asset=self.asset, is_override=True, date__in=days).delete()
        CalendarDay.objects.bulk_create(
            CalendarDay(asset_id=self.asset, date=day, is_open=day in self.open, is_override=True, name=self.name)
            for day in (*self.closed, *self.open)
        )
        return _apply_calendars(books, self.name)


class PublicDay(Terms):
    date: Day
    is_open: bool
    name: Name = ""


class LoadCalendar(Command):
    """Replaces the public holidays and working weekends of whole years. Overrides stay.

    It carries the days themselves, so that a newer `holidays` library cannot change a replay.
    """

    power = Power.OPERATE
    is_market_wide = True

    asset: CodeOf
    years: tuple[Annotated[int, Field(ge=1990, le=2199)], ...]
    days: tuple[PublicDay, ...]

    def apply(self, books: Books) -> Result:
        check_no_security(books, self.asset, _FOLLOWS_THE_ROUBLE)
        _check_distinct(tuple(day.date for day in self.days))
        years = {*self.years, *(day.date.year for day in self.days)}
        CalendarDay.objects.filter(asset=self.asset, is_override=False, date__year__in=years).delete()
        CalendarDay.objects.bulk_create(
            CalendarDay(asset_id=self.asset, is_override=False, **day.model_dump()) for day in self.days
        )
        return _apply_calendars(books)


def _apply_calendars(books: Books, reason: str = "") -> Result:
    """Trades move off a new holiday, and open offers whose dates it changes are cancelled."""
    books.republish()
    moved = postpone(books, reason)
    resum(books)
    return {"moved": moved}


def _check_distinct(days: tuple[Day, ...]) -> None:
    for day, times in Counter(days).items():
        if times > 1:
            raise bad_terms("House rules 1", _("{date} is given twice."), _("Give each day once."), date=day)
