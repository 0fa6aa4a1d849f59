"""The reads on a quotation's way to the screens, prepared once: building and planning them costs more than they do."""

from datetime import date
from typing import TypeVar

from django.db import DEFAULT_DB_ALIAS
from django.db.models import Model

from clearing.models.sql import Statement, run
from otc.models.auctions import Auction, Quotation

Row = TypeVar("Row", bound=Model)


def _select(name: str, model: type[Model], where: str) -> Statement:
    columns = ", ".join(f'"{field.attname}"' for field in model._meta.concrete_fields)
    return Statement(name, ("bigint",), f"SELECT {columns} FROM {model._meta.db_table} WHERE {where}")


_HAS_AUCTION = Statement("has_auction", ("bigint",), "SELECT 1 FROM otc_auction WHERE number = $1")
_AUCTION = _select("read_auction", Auction, "number = $1")
_OPEN_QUOTATIONS = _select("read_quotations", Quotation, "auction_id = $1 AND status = 'open' ORDER BY number DESC")
_FAILURES = Statement(
    "read_failures",
    ("date", "text"),
    "SELECT auction_id FROM otc_quotation WHERE trade_date = $1 AND member_id = $2 AND status = 'failed'",
)


def has_auction(number: int) -> bool:
    return bool(run(_HAS_AUCTION(number)))


def auction(number: int) -> Auction | None:
    return next(iter(_rows(Auction, _AUCTION, number)), None)


def open_quotations(auction: int) -> list[Quotation]:
    return _rows(Quotation, _OPEN_QUOTATIONS, auction)


def auctions_failed_in(day: date, member: str) -> list[int]:
    return [number for (number,) in run(_FAILURES(day, member))]


def _rows(model: type[Row], statement: Statement, key: int) -> list[Row]:
    fields = [field.attname for field in model._meta.concrete_fields]
    return [model.from_db(DEFAULT_DB_ALIAS, fields, row) for row in run(statement(key))]
